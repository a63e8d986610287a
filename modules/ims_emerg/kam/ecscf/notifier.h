/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Subscriptions to the dialog event package, and their NOTIFYs (TS 24.229
 * 5.11.4.2). Each has one NOTIFY under way at a time, so changes come in order.
 */
#ifndef IMS_EMERG_KAM_ECSCF_NOTIFIER_H
#define IMS_EMERG_KAM_ECSCF_NOTIFIER_H

#include "../send/event_dialog.h"

/* Whose changes a subscriber wants: one call's, or with no Call-ID all. */
typedef struct
{
	span_t call_id, tag[2];
} watched_t;

typedef enum
{
	NOTIFIER_OK,
	NOTIFIER_UNKNOWN,
	NOTIFIER_FULL
} notifier_result_t;

bool notifier_init(void);

/* Each has the full state sent with notifier_send(). With 0 seconds that is the
 * last NOTIFY. */
notifier_result_t notifier_add(
		const event_dialog_t *dialog, const watched_t *watched, long seconds);
notifier_result_t notifier_refresh(sip_msg_t *subscribe, long seconds);
void notifier_send(void);

/* For the monitor. */
void notifier_expire(void);

#endif
