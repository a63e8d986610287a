/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "leases.h"

#include <inttypes.h>
#include <sys/random.h>

#include "core/rand/kam_rand.h"

#include "../../body/pidf.h"
#include "../../sip/dial.h"
#include "../../sip/uri.h"
#include "../runtime/events.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "lease_file.h"

/* A call's record is under "c <key>". Its token and its numbers, under "t ..."
 * and "n ...", point to that. */
#define NAME_MAX_LEN 64
/* A search for a free number gives up after this many. */
#define MAX_PROBES 10000
/* One lock for all, since a lease touches several records. */
#define LOCK SPAN("leases")

static span_t name_of(char kind, span_t id, char buffer[NAME_MAX_LEN])
{
	text_t name = text_on(buffer, NAME_MAX_LEN);

	text_printf(&name, "%c %.*s", kind, SPAN_FMT(id));
	return text_span(&name);
}

static json_t *get(char kind, span_t id)
{
	char buffer[NAME_MAX_LEN];

	return store_get(STORE_LEASES, name_of(kind, id, buffer));
}

static bool put(char kind, span_t id, json_t *record, long seconds)
{
	char buffer[NAME_MAX_LEN];

	if(seconds > 0)
		return store_put(
				STORE_LEASES, name_of(kind, id, buffer), record, seconds);
	store_remove(STORE_LEASES, name_of(kind, id, buffer));
	json_decref(record);
	return true;
}

static bool point_to(char kind, span_t id, span_t key, long seconds)
{
	if(kind == 'n')
		lease_file_note(id, key, time(NULL) + seconds);
	return put(
			kind, id, json_pack("{s:o}", "call", record_string(key)), seconds);
}

static json_t *new_call(void)
{
	uint8_t bytes[LEASE_TOKEN_MAX / 2];
	char buffer[LEASE_TOKEN_MAX];
	text_t token = TEXT_ON(buffer);

	if(getrandom(bytes, sizeof(bytes), 0) != sizeof(bytes))
		return NULL;
	text_add_hex(&token, bytes, sizeof(bytes));
	return json_pack("{s:s,s:{}}", "token", buffer, "numbers");
}

/* Its PSAP is not known any more, so the number stands in for that. With a
 * record the call's end still frees it. */
static void restore(span_t number, span_t key, time_t until)
{
	json_t *pointer = get('n', number), *call;
	bool is_known = span_equals(record_text(pointer, "call"), key);
	char name[LEASE_NUMBER_MAX];

	json_decref(pointer);
	if(is_known || !point_to('n', number, key, until - time(NULL))
			|| (!(call = get('c', key)) && !(call = new_call())))
		return;
	span_copy(number, name, sizeof(name));
	record_set_text(json_object_get(call, "numbers"), name, number);
	if(until > record_number(call, "ends")) {
		json_object_set_new(call, "ends", json_integer(until));
		json_object_set_new(call, "pointers_end", json_integer(until));
	}
	put('c', key, call, record_number(call, "ends") - time(NULL));
}

void leases_restore(void)
{
	lease_file_each(restore);
}

void leases_renew(json_t *call)
{
	json_object_set_new(
			call, "ends", json_integer(time(NULL) + params.call_lifetime));
}

json_t *leases_open(span_t key, bool create)
{
	json_t *call;

	store_lock(LOCK);
	call = get('c', key);
	if(!call && create)
		call = new_call();
	if(call && create)
		leases_renew(call);
	if(!call)
		store_unlock(LOCK);
	return call;
}

void leases_close(span_t key, json_t *call)
{
	long seconds = record_number(call, "ends") - time(NULL);
	const char *psap;
	json_t *number;

	/* The pointers need writing only when the end has moved. */
	if(record_number(call, "ends") != record_number(call, "pointers_end")) {
		json_object_set(call, "pointers_end", json_object_get(call, "ends"));
		json_object_foreach(json_object_get(call, "numbers"), psap, number) {
			point_to('n', span_of(json_string_value(number)), key, seconds);
		}
		point_to('t', record_text(call, "token"), key, seconds);
	}
	put('c', key, call, seconds);
	store_unlock(LOCK);
}

/* Each node leases only its share of every range, so two can never pick the
 * same number, whatever reaches them late. */
static bool find_free(const key_range_t *range, char number[LEASE_NUMBER_MAX])
{
	uint64_t nodes = (uint64_t)params.nodes,
			 first = range->first
					 + ((uint64_t)params.node - 1 + nodes
							   - range->first % nodes)
							   % nodes;
	uint64_t end = range->first + range->count,
			 share = first < end ? (end - first + nodes - 1) / nodes : 0;
	/* At random, so that a node that has lost its disk is unlikely to repeat
	 * itself. */
	uint64_t start = (uint64_t)kam_rand();

	for(uint64_t i = 0; i < share && i < MAX_PROBES; i++) {
		text_t text = text_on(number, LEASE_NUMBER_MAX);
		char buffer[NAME_MAX_LEN];
		text_printf(&text, "%s%0*" PRIu64, range->global ? "+" : "",
				range->digits, first + (start + i) % share * nodes);
		if(!store_has(STORE_LEASES, name_of('n', text_span(&text), buffer)))
			return true;
	}
	return false;
}

span_t leases_number(span_t key, json_t *call, span_t id, span_t psap,
		const key_range_t *range)
{
	json_t *numbers = json_object_get(call, "numbers");
	char number[LEASE_NUMBER_MAX], name[1024];

	if(!range->count || !span_copy(psap, name, sizeof(name)))
		return SPAN_NONE;
	if(json_object_get(numbers, name))
		return record_text(numbers, name);
	if(find_free(range, number)
			&& point_to('n', span_of(number), key, params.call_lifetime)) {
		stats_count(STAT_leases);
		record_set_text(numbers, name, span_of(number));
	} else {
		stats_count(STAT_leases_exhausted);
		events_raise(EVENT_NO_NUMBER, &(event_t){.psap = id});
		LOG_LIMITED(LOG_NO_NUMBER, LM_WARN,
				"no reference number is free for %s\n", name);
	}
	return record_text(numbers, name);
}

/* A PSAP that was tried first has seen its number, so that too waits out the
 * guard time. */
void leases_keep_only(span_t key, json_t *call,
		bool (*is_needed)(const json_t *call, const char *psap))
{
	json_t *numbers = json_object_get(call, "numbers"), *number;
	const char *name;
	void *next;

	json_object_foreach_safe(numbers, next, name, number) {
		if(is_needed(call, name)
				|| span_is(span_of(json_string_value(number)), name))
			continue;
		point_to('n', span_of(json_string_value(number)), key,
				params.lease_guard);
		json_object_del(numbers, name);
	}
}

void leases_end(json_t *call)
{
	long ends = time(NULL) + params.lease_guard;

	if(ends < record_number(call, "ends"))
		json_object_set_new(call, "ends", json_integer(ends));
}

void leases_set_location(json_t *call, span_t document, bool is_estimate)
{
	if(is_estimate && json_object_get(call, "pidf")
			&& !record_number(call, "estimated"))
		return;
	json_object_set_new(call, "pidf", json_stringn(document.s, document.len));
	json_object_set_new(call, "whole", json_integer(1));
	json_object_set_new(call, "estimated", json_integer(is_estimate));
	json_object_set_new(call, "located", json_integer(time(NULL)));
}

/* A record with no "whole" has the method and the time beside the document. */
static span_t document_of(const json_t *call, text_t *buffer)
{
	bool is_estimate = record_number(call, "estimated");
	location_t location = {0};
	const char *cause;

	if(record_number(call, "whole") || !json_object_get(call, "pidf"))
		return record_text(call, "pidf");
	pidf_parse(record_text(call, "pidf"), &location, &cause);
	pidf_write(
			&(presence_t){&location, PIDF_ANONYMOUS, is_estimate ? "Cell" : "",
					record_number(call, "located"), is_estimate, NULL},
			buffer);
	return text_span(buffer);
}

xmlNode *leases_location(const json_t *call)
{
	static char buffer[PIDF_WRITE_MAX];
	text_t text = TEXT_ON(buffer);
	span_t caller = record_text(call, "caller");
	xmlNode *whole = NULL;

	pidf_whole_add(&whole, document_of(call, &text));
	xml_set(whole, "entity", uri_is_clean(caller) ? caller.s : PIDF_ANONYMOUS);
	return whole;
}

static json_t *follow(char kind, span_t id)
{
	json_t *pointer = id.len ? get(kind, id) : NULL,
		   *call = pointer ? get('c', record_text(pointer, "call")) : NULL;

	json_decref(pointer);
	return call;
}

json_t *leases_find_token(span_t token)
{
	return follow('t', token);
}

json_t *leases_find_number(span_t number)
{
	char normal[DIAL_NUMBER_MAX + 1] = "+";
	json_t *call;

	if(!dial_parse_number(number, normal + 1)
			&& !dial_normalise(number, normal + 1))
		return NULL;
	/* A "+" is easily lost on the way into a URL. */
	return (call = follow('n', span_of(normal + 1)))
				   ? call
				   : follow('n', span_of(normal));
}
