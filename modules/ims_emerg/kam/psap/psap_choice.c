/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_choice.h"

#include "../../sip/contact.h"
#include "../call/call_location.h"
#include "../hops/next_hop.h"
#include "../message/facts.h"
#include "../runtime/events.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../state/live_tables.h"
#include "psap_state.h"
#include "steering.h"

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
			.ibcf = string_at(tables, psap->ibcf),
			.request_uri = string_at(tables, psap->templates.request_uri),
			.headers = string_at(tables, psap->templates.headers)};
}

/* A P-CSCF or a gateway has the tables for their numbers, and may have no way
 * to the PSAPs. */
bool choice_is_made_here(void)
{
	return !(*params.ecscf_set || *params.core || *params.pcscf)
		   || stats_value(STAT_routed);
}

void choice_keep_hops(void)
{
	live_tables_t live;

	if(!choice_is_made_here())
		return;
	next_hop_keep(span_of(params.bgcf));
	live = live_acquire();
	for(uint32_t i = 0; i < psaps_count(live.tables); i++) {
		target_text_t to = choice_target(live.tables, i);
		next_hop_keep(target_next_hop(&to));
	}
	live_release(live);
}

void choice_write_psaps_at(text_t *out, span_t endpoint)
{
	live_tables_t live = live_acquire();

	for(uint32_t i = 0; choice_is_made_here() && i < psaps_count(live.tables);
			i++) {
		target_text_t to = choice_target(live.tables, i);
		if(next_hop_leads_to(target_next_hop(&to), endpoint))
			text_printf(out, "%s%.*s", out->len ? "," : "", SPAN_FMT(to.id));
	}
	live_release(live);
}

static psap_health_t health_of(const snapshot_t *tables, uint32_t index)
{
	target_text_t to = choice_target(tables, index);
	psap_health_t health = psap_state_of(&to);
	uint32_t max_calls = psaps_at(tables, index)->form.max_calls;

	if(health != PSAP_DOWN && steering_is_deferred(to.id))
		return PSAP_DEFERRED;
	return health == PSAP_UP && max_calls
						   && open_calls_at_psap(to.id) >= max_calls
				   ? PSAP_FULL
				   : health;
}

static bool choose(const snapshot_t *tables, const question_t *question,
		choice_t *choice, psap_health_t health[CHOICE_MAX])
{
	if(!choose_psaps(tables, question, choice))
		return false;
	for(size_t i = 0; i < choice->count; i++)
		health[i] = health_of(tables, choice->psap[i]);
	failover_order(choice, health);
	if(choice->tier[0] == TIER_SCRIPT) {
		choice->source = SOURCE_SCRIPT;
		span_copy(SPAN("ecscf_add_psap"), choice->row, sizeof(choice->row));
	}
	return true;
}

bool choice_for_question(
		const snapshot_t *tables, const question_t *question, choice_t *choice)
{
	return choose(tables, question, choice, (psap_health_t[CHOICE_MAX]){0});
}

static question_t question_of(
		sip_msg_t *msg, const snapshot_t *tables, const urn_t *urn)
{
	question_t question = {.urn = urn,
			.location = call_location(msg, NULL),
			.access = facts_access(msg),
			.precise_radius = params.precise_radius};

	steering_complete(&question, tables);
	return question;
}

bool choice_for_message(sip_msg_t *msg, const snapshot_t *tables,
		const urn_t *urn, choice_t *choice)
{
	question_t question = question_of(msg, tables, urn);

	return choice_for_question(tables, &question, choice);
}

/* One that the call has already keeps the better of its tiers. */
static void add_listed(call_t *call, const snapshot_t *tables, uint32_t index,
		tier_t tier, psap_health_t health)
{
	target_text_t to = choice_target(tables, index);
	attempt_t *attempt = call->attempts;

	while(attempt && !span_equals(attempt->to.id, to.id))
		attempt = attempt->next;
	if(attempt ? attempt->tier <= tier
			   : !(attempt = call_add_attempt(call, NULL, &to)))
		return;
	attempt->is_listed = true;
	attempt->form = psaps_at(tables, index)->form;
	attempt->tier = tier;
	attempt->health = health;
}

/* A server that names a PSAP does not know that it has failed, or is full. */
static void review_named(
		call_t *call, const snapshot_t *tables, attempt_t *attempt)
{
	uint32_t index = attempt->is_listed && !attempt->started
							 ? psaps_find(tables, attempt->to.id)
							 : NO_INDEX;

	if(index == NO_INDEX
			|| (attempt->health = health_of(tables, index)) == PSAP_UP
			|| urn_is_test(&call->emergency.urn))
		return;
	for(int i = 1; i < CHOICE_MAX_CHAIN
				   && (index = psaps_at(tables, index)->backup) != NO_INDEX;
			i++) {
		psap_health_t health = health_of(tables, index);
		if(health < attempt->health)
			add_listed(call, tables, index, attempt->tier, health);
	}
}

void choice_add_attempts(sip_msg_t *msg, call_t *call)
{
	live_tables_t live = live_acquire();
	question_t question = question_of(msg, live.tables, &call->emergency.urn);
	psap_health_t health[CHOICE_MAX] = {0};
	choice_t choice;

	for(attempt_t *attempt = call->attempts; attempt; attempt = attempt->next)
		review_named(call, live.tables, attempt);
	if(choose(live.tables, &question, &choice, health)) {
		if(!call->attempts || choice.tier[0] < call->attempts->tier)
			choice_set_source(call, choice.source, choice.row);
		span_copy(string_at(live.tables, choice.code), call->code,
				sizeof(call->code));
	}
	for(size_t i = 0; i < choice.count; i++)

		add_listed(
				call, live.tables, choice.psap[i], choice.tier[i], health[i]);
	attempt_sort(&call->attempts);
	live_release(live);
}

/* A PSAP that the tables know is reached, and kept out of service, as they say.
 * Any other goes the way of the one that named it. */
attempt_t *choice_add_named(
		call_t *call, attempt_t *after, span_t uri, span_t contact)
{
	target_text_t to = {.id = uri,
			.uri = uri,
			.bgcf = after && after->to.bgcf.len ? after->to.bgcf
												: span_of(params.bgcf),
			.ibcf = after ? after->to.ibcf : SPAN_NONE,
			.request_uri = after && after->to.request_uri.len ? uri : SPAN_NONE,
			.headers = after ? after->to.headers : SPAN_NONE};
	live_tables_t live = live_acquire();
	uint32_t index = psaps_find_uri(live.tables, uri);
	attempt_t *attempt = NULL;
	uri_t parts;

	if(index != NO_INDEX)
		to = choice_target(live.tables, index);
	to.lrf_contact = contact;
	if(uri_is_routable(uri, &parts) && (parts.scheme != URI_TEL || to.bgcf.len)
			&& !call_has_attempt(call, to.uri) && !psap_state_is_down(to.id)
			&& (attempt = call_add_attempt(call, after, &to))) {
		attempt->is_listed = index != NO_INDEX;
		attempt->tier = TIER_SERVER;
		if(attempt->is_listed || after)
			attempt->form = attempt->is_listed
									? psaps_at(live.tables, index)->form
									: after->form;
	}
	live_release(live);
	if(attempt)
		next_hop_expect(target_next_hop(&attempt->to));
	return attempt;
}

size_t choice_add_contacts(
		call_t *call, sip_msg_t *response, attempt_t *after, size_t max)
{
	static char buffer[MESSAGE_MAX];
	text_t list = TEXT_ON(buffer);
	span_t uris[CONTACT_MAX_RANKED];
	size_t count = contact_rank(
				   message_header_list(response, "Contact", &list), uris),
		   added = 0;

	for(size_t i = 0; i < count && added < max; i++) {
		attempt_t *attempt = choice_add_named(call, after,
				uri_without_headers(uris[i]), after ? SPAN_NONE : uris[i]);
		added += attempt != NULL;
		after = attempt && after ? attempt : after;
	}
	return added;
}

void choice_report(sip_msg_t *msg, const call_t *call)
{
	const access_t *access = facts_access(msg);
	const char *fault, *psap = call->attempts->to.id.s;
	bool absent = !location_is_known(call_location(msg, &fault))
				  && !access->cell_rank && !access->id_rank;

	/* That is where a test call should go, and no sign of trouble. */
	if(call->source == SOURCE_DEFAULT && urn_is_test(&call->emergency.urn)
			&& !fault)
		return;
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

void choice_note_attempt(sip_msg_t *msg, call_t *call, const attempt_t *attempt)
{
	event_t event = {.service = span_of(call->emergency.urn.text)};

	if((attempt
			   && (call->went_to_default
					   || attempt->tier < TIER_SERVER_DEFAULT))
			|| call->is_retransmission || urn_is_test(&call->emergency.urn))
		return;
	event.call_id = message_call_id(msg);
	if(!attempt) {
		events_raise(EVENT_NO_PSAP, &event);
		return;
	}
	call->went_to_default = true;
	event.psap = attempt->to.id;
	event.cause =
			span_of(call->source == SOURCE_DEFAULT
									|| attempt->tier == TIER_SERVER_DEFAULT
							? "no location that the tables cover"
							: "its own PSAPs are out of reach");
	events_raise(EVENT_DEFAULT_PSAP, &event);
}
