/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_explain.h"

#include "../../rules/location_keys.h"
#include "../psap/psap_choice.h"
#include "../psap/psap_request.h"
#include "../runtime/params.h"
#include "../state/live_tables.h"
#include "rpc_args.h"

#define KEYS "uri pani caller psap " LOCATION_KEYS

enum
{
	URI,
	PANI,
	CALLER,
	PSAP,
	FIRST_LOCATION
};

static bool read_location(
		rpc_t *rpc, void *context, const span_t *args, location_keys_t *keys)
{
	span_t names = SPAN(LOCATION_KEYS), key;
	const char *fault = NULL;

	for(size_t i = FIRST_LOCATION; !fault && span_next_word(&names, " ", &key);
			i++)
		fault = location_keys_set(keys, key, args[i]);
	if(!fault)
		fault = location_keys_finish(keys);
	return !fault || args_fault(rpc, context, "%s", fault);
}

static origin_t get_origin(void *access)
{
	return (origin_t){.access = access};
}

static void add_choice(rpc_t *rpc, void *result, const snapshot_t *tables,
		const choice_t *choice)
{
	const psap_t *psap = psaps_at(tables, choice->psap[0]);
	void *fallbacks;

	if(rpc->struct_add(result, "sssss[", "psap",
			   snapshot_string(tables, psap->id), "name",
			   snapshot_string(tables, psap->name), "uri",
			   snapshot_string(tables, psap->uri), "source",
			   source_names[choice->source], "row", choice->row, "fallbacks",
			   &fallbacks)
			< 0)
		return;
	for(size_t i = 1; i < choice->count; i++)
		rpc->array_add(fallbacks, "s", psaps_id(tables, choice->psap[i]));
}

typedef struct
{
	rpc_t *rpc;
	void *list;
} headers_t;

static void add_header(const char *name, span_t value, void *context)
{
	const headers_t *headers = context;
	char buffer[8192];
	text_t line = TEXT_ON(buffer);

	text_printf(&line, "%s: %.*s", name, SPAN_FMT(value));
	if(value.len)
		headers->rpc->array_add(headers->list, "s", buffer);
}

static void add_request(rpc_t *rpc, void *result, const psap_request_t *request)
{
	char buffer[2 * URI_MAX + 32], uri_buffer[URI_MAX];
	text_t text = TEXT_ON(buffer);
	span_t uri = psap_request_uri(request, uri_buffer);
	headers_t headers = {rpc, NULL};

	if(request->code.len)
		rpc->struct_add(result, "s", "code", request->code.s);
	text_printf(&text, "INVITE %.*s SIP/2.0", SPAN_FMT(uri));
	if(rpc->struct_add(
			   result, "s[", "request", buffer, "headers", &headers.list)
			< 0)
		return;
	text = TEXT_ON(buffer);
	target_write_routes(&text, request->to);
	add_header("Route", text_span(&text), &headers);
	psap_request_each_header(request, add_header, &headers);
}

/* "112" alone is taken as dialled. */
static span_t as_uri(span_t given, text_t *buffer)
{
	text_printf(buffer, span_find(given, SPAN(":")) ? "%.*s" : "tel:%.*s",
			SPAN_FMT(given));
	return text_span(buffer);
}

static void add_route(rpc_t *rpc, void *result, const snapshot_t *tables,
		const question_t *question, psap_request_t request)
{
	target_text_t to;
	choice_t choice;

	if(!choice_for_question(tables, question, &choice))
		return;
	add_choice(rpc, result, tables, &choice);
	to = choice_target(tables, choice.psap[0]);
	request.to = &to;
	request.code = span_of(snapshot_string(tables, choice.code));
	add_request(rpc, result, &request);
}

static void answer(rpc_t *rpc, void *context, const snapshot_t *tables,
		const span_t *args, const location_t *location)
{
	char buffers[2][1024];
	text_t uri = TEXT_ON(buffers[0]), caller = TEXT_ON(buffers[1]);
	access_t access = {0};
	emergency_t call;
	question_t question = {&call.urn, location, &access, params.precise_radius,
			{psaps_find(tables, args[PSAP])}, args[PSAP].len > 0};
	void *result;

	if(question.added_count && question.added[0] == NO_INDEX) {
		args_fault(rpc, context, "\"%s\" is not the id of a PSAP",
				PRINTABLE(args[PSAP]));
		return;
	}
	if(rpc->add(context, "{", &result) < 0)
		return;
	pani_parse(args[PANI], true, &access);
	if(!detect_emergency(tables,
			   args[URI].len ? as_uri(args[URI], &uri) : SPAN(URN_SOS),
			   &params.home, get_origin, &access, &call)) {
		rpc->struct_add(result, "d", "emergency", 0);
		return;
	}
	rpc->struct_add(result, "dsd", "emergency", 1, "service", call.urn.text,
			"roaming",
			detect_roaming(&params.home, &(origin_t){.access = &access}));
	add_route(rpc, result, tables, &question,
			(psap_request_t){.emergency = &call,
					.identities = as_uri(args[CALLER], &caller)});
}

void explain_rpc(rpc_t *rpc, void *context)
{
	span_t args[ARGS_MAX];
	location_keys_t keys = {0};
	live_tables_t live;

	if(!args_read(rpc, context, KEYS, args)
			|| !read_location(rpc, context, args, &keys))
		return;
	live = live_acquire();
	answer(rpc, context, live.tables, args, &keys.location);
	live_release(live);
}
