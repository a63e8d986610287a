/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Events for the script's event routes. They are queued, so that no call waits
 * for such a route. */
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

/* From mod_init: has events of this kind queued for the process, as
 * queued_event_t. Events of a kind that has no process are dropped. */
void events_deliver(event_kind_t kind, process_t *process);

void events_raise(event_kind_t kind, const event_t *event);

#endif
