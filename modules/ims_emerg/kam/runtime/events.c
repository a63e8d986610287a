/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "events.h"

#include "../../sip/text.h"
#include "log_limit.h"

#define TEXT_MAX 400

static process_t *receivers[EVENT_KINDS];

void events_deliver(event_kind_t kind, process_t *process)
{
	receivers[kind] = process;
}

void events_raise(event_kind_t kind, const event_t *event)
{
	event_t copy = *event;
	span_t *const texts[] = {&copy.address, &copy.psap, &copy.call_id,
			&copy.service, &copy.cause};
	queued_event_t *queued;
	size_t size = sizeof(*queued);
	char *next;

	if(!receivers[kind])
		return;
	for(size_t i = 0; i < COUNT_OF(texts); i++) {
		if(texts[i]->len > TEXT_MAX)
			texts[i]->len = TEXT_MAX;
		size += texts[i]->len + 1;
	}
	queued = process_new_item(receivers[kind], size);
	if(!queued) {
		LOG_LIMITED(LOG_SCRIPT, LM_ERR,
				"an event is lost: the event routes do not keep up\n");
		return;
	}
	next = (char *)(queued + 1);
	for(size_t i = 0; i < COUNT_OF(texts); i++) {
		*texts[i] = span_of(text_printable(*texts[i], next, texts[i]->len + 1));
		next += texts[i]->len + 1;
	}
	*queued = (queued_event_t){kind, copy};
	process_submit(receivers[kind], queued);
}
