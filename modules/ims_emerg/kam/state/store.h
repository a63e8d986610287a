/* SPDX-License-Identifier: GPL-2.0-or-later */
/* State that outlives a transaction: JSON objects in tables of Kamailio's
 * htable module, which can replicate them. Without that module, or without the
 * table, nothing is kept and nothing is found; calls still go through. */
#ifndef IMS_EMERG_KAM_STATE_STORE_H
#define IMS_EMERG_KAM_STATE_STORE_H

#include <jansson.h>
#include <time.h>

#include "../../sip/text.h"

typedef enum
{
	STORE_REGISTRATIONS,
	STORE_DIALOGS, /* the P-CSCF's emergency dialogs, and who has called lately
					*/
	STORE_CALLS,
	STORE_PSAPS,
	STORE_LEASES,
	STORE_GATEWAY,
	STORES
} store_t;

bool store_init(void);

/* From mod_init: names the one function that hears of each record that is put,
 * extended or removed. */
typedef void store_change_f(store_t store, span_t key);
void store_observe(store_change_f *on_change);

/* A new reference, or NULL. */
json_t *store_get(store_t store, span_t key);

bool store_has(store_t store, span_t key);

/* Sets the expiry of a record that was put with the table's own. */
void store_extend(store_t store, span_t key, long seconds);

/* Takes the reference over, also of a NULL. With `seconds` 0 the table's own
 * expiry applies. */
bool store_put(store_t store, span_t key, json_t *record, long seconds);
/* The same for an object that json_writer.h has written and that is still open.
 */
bool store_put_text(store_t store, span_t key, text_t *record);

void store_remove(store_t store, span_t key);

span_t store_name(store_t store);

/* True if the cfg has defined its table. */
bool store_exists(store_t store);

/* True once a record could not be written or read in this run, for lack of
 * memory. */
bool store_has_lost_records(store_t store);
void store_note_loss(store_t store);

/* False only if it is sure to be empty. */
bool store_may_hold(store_t store);

/* A record as it is stored, until the next call, and when it expires (0 for
 * never). Empty if there is none. */
span_t store_peek(store_t store, span_t key, time_t *expires);

/* Puts back what store_peek() gave, unless it has expired. */
bool store_restore(store_t store, span_t key, span_t text, time_t expires);

/* Around a get and a put that belong together. Do not nest. */
void store_lock(span_t key);
void store_unlock(span_t key);

/* A part of the table is locked during each visit, so it must not use that
 * store. */
typedef void store_visit_f(span_t key, json_t *record, void *context);
void store_each(store_t store, store_visit_f *visit, void *context);

/* Lets that work in mod_destroy too. */
bool store_keep_walkable(void);

/* Any bytes as a JSON string, made printable. Never fails for what they hold.
 */
json_t *record_string(span_t text);

/* A member; empty or 0 if the record or the member is missing. */
static inline span_t record_text(const json_t *record, const char *name)
{
	return span_of(json_string_value(json_object_get(record, name)));
}

static inline long record_number(const json_t *record, const char *name)
{
	return (long)json_integer_value(json_object_get(record, name));
}

/* Sets a member, unless the text is empty. False with no memory. */
bool record_set_text(json_t *record, const char *name, span_t text);

#endif
