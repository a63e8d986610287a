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

/* An access entry has parameters of its own, so it takes all items up to the
 * next key of a location. */
static const char *read_items(
		span_t items, location_keys_t *keys, text_t *entry)
{
	const char *fault = NULL;
	bool is_in_entry = false;
	span_t item;

	while(!fault && span_next_word(&items, ";", &item)) {
		span_t value = item, key = span_trim(span_cut(&value, "="));
		char buffer[4 * CIVIC_TEXT_MAX];
		is_in_entry =
				span_is(key, "pani") || (is_in_entry && !location_is_key(key));
		if(is_in_entry) {
			text_add_printable(entry, span_is(key, "pani") ? value : item);
			text_put(entry, ";");
		} else if(span_trim(item).len) {
			fault = span_find(item, SPAN("=")) ? location_keys_set(keys, key,
							span_unescape(value, buffer, sizeof(buffer)))
											   : "an item is not key=value";
		}
	}
	return fault ? fault : location_keys_finish(keys);
}

bool steering_set_location(sip_msg_t *msg, span_t items)
{
	char buffer[512];
	text_t entry = TEXT_ON(buffer);
	location_keys_t keys = {0};
	access_t access = {0};
	const char *fault = read_items(items, &keys, &entry);
	bool has_entry = entry.len,
		 has_location = location_is_usable(&keys.location);

	text_put(&entry, "network-provided");
	pani_parse(text_span(&entry), true, &access);
	if(!fault && has_entry
			&& (entry.overflow || (!access.cell_rank && !access.id_rank)))
		fault = "pani names no cell and no line";
	if(!fault && !has_entry && !has_location)
		fault = "it has no position other than 0 0, and no more of an address "
				"than a country";
	if(fault)
		return refuse(msg, "ims_emerg_set_location", items, fault);
	return (!has_entry || facts_set_network_access(text_span(&entry)))
		   && (!has_location
				   || call_location_give(&keys.location, true, SPAN_NONE));
}

/* By its id as the tables spell it, for a reload changes the indexes. */
static bool note_psap(
		sip_msg_t *msg, const char *function, str *name, span_t id)
{
	live_tables_t live = live_acquire();
	uint32_t index = psaps_find(live.tables, span_trim(id));
	bool is_noted =
			index == NO_INDEX
					? refuse(
							msg, function, id, "that is not an id in psaps.csv")
					: xavp_add_value(name,
							  &(sr_xval_t){.type = SR_XTYPE_STR,
									  .v.s = str_of_span(span_of(
											  psaps_id(live.tables, index)))},
							  NULL)
							  != NULL;

	live_release(live);
	return is_noted;
}

bool steering_add_psap(sip_msg_t *msg, span_t id)
{
	return xavp_count(&added_name, NULL) < CHOICE_MAX_ADDED
				   ? note_psap(msg, "ecscf_add_psap", &added_name, id)
				   : refuse(msg, "ecscf_add_psap", id,
						   "the call has too many already");
}

bool steering_defer_psap(sip_msg_t *msg, span_t id)
{
	return note_psap(msg, "ecscf_defer_psap", &deferred_name, id);
}

/* RFC 6881 15: a test call goes only to a centre that has asked for tests. */
void steering_complete(question_t *question, const snapshot_t *tables)
{
	for(int i = urn_is_test(question->urn) ? 0 : xavp_count(&added_name, NULL);
			i-- > 0;) {
		const sr_xavp_t *xavp = xavp_get_by_index(&added_name, i, NULL);
		uint32_t index = xavp && xavp->val.type == SR_XTYPE_STR ? psaps_find(
								 tables, span_of_str(xavp->val.v.s))
																: NO_INDEX;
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
