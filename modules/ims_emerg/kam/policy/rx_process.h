/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The process that holds the Rx sessions. Others tell it what has happened, and
 * never wait. All of it does nothing unless `rx` is set. */
#ifndef IMS_EMERG_KAM_POLICY_RX_PROCESS_H
#define IMS_EMERG_KAM_POLICY_RX_PROCESS_H

#include "rx_session.h"

typedef enum
{
	RX_EVENT_BEGIN,
	RX_EVENT_SDP,
	RX_EVENT_OFFER_REFUSED,
	RX_EVENT_ANSWERED,
	RX_EVENT_END,
	RX_EVENT_MESSAGE
} rx_event_kind_t;

typedef struct
{
	rx_event_kind_t kind;
	char session[DIAMETER_ID_MAX];
	union {
		struct
		{
			rx_subject_t subject;
			rx_waiter_t waiter; /* with BEGIN */
			bearer_sdp_t sdp;	/* it may have no streams */
		};
		struct
		{
			rx_command_t command;
			uint32_t serial;
			rx_report_t report;
		};
	};
} rx_event_t;

/* From mod_init. */
bool rx_init(void);

/* Once all modules are set up. */
void rx_listen(void);

/* From the main process's child_init. */
bool rx_fork(void);

/* A new event, which must be submitted or discarded. NULL if the queue has no
 * room. */
rx_event_t *rx_new_event(rx_event_kind_t kind, span_t session);
void rx_submit(rx_event_t *event);
void rx_discard(rx_event_t *event);

#endif
