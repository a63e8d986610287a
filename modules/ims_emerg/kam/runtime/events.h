/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an operator should hear of. It waits in a queue, so that no call waits
 * for the script that tells of it. */
#ifndef IMS_EMERG_KAM_RUNTIME_EVENTS_H
#define IMS_EMERG_KAM_RUNTIME_EVENTS_H

#include "../../sip/span.h"
#include "process.h"

typedef enum
{
	EVENT_HOP_DOWN,
	EVENT_HOP_UP,
	EVENT_DEFAULT_PSAP,
	EVENT_NO_PSAP,
	EVENT_NO_NUMBER,
	EVENT_RELOAD_FAILED,
	EVENT_KINDS
} event_kind_t;

typedef struct
{
	span_t address, psap, call_id, service, cause;
} event_t;

typedef struct
{
	event_kind_t kind;
	event_t event;
} queued_event_t;

/* From mod_init: events of that kind go to the process, as queued_event_t. Any
 * other is dropped. */
void events_deliver(event_kind_t kind, process_t *process);

void events_raise(event_kind_t kind, const event_t *event);

#endif
