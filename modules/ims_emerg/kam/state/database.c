/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "database.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>

#include "core/cfg/cfg_struct.h"
#include "core/mem/shm_mem.h"
#include "core/sr_module.h"

#include "../base/clock.h"
#include "../base/params.h"
#include "../base/process.h"
#include "sql.h"

#define QUEUE 50000
#define BATCH 1000
#define PURGE_SECONDS 60
#define STOP_SECONDS 20

/* Only the key is queued, and the record is read when its turn comes, so the
 * order of changes cannot matter. */
typedef struct
{
	store_t store;
	size_t len;
	char key[];
} change_t;

static process_t process = {.name = "ims_emerg database"};

/* Set when changes have been missed. Everything is then written anew. */
static atomic_bool *is_behind;

static void queue_change(store_t store, span_t key)
{
	change_t *change;

	if(!(change = process_new_item(&process, sizeof(*change) + key.len))) {
		*is_behind = true;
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
	return sql_bind(params.db_url)
		   && (is_behind = shm_mallocxz(sizeof(*is_behind)))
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
	if(!is_behind)
		return;
	if(!sql_open() || !sql_each(restore_row)) {
		LM_ERR("cannot read the table " SQL_TABLE " at db_url; starting "
			   "without the stored state\n");
		*is_behind = true;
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

	if(atomic_exchange(is_behind, false)) {
		while((change = process_take(&process)))
			process_free_item(&process, change);
		if(!sql_open() || !write_all())
			return false;
		LM_NOTICE("the database is up to date again\n");
	}
	if(!sql_open())
		return false;
	while(!*is_behind && (change = process_take(&process)))
		if(!write_batch(change))
			return false;
	if(time(NULL) - purged < PURGE_SECONDS)
		return true;
	purged = time(NULL);
	/* What comes by dmq goes straight into htable, and is never queued. */
	return module_loaded("dmq") ? write_all() : sql_remove_expired(purged);
}

/* The other processes were told to stop at the same moment, and may have a last
 * change yet. One of them may also have died with a lock. */
static void finish(void)
{
	(void)signal(SIGALRM, SIG_DFL);
	alarm(STOP_SECONDS);
	poll(NULL, 0, 100);
	if(!catch_up() || (module_loaded("dmq") && !write_all()))
		LM_ERR("cannot write to the table " SQL_TABLE
			   " at db_url; the last changes are lost\n");
	sql_close();
	process_hold_stop(false);
}

static void run(void)
{
	process_hold_stop(true);
	while(!process_is_told_to_stop()) {
		cfg_update();
		if(catch_up()) {
			process_wait(&process, 1000);
			continue;
		}
		LM_ERR("cannot write to the table " SQL_TABLE " at db_url; calls go "
			   "on, but their state would not outlive a restart\n");
		sql_close();
		*is_behind = true;
		for(long until = clock_ms() + 1000;
				clock_ms() < until && !process_is_told_to_stop();)
			poll(NULL, 0, 50);
	}
	finish();
}

bool database_fork(void)
{
	return process_fork(&process, run);
}
