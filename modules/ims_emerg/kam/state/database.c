/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "database.h"

#include <poll.h>
#include <stdatomic.h>

#include "core/cfg/cfg_struct.h"
#include "core/mem/shm_mem.h"
#include "core/sr_module.h"

#include "../glue/modules.h"
#include "../runtime/params.h"
#include "../runtime/process.h"
#include "sql.h"

#define QUEUE 50000
#define BATCH 1000
#define PURGE_SECONDS 60
#define STOP_SECONDS 5

/* Only the key is queued, and the record is read when its turn comes, so the
 * order of changes cannot matter. */
typedef struct
{
	store_t store;
	size_t len;
	char key[];
} change_t;

static process_t process = {.name = "ims_emerg database"};

static struct
{
	atomic_bool
			is_behind; /* changes were missed, so everything is written anew */
	atomic_bool is_writing;
} * shared;

/* Not after a start that has failed, when the store may be empty. */
static bool can_finish;

static void queue_change(store_t store, span_t key)
{
	change_t *change;

	if(!(change = process_new_item(&process, sizeof(*change) + key.len))) {
		shared->is_behind = true;
		return;
	}
	change->store = store;
	change->len = key.len;
	memcpy(change->key, key.s, key.len);
	process_submit(&process, change);
}

bool database_init(void)
{
	if(!*params.db_url)
		return true;
	store_observe(queue_change);
	return sql_bind(params.db_url) && (shared = shm_mallocxz(sizeof(*shared)))
		   && process_init(&process, QUEUE);
}

static void restore_row(const sql_row_t *row)
{
	for(store_t store = 0; store < STORES; store++)
		if(span_equals(row->store, store_name(store))
				&& !store_restore(store, row->key, row->record, row->expires))
			LM_ERR("cannot restore a record of %.*s\n", SPAN_FMT(row->store));
}

void database_restore(void)
{
	if(!shared)
		return;
	if(!sql_open() || !sql_each(restore_row)) {
		LM_ERR("cannot read the table " SQL_TABLE " at db_url; starting "
			   "without the stored state\n");
		shared->is_behind = true;
	}
	sql_close();
}

static bool write_record(store_t store, span_t key)
{
	sql_row_t row = {.store = store_name(store), .key = key};

	row.record = store_peek(store, key, &row.expires);
	return sql_remove(&row) && (!row.record.len || sql_insert(&row));
}

static void collect_key(span_t key, json_t *record, void *keys)
{
	json_array_append_new(keys, json_stringn_nocheck(key.s, key.len));
}

/* The keys first, since the store is locked while it is walked. */
static bool write_store(store_t store)
{
	json_t *keys = json_array(), *key;
	bool written = keys != NULL;
	size_t i;

	store_each(store, collect_key, keys);
	json_array_foreach(keys, i, key)
		written = written
				  && write_record(store, (span_t){json_string_value(key),
												 json_string_length(key)});
	json_decref(keys);
	return written;
}

static bool write_all(void)
{
	bool written = sql_begin() && sql_remove_all();

	for(store_t store = 0; store < STORES; store++)
		written = written && write_store(store);
	return written && sql_commit();
}

/* In one transaction, since each waits for the disk. */
static bool write_batch(change_t *change)
{
	bool written = sql_begin();

	for(int count = 1; change; count++) {
		written = written
				  && write_record(
						  change->store, (span_t){change->key, change->len});
		process_free_item(&process, change);
		change = count < BATCH ? process_take(&process) : NULL;
	}
	return written && sql_commit();
}

static bool catch_up(void)
{
	static time_t purged;
	change_t *change;

	if(atomic_exchange(&shared->is_behind, false)) {
		while((change = process_take(&process)))
			process_free_item(&process, change);
		if(!sql_open() || !write_all())
			return false;
		LM_NOTICE("the database is up to date again\n");
	}
	if(!sql_open())
		return false;
	while(!shared->is_behind && (change = process_take(&process)))
		if(!write_batch(change))
			return false;
	if(time(NULL) - purged < PURGE_SECONDS)
		return true;
	purged = time(NULL);
	/* What comes by dmq goes straight into htable, and is never queued. */
	return module_loaded("dmq") ? write_all() : sql_remove_expired(purged);
}

static void run(void)
{
	for(;;) {
		bool is_done;
		cfg_update();
		shared->is_writing = true;
		is_done = catch_up();
		if(!is_done)
			shared->is_behind = true;
		shared->is_writing = false;
		if(is_done) {
			process_wait(&process, 1000);
			continue;
		}
		LM_ERR("cannot write to the table " SQL_TABLE " at db_url; calls go "
			   "on, but their state would not outlive a restart\n");
		sql_close();
		sleep(1);
	}
}

bool database_fork(void)
{
	if(!process_fork(&process, run))
		return false;
	can_finish = store_keep_walkable();
	return true;
}

void database_destroy(void)
{
	time_t deadline = time(NULL) + STOP_SECONDS;

	if(!shared || !can_finish
			|| !(shared->is_behind || shared->is_writing
					|| process_has_items(&process) || module_loaded("dmq")))
		return;
	if(!module_outlives_ours("htable")) {
		LM_ERR("the last changes are not stored: load htable before this "
			   "module\n");
		return;
	}
	while(!sql_open() || !write_all()) {
		sql_close();
		if(time(NULL) >= deadline) {
			LM_ERR("cannot write to the table " SQL_TABLE
				   " at db_url; the last changes are lost\n");
			return;
		}
		poll(NULL, 0, 200);
	}
	sql_close();
}
