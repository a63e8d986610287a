/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_choice.h"

#include "../../sip/contact.h"
#include "../base/facts.h"
#include "../base/log_limit.h"
#include "../base/params.h"
#include "../base/stats.h"
#include "../state/live_tables.h"
#include "next_hop.h"
#include "psap_state.h"

const location_t *choice_location(sip_msg_t *msg, const char **fault)
{
	static const location_t nowhere;
	const call_t *call = call_current();
	const location_t *location = &nowhere;

	if(fault)
		*fault = NULL;
	if(call && call->fetched)
		return call->fetched;
	if(facts_location_allowed(msg))
		location = facts_location(msg, fault);
	if(fault && call && call->fetch_fault[0])
		*fault = call->fetch_fault;
	return location;
}

bool choice_best_location(
		sip_msg_t *msg, const urn_t *urn, location_t *location)
{
	live_tables_t live;
	bool estimated;

	*location = *choice_location(msg, NULL);
	if(location_is_usable(location))
		return false;
	live = live_acquire();
	estimated = choose_position(
			live.tables, urn, facts_access(msg), &location->shape);
	live_release(live);
	return estimated;
}

void choice_set_source(call_t *call, source_t source, const char *row)
{
	call->source = source;
	text_printable(span_of(row), call->row, sizeof(call->row));
}

static span_t string_at(const snapshot_t *tables, uint32_t offset)
{
	return span_of(snapshot_string(tables, offset));
}

target_text_t choice_target(const snapshot_t *tables, uint32_t index)
{
	const psap_t *psap = psaps_at(tables, index);

	return (target_text_t){.id = string_at(tables, psap->id),
			.uri = string_at(tables, psap->uri),
			.bgcf = string_at(tables, psap->bgcf),
			.ibcf = string_at(tables, psap->ibcf)};
}

/* A P-CSCF or a gateway has the tables for their numbers, and may have no way
 * to the PSAPs. */
void choice_keep_hops(void)
{
	live_tables_t live;

	if((*params.ecscf_set || *params.core || *params.pcscf)
			&& !stats_value(STAT_routed))
		return;
	next_hop_keep(span_of(params.bgcf));
	live = live_acquire();
	for(uint32_t i = 0; i < psaps_count(live.tables); i++) {
		target_text_t to = choice_target(live.tables, i);
		next_hop_keep(target_next_hop(&to));
	}
	live_release(live);
}

bool choice_for_question(
		const snapshot_t *tables, const question_t *question, choice_t *choice)
{
	psap_health_t health[CHOICE_MAX];
	uint32_t chosen[CHOICE_MAX];
	size_t order[CHOICE_MAX];

	if(!choose_psaps(tables, question, choice))
		return false;
	for(size_t i = 0; i < choice->count; i++) {
		target_text_t to = choice_target(tables, choice->psap[i]);
		chosen[i] = choice->psap[i];
		health[i] = psap_state_of(&to);
	}
	choice->count = failover_order(health, choice->count, choice->chain, order);
	for(size_t i = 0; i < choice->count; i++)
		choice->psap[i] = chosen[order[i]];
	return true;
}

bool choice_for_message(sip_msg_t *msg, const snapshot_t *tables,
		const urn_t *urn, choice_t *choice)
{
	const question_t question = {urn, choice_location(msg, NULL),
			facts_access(msg), params.precise_radius};

	return choice_for_question(tables, &question, choice);
}

static bool has_psap(const call_t *call, span_t id)
{
	for(const hop_t *hop = call->hops; hop; hop = hop->next)
		if(span_equals(hop->to.id, id))
			return true;
	return false;
}

static void add_listed(call_t *call, const snapshot_t *tables, uint32_t index)
{
	target_text_t to = choice_target(tables, index);
	hop_t *hop = has_psap(call, to.id) ? NULL : call_add_hop(call, NULL, &to);

	if(hop)
		hop->is_listed = true;
}

static void add_live_backups(call_t *call, const snapshot_t *tables, span_t id)
{
	uint32_t index = psaps_find(tables, id);

	for(int i = 1; i < CHOICE_MAX_CHAIN && index != NO_INDEX
				   && (index = psaps_at(tables, index)->backup) != NO_INDEX;
			i++) {
		target_text_t to = choice_target(tables, index);
		if(psap_state_of(&to) == PSAP_UP)
			add_listed(call, tables, index);
	}
}

/* A server that names a PSAP does not know that it has failed. */
static void defer_failed(call_t *call, const snapshot_t *tables)
{
	hop_t *failed = NULL, **failed_end = &failed, **link = &call->hops, *hop;

	while((hop = *link)) {
		if(!hop->is_listed || hop->started
				|| psap_state_of(&hop->to) != PSAP_FAILED) {
			link = &hop->next;
			continue;
		}
		*link = hop->next;
		hop->next = NULL;
		*failed_end = hop;
		failed_end = &hop->next;
	}
	for(hop = failed; hop && !urn_is_test(&call->emergency.urn);
			hop = hop->next)
		add_live_backups(call, tables, hop->to.id);
	while(*link)
		link = &(*link)->next;
	*link = failed;
}

void choice_add_hops(sip_msg_t *msg, call_t *call)
{
	live_tables_t live = live_acquire();
	choice_t choice;

	defer_failed(call, live.tables);
	if(choice_for_message(msg, live.tables, &call->emergency.urn, &choice)
			&& !call->hops)
		choice_set_source(call, choice.source, choice.row);
	for(size_t i = 0; i < choice.count; i++)
		add_listed(call, live.tables, choice.psap[i]);
	live_release(live);
}

/* A PSAP that the tables know is reached, and kept out of service, as they say.
 * Any other goes the way of the one that named it. */
hop_t *choice_add_named(call_t *call, hop_t *after, span_t uri, span_t contact)
{
	target_text_t to = {.id = uri,
			.uri = uri,
			.bgcf = after && after->to.bgcf.len ? after->to.bgcf
												: span_of(params.bgcf),
			.ibcf = after ? after->to.ibcf : SPAN_NONE};
	live_tables_t live = live_acquire();
	uint32_t index = psaps_find_uri(live.tables, uri);
	hop_t *hop = NULL;
	uri_t parts;

	if(index != NO_INDEX)
		to = choice_target(live.tables, index);
	to.lrf_contact = contact;
	if(uri_is_routable(uri, &parts) && (parts.scheme != URI_TEL || to.bgcf.len)
			&& !call_has_hop(call, to.uri) && !psap_state_is_down(to.id)
			&& (hop = call_add_hop(call, after, &to)))
		hop->is_listed = index != NO_INDEX;
	live_release(live);
	if(hop)
		next_hop_expect(target_next_hop(&hop->to));
	return hop;
}

size_t choice_add_contacts(
		call_t *call, sip_msg_t *response, hop_t *after, size_t max)
{
	static char buffer[MESSAGE_MAX];
	text_t list = TEXT_ON(buffer);
	span_t uris[CONTACT_MAX_RANKED];
	size_t count = contact_rank(
				   message_header_list(response, "Contact", &list), uris),
		   added = 0;

	for(size_t i = 0; i < count && added < max; i++) {
		hop_t *hop = choice_add_named(call, after, uri_without_headers(uris[i]),
				after ? SPAN_NONE : uris[i]);
		added += hop != NULL;
		after = hop && after ? hop : after;
	}
	return added;
}

void choice_report(sip_msg_t *msg, const call_t *call)
{
	const access_t *access = facts_access(msg);
	const char *fault, *psap = call->hops->to.id.s;
	bool absent = !location_is_known(choice_location(msg, &fault))
				  && !access->cell_rank && !access->id_rank;

	stats_count_routed(call->source);
	if(fault) {
		stats_count(STAT_location_broken);
		LOG_LIMITED(LOG_LOCATION, LM_WARN,
				"call %s: its location is unusable: %s; routed to %s by %s\n",
				PRINTABLE(message_call_id(msg)), fault, psap,
				source_names[call->source]);
	} else if(call->source == SOURCE_DEFAULT) {
		if(absent)
			stats_count(STAT_location_absent);
		LOG_LIMITED(LOG_LOCATION, LM_WARN,
				"call %s: %s; routed to the default, %s\n",
				PRINTABLE(message_call_id(msg)),
				absent ? "it has no location" : "no table covers its location",
				psap);
	}
}
