/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "askers.h"

#include <stdatomic.h>

#include "core/mem/shm_mem.h"

#include "../psap/lrf_event.h"
#include "leases.h"

#define RECENT 8192

/* Hashes of the last tries that have ended, as a ring. */
static struct
{
	atomic_uint count;
	_Atomic uint64_t hashes[RECENT];
} * ended;

bool askers_init(void)
{
	ended = shm_mallocxz(sizeof(*ended));
	return ended != NULL;
}

void askers_write_try(text_t *out, sip_msg_t *question)
{
	/* Asking for any header has Kamailio parse them all, and so set via2. */
	span_t named = message_header(question, LRF_TRY_HEADER);

	if(span_is_token(named) && named.len < TRY_MAX)
		text_add(out, named);
	else
		lrf_event_write_try(
				out, question->via2 ? question->via2 : question->via1);
}

static uint64_t hash_of(span_t key, span_t try)
{
	return span_hash(try, span_hash(key, 0));
}

bool askers_has_ended(span_t key, span_t try)
{
	uint64_t hash = hash_of(key, try);

	for(size_t i = 0; i < RECENT; i++)
		if(ended->hashes[i] == hash)
			return true;
	return false;
}

/* It maps each try to the PSAP that has answered it, or to "" before that. */
static json_t *tries_of(const json_t *call)
{
	return json_object_get(call, "tries");
}

size_t askers_count(const json_t *call)
{
	return json_object_size(tries_of(call));
}

static json_t *psap_of(const json_t *call, span_t try)
{
	char name[TRY_MAX];

	if(!span_copy(try, name, sizeof(name)))
		return NULL;
	return json_object_get(tries_of(call), name);
}

static void set_psap(json_t *call, span_t try, span_t psap)
{
	char name[TRY_MAX];

	if(!tries_of(call))
		json_object_set_new(call, "tries", json_object());
	if(span_copy(try, name, sizeof(name)))
		json_object_set_new(tries_of(call), name, record_string(psap));
}

void askers_add(json_t *call, span_t try)
{
	if(!psap_of(call, try))
		set_psap(call, try, SPAN(""));
}

static size_t count_answered(const json_t *call)
{
	size_t count = 0;
	const char *try;
	json_t *psap;

	json_object_foreach(tries_of(call), try, psap) {
		count += json_string_length(psap) > 0;
	}
	return count;
}

static bool has_answered(const json_t *call, const char *uri)
{
	const char *try;
	json_t *psap;

	json_object_foreach(tries_of(call), try, psap) {
		if(span_is(span_of(json_string_value(psap)), uri))
			return true;
	}
	return false;
}

/* A try that has no answer yet may still need any of the numbers. */
static void free_unused_numbers(span_t key, json_t *call)
{
	if(count_answered(call) == askers_count(call))
		leases_keep_only(key, call, has_answered);
}

void askers_note_answer(span_t key, json_t *call, span_t try, span_t psap)
{
	if(askers_has_ended(key, try))
		return;
	if(!try.len)
		json_object_clear(tries_of(call));
	else if(psap_of(call, try))
		leases_renew(call);
	set_psap(call, try, psap);
	free_unused_numbers(key, call);
}

/* Once an answered try is over, one that never reported an answer is taken for
 * that of an E-CSCF that has died. Should it report one, that renews the
 * leases.
 */
static void end_try(span_t key, json_t *call, span_t try)
{
	bool was_answered = json_string_length(psap_of(call, try)) > 0;
	char name[TRY_MAX];

	if(!try.len)
		json_object_clear(tries_of(call));
	else if(span_copy(try, name, sizeof(name)))
		json_object_del(tries_of(call), name);
	if(!askers_count(call) || (was_answered && !count_answered(call)))
		leases_end(call);
	else
		free_unused_numbers(key, call);
}

void askers_note_end(span_t key, span_t try)
{
	uint64_t hash = hash_of(key, try);
	json_t *call;

	if(try.len)
		ended->hashes[ended->count++ % RECENT] = hash;
	call = leases_open(key, false);
	if(!call)
		return;
	end_try(key, call, try);
	leases_close(key, call);
}
