/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "event_routes.h"

#include "core/action.h"
#include "core/cfg/cfg_struct.h"
#include "core/kemi.h"
#include "core/receive.h"
#include "core/route.h"

#include "../glue/fake_message.h"
#include "../message/message.h"
#include "../psap/psap_choice.h"
#include "../runtime/events.h"
#include "../runtime/params.h"

#define QUEUE 10000
/* The cfg allows no "_" before the colon. */
#define PREFIX "emerg:"

static char *const route_names[EVENT_KINDS] = {PREFIX "hop-down",
		PREFIX "hop-up", PREFIX "default-psap", PREFIX "no-psap",
		PREFIX "no-number", PREFIX "reload-failed"};
static const char *const members[] = {
		"name", "hop", "psap", "call_id", "service", "cause"};

static process_t process = {.name = "ims_emerg events"};
static const queued_event_t *current;

static struct action *route_of(event_kind_t kind)
{
	int index = route_lookup(&event_rt, route_names[kind]);

	return index >= 0 ? event_rt.rlist[index] : NULL;
}

static void run_route(event_kind_t kind)
{
	str function = str_of_span(span_of(params.event_callback)),
		name = str_of_span(span_of(route_names[kind]));
	sip_msg_t *msg = fake_message_dummy();

	set_route_type(EVENT_ROUTE);
	if(route_of(kind))
		run_top_route(route_of(kind), msg, NULL);
	else
		sr_kemi_route(sr_kemi_eng_get(), msg, EVENT_ROUTE, &function, &name);
	ksr_msg_env_reset();
}

static void run(void)
{
	static char buffer[1000];

	for(;; process_wait(&process, -1)) {
		for(queued_event_t *next; (next = process_take(&process));
				process_free_item(&process, next)) {
			text_t psaps = TEXT_ON(buffer);
			cfg_update();
			if(next->event.address.len) {
				choice_write_psaps_at(&psaps, next->event.address);
				next->event.psap = text_span(&psaps);
			}
			current = next;
			run_route(next->kind);
			current = NULL;
		}
	}
}

static void warn_of_unknown_routes(void)
{
	struct str_hash_entry *entry;

	for(int i = 0; i < event_rt.names.size; i++) {
		clist_foreach(&event_rt.names.table[i], entry, next)
		{
			span_t name = span_of_str(entry->key);
			size_t kind = 0;
			while(kind < EVENT_KINDS
					&& !span_equals(name, span_of(route_names[kind])))
				kind++;
			if(kind == EVENT_KINDS && span_starts(name, PREFIX))
				LM_WARN("event_route[%.*s] will never run: there is no such "
						"event\n",
						SPAN_FMT(name));
		}
	}
}

bool event_routes_init(void)
{
	bool is_needed = false;

	for(event_kind_t kind = 0; kind < EVENT_KINDS; kind++) {
		if(route_of(kind) || (*params.event_callback && sr_kemi_eng_get())) {
			events_deliver(kind, &process);
			is_needed = true;
		}
	}
	warn_of_unknown_routes();
	if(*params.event_callback && !sr_kemi_eng_get())
		LM_WARN("event_callback is for KEMI, and this script is not\n");
	return !is_needed
		   || (fake_message_prepare_dummy() && process_init(&process, QUEUE));
}

bool event_routes_fork(void)
{
	return process_fork(&process, run);
}

int event_variable_parse_name(pv_spec_t *spec, str *name)
{
	for(size_t i = 0; i < COUNT_OF(members); i++) {
		if(span_is(span_of_str(*name), members[i])) {
			spec->pvp.pvn.type = PV_NAME_INTSTR;
			spec->pvp.pvn.u.isname.name.n = (int)i;
			return 0;
		}
	}
	LM_ERR("$emerg_event() has no member \"%.*s\"\n", name->len, name->s);
	return -1;
}

static span_t member_of(const queued_event_t *queued, long which)
{
	const event_t *event = &queued->event;

	return ((span_t[]){span_of(route_names[queued->kind] + strlen(PREFIX)),
			event->address, event->psap, event->call_id, event->service,
			event->cause})[which];
}

int event_variable_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *result)
{
	str value =
			str_of_span(current ? member_of(current, param->pvn.u.isname.name.n)
								: SPAN_NONE);

	return value.len ? pv_get_strval(msg, param, result, &value)
					 : pv_get_null(msg, param, result);
}
