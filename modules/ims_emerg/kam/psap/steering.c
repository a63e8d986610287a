/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "steering.h"

#include "core/xavp.h"

#include "../../rules/location_keys.h"
#include "../../tables/psaps.h"
#include "../call/call_location.h"
#include "../message/facts.h"
#include "../runtime/log_limit.h"
#include "../state/live_tables.h"

static str added_name = str_init("ims_emerg_added"),
		   deferred_name = str_init("ims_emerg_deferred");

static bool refuse(sip_msg_t *msg, const char *function, span_t argument,
		const char *cause)
{
	LOG_LIMITED(LOG_SCRIPT, LM_ERR, "call %s: %s(\"%s\") is ignored: %s\n",
			PRINTABLE(message_call_id(msg)), function, PRINTABLE(argument),
			cause);
	return false;
}

/* Gives the fault, or NULL. */
static const char *read_location_item(span_t item, location_keys_t *keys)
{
	char buffer[4 * CIVIC_TEXT_MAX];
	span_t value = item, key = span_trim(span_cut(&value, "="));

	if(!span_trim(item).len)
		return NULL;
	if(!span_find(item, SPAN("=")))
		return "an item is not key=value";
	return location_keys_set(
			keys, key, span_unescape(value, buffer, sizeof(buffer)));
}

/* Sorts the items into a location and a P-Access-Network-Info entry. That entry
 * has parameters of its own, so it takes all items from "pani" up to the next
 * key of a location. Gives the fault, or NULL. */
static const char *read_items(
		span_t items, location_keys_t *keys, text_t *entry)
{
	const char *fault = NULL;
	bool is_in_entry = false;
	span_t item;

	while(!fault && span_next_word(&items, ";", &item)) {
		span_t value = item, key = span_trim(span_cut(&value, "="));

		if(span_is(key, "pani")) {
			is_in_entry = true;
			item = value;
		} else if(location_is_key(key)) {
			is_in_entry = false;
		}
		if(is_in_entry) {
			text_add_printable(entry, item);
			text_put(entry, ";");
		} else {
			fault = read_location_item(item, keys);
		}
	}
	return fault ? fault : location_keys_finish(keys);
}

static bool names_cell_or_line(const text_t *entry)
{
	access_t access = {0};

	pani_parse(text_span(entry), true, &access);
	return !entry->overflow && (access.cell_rank || access.id_rank);
}

bool steering_set_location(sip_msg_t *msg, span_t items)
{
	const char *function = "ims_emerg_set_location";
	char buffer[512];
	text_t entry = TEXT_ON(buffer);
	location_keys_t keys = {0};
	const char *fault = read_items(items, &keys, &entry);
	bool has_entry = entry.len > 0;
	bool has_location = location_is_usable(&keys.location);

	if(fault)
		return refuse(msg, function, items, fault);
	if(!has_entry && !has_location)
		return refuse(msg, function, items,
				"it has no position other than 0 0, and no more of an address "
				"than a country");
	if(has_entry) {
		text_put(&entry, "network-provided");
		if(!names_cell_or_line(&entry))
			return refuse(
					msg, function, items, "pani names no cell and no line");
		if(!facts_set_network_access(text_span(&entry)))
			return false;
	}
	CALL_DBG(msg, "the script has set its location");
	return !has_location || call_location_give(&keys.location, true, SPAN_NONE);
}

/* Notes the PSAP in an XAVP. It goes by its id as the tables spell it, since a
 * reload changes the indexes. */
static bool note_psap(
		sip_msg_t *msg, const char *function, str *name, span_t id)
{
	live_tables_t live = live_acquire();
	uint32_t index = psaps_find(live.tables, span_trim(id));
	sr_xval_t value = {.type = SR_XTYPE_STR};
	bool is_noted;

	if(index == NO_INDEX) {
		live_release(live);
		return refuse(msg, function, id, "that is not an id in psaps.csv");
	}
	CALL_DBG(msg, "the script has called %s(\"%s\")", function, PRINTABLE(id));
	value.v.s = str_of_span(span_of(psaps_id(live.tables, index)));
	is_noted = xavp_add_value(name, &value, NULL) != NULL;
	live_release(live);
	return is_noted;
}

bool steering_add_psap(sip_msg_t *msg, span_t id)
{
	if(xavp_count(&added_name, NULL) >= CHOICE_MAX_ADDED)
		return refuse(
				msg, "ecscf_add_psap", id, "the call has too many already");
	return note_psap(msg, "ecscf_add_psap", &added_name, id);
}

bool steering_defer_psap(sip_msg_t *msg, span_t id)
{
	return note_psap(msg, "ecscf_defer_psap", &deferred_name, id);
}

void steering_complete(question_t *question, const snapshot_t *tables)
{
	/* RFC 6881 15: a test call goes only to a PSAP that has asked for tests. */
	if(urn_is_test(question->urn))
		return;
	/* The XAVP that was added last has index 0. */
	for(int i = xavp_count(&added_name, NULL) - 1; i >= 0; i--) {
		const sr_xavp_t *xavp = xavp_get_by_index(&added_name, i, NULL);
		uint32_t index;

		if(!xavp || xavp->val.type != SR_XTYPE_STR)
			continue;
		index = psaps_find(tables, span_of_str(xavp->val.v.s));
		if(index != NO_INDEX && question->added_count < CHOICE_MAX_ADDED)
			question->added[question->added_count++] = index;
	}
}

bool steering_is_deferred(span_t id)
{
	for(sr_xavp_t *xavp = xavp_get(&deferred_name, NULL); xavp;
			xavp = xavp_get_next(xavp))
		if(xavp->val.type == SR_XTYPE_STR
				&& span_equals(span_of_str(xavp->val.v.s), id))
			return true;
	return false;
}
