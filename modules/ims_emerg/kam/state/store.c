/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "store.h"

#include <stdatomic.h>

#include "core/locking.h"
#include "core/sr_module.h"
#include "modules/htable/ht_api.h"
#include "modules/htable/api.h"

#include "../../body/json_writer.h"
#include "../glue/htable_cells.h"
#include "../glue/htable_copy.h"
#include "../glue/module_rpc.h"
#include "../glue/modules.h"
#include "../message/message.h"
#include "clock_steps.h"

/* Stored in each record, so that a later release knows what it reads. */
#define FORMAT 1
/* The precision is that of a position. */
#define RECORD_FORMAT (JSON_COMPACT | JSON_REAL_PRECISION(10))
#define LOCKS 64

static str names[STORES] = {str_init("emerg_regs"), str_init("emerg_dialogs"),
		str_init("emerg_calls"), str_init("emerg_psaps"),
		str_init("emerg_leases"), str_init("emerg_gateway")};
static htable_api_t htable;
static gen_lock_set_t *locks;
static store_change_f *observer;

static struct
{
	/* Until then a store is empty, and need not be searched. */
	atomic_bool was_written[STORES];
	atomic_bool has_lost[STORES];
} * shared;

/* With a database module or dmq, htable may fill a table by itself. */
static bool has_other_writers(void)
{
	return module_is_any_named("db_") || module_loaded("dmq");
}

bool store_init(void)
{
	shared = shm_mallocxz(sizeof(*shared));
	locks = lock_set_alloc(LOCKS);
	if(!shared || !locks || !lock_set_init(locks))
		return false;
	for(store_t store = 0; store < STORES; store++)
		shared->was_written[store] = has_other_writers();
	if(module_loaded("htable") && htable_load_api(&htable) != 0)
		return false;
	return htable_bind_cells() && clock_steps_init(names, STORES);
}

bool store_exists(store_t store)
{
	return htable_has_table(&names[store]);
}

void store_note_loss(store_t store)
{
	shared->has_lost[store] = true;
}

bool store_has_lost_records(store_t store)
{
	return shared->has_lost[store];
}

void store_observe(store_change_f *on_change)
{
	observer = on_change;
}

static void note_change(store_t store, span_t key)
{
	if(observer)
		observer(store, key);
}

void store_lock(span_t key)
{
	lock_set_get(locks, span_hash(key, 0) % LOCKS);
}

void store_unlock(span_t key)
{
	lock_set_release(locks, span_hash(key, 0) % LOCKS);
}

/* A record carries its own end, which a database or another node might not
 * keep. It takes the reference over. */
static json_t *keep_if_valid(json_t *record)
{
	long until;

	clock_steps_correct(record);
	until = record_number(record, "until");
	if(record_number(record, "format") == FORMAT
			&& (!until || until > time(NULL)))
		return record;
	json_decref(record);
	return NULL;
}

static json_t *parse(span_t text)
{
	return json_loadb(text.s, text.len, 0, NULL);
}

bool store_may_hold(store_t store)
{
	return shared->was_written[store];
}

span_t store_name(store_t store)
{
	return span_of_str(names[store]);
}

/* A copy in private memory, or NULL. */
static ht_cell_t *copy_cell(store_t store, span_t key)
{
	str name = str_of_span(key);

	if(!htable.get_clone || !shared->was_written[store])
		return NULL;
	clock_steps_follow();
	return htable.get_clone(&names[store], &name);
}

span_t store_peek(store_t store, span_t key, time_t *expires)
{
	static char buffer[MESSAGE_MAX];
	text_t text = TEXT_ON(buffer);
	ht_cell_t *cell = copy_cell(store, key);

	if(!cell)
		return SPAN_NONE;
	text_add(&text, htable_copy_text(cell));
	*expires = cell->expire;
	pkg_free(cell);
	return text_span(&text);
}

static json_t *read_record(store_t store, span_t key)
{
	ht_cell_t *cell = copy_cell(store, key);
	json_t *record;

	if(!cell)
		return NULL;
	record = parse(htable_copy_text(cell));
	pkg_free(cell);
	return record;
}

static bool has_cell(store_t store, span_t key)
{
	str name = str_of_span(key);

	return shared->was_written[store] && htable_has_cell(&names[store], &name);
}

json_t *store_get(store_t store, span_t key)
{
	json_t *record = read_record(store, key);

	/* It has been put just now, or there was no memory to read it. */
	if(!record && has_cell(store, key)) {
		record = read_record(store, key);
		if(!record)
			store_note_loss(store);
	}
	return keep_if_valid(record);
}

static bool set(store_t store, span_t key, span_t text)
{
	str name = str_of_span(key);

	shared->was_written[store] = true;
	clock_steps_follow();
	return htable.set
		   && htable.set(&names[store], &name, AVP_VAL_STR,
					  &(int_str){.s = str_of_span(text)}, 1)
					  >= 0;
}

static void set_expiry(store_t store, span_t key, long seconds)
{
	str name = str_of_span(key);

	if(htable.set_expire && seconds)
		htable.set_expire(
				&names[store], &name, 0, &(int_str){.n = (int)seconds});
}

bool store_restore(store_t store, span_t key, span_t text, time_t expires)
{
	long seconds = expires ? expires - time(NULL) : 0;

	if(expires && seconds <= 0)
		return true;
	if(!set(store, key, text))
		return false;
	set_expiry(store, key, seconds);
	return true;
}

bool store_put(store_t store, span_t key, json_t *record, long seconds)
{
	static char buffer[MESSAGE_MAX - 1];
	size_t len;

	json_object_set_new(record, "format", json_integer(FORMAT));
	json_object_del(record, "until");
	if(seconds) {
		clock_steps_follow();
		clock_steps_stamp(record);
		json_object_set_new(
				record, "until", json_integer(time(NULL) + seconds));
	}
	len = record && htable.set
				  ? json_dumpb(record, buffer, sizeof(buffer), RECORD_FORMAT)
				  : 0;
	json_decref(record);
	if(len > sizeof(buffer))
		return false;
	if(!len || !set(store, key, (span_t){buffer, len})) {
		if(store_exists(store))
			store_note_loss(store);
		return false;
	}
	store_extend(store, key, seconds);
	return true;
}

bool store_put_text(store_t store, span_t key, text_t *record)
{
	json_write_number(record, "format", FORMAT);
	text_put(record, "}");
	if(record->overflow || !set(store, key, text_span(record)))
		return false;
	note_change(store, key);
	return true;
}

void store_extend(store_t store, span_t key, long seconds)
{
	set_expiry(store, key, seconds);
	note_change(store, key);
}

bool store_has(store_t store, span_t key)
{
	json_t *record = store_get(store, key);

	json_decref(record);
	return record != NULL;
}

void store_remove(store_t store, span_t key)
{
	str name = str_of_span(key);

	if(htable.rm)
		htable.rm(&names[store], &name);
	note_change(store, key);
}

typedef struct
{
	store_visit_f *visit;
	void *context;
	span_t key;
} walk_t;

static void visit_member(
		const char *name, span_t text, long number, void *context)
{
	walk_t *walk = context;
	json_t *record;

	if(strcmp(name, "name") == 0)
		walk->key = text;
	if(strcmp(name, "value") != 0)
		return;
	record = keep_if_valid(parse(text));
	if(!record)
		return;
	walk->visit(walk->key, record, walk->context);
	json_decref(record);
}

bool store_keep_walkable(void)
{
	return module_rpc_keep("htable.dump");
}

void store_each(store_t store, store_visit_f *visit, void *context)
{
	span_t name = store_name(store);

	clock_steps_follow();
	module_rpc_call("htable.dump", &name, 1, visit_member,
			&(walk_t){visit, context, SPAN_NONE});
}

json_t *record_string(span_t text)
{
	static char buffer[MESSAGE_MAX];
	text_t clean = TEXT_ON(buffer);

	text_add_printable(&clean, text);
	return json_stringn_nocheck(clean.s, clean.len);
}

bool record_set_text(json_t *record, const char *name, span_t text)
{
	if(!text.len)
		return true;
	return json_object_set_new_nocheck(record, name, record_string(text)) == 0;
}
