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

/* A P-CSCF or a gateway loads the tables for their numbers, and may have no way
 * to the PSAPs. It counts only once it has routed a call by them. */
bool choice_is_made_here(void)
{
	bool is_at_edge = *params.ecscf_set || *params.core || *params.pcscf;

	return !is_at_edge || stats_value(STAT_routed) > 0;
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
	live_tables_t live;

	if(!choice_is_made_here())
		return;
	live = live_acquire();
	for(uint32_t i = 0; i < psaps_count(live.tables); i++) {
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

	if(health < PSAP_DEFERRED && steering_is_deferred(to.id))
		return PSAP_DEFERRED;
	if(health == PSAP_UP && max_calls && open_calls_at_psap(to.id) >= max_calls)
		return PSAP_FULL;
	return health;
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

/* Adds an attempt at a PSAP of the tables. If the call has one already, that
 * keeps the better of the two tiers. */
static void add_listed(call_t *call, const snapshot_t *tables, uint32_t index,
		tier_t tier, psap_health_t health)
{
	target_text_t to = choice_target(tables, index);
	attempt_t *attempt = call->attempts;

	while(attempt && !span_equals(attempt->to.id, to.id))
		attempt = attempt->next;
	if(!attempt) {
		attempt = call_add_attempt(call, NULL, &to);
		if(!attempt)
			return;
		attempt->tier = tier;
	}
	if(tier >= TIER_DEFAULT)
		attempt->is_default = true;
	if(attempt->tier < tier)
		return;
	attempt->is_listed = true;
	attempt->form = psaps_at(tables, index)->form;
	attempt->tier = tier;
	attempt->health = health;
}

/* A server that names a PSAP does not know that it has failed, or is full. Its
 * backups that are in better health are then added in the same tier, and so
 * come first. */
static void review_named(
		call_t *call, const snapshot_t *tables, attempt_t *attempt)
{
	uint32_t index;

	if(!attempt->is_listed || attempt->started)
		return;
	index = psaps_find(tables, attempt->to.id);
	if(index == NO_INDEX)
		return;
	attempt->health = health_of(tables, index);
	if(attempt->health == PSAP_UP || call_is_test(call))
		return;
	for(int i = 1; i < CHOICE_MAX_CHAIN; i++) {
		psap_health_t health;

		index = psaps_at(tables, index)->backup;
		if(index == NO_INDEX)
			return;
		health = health_of(tables, index);
		if(health < attempt->health)
			add_listed(call, tables, index, attempt->tier, health);
	}
}

static void log_order(sip_msg_t *msg, const call_t *call)
{
	int place = 1;

	if(!call->attempts) {
		CALL_DBG(msg, "no PSAP serves %s here", call->emergency.urn.text);
		return;
	}
	CALL_DBG(msg, "routed by %s, row \"%s\"", source_names[call->source],
			call->row);
	for(const attempt_t *each = call->attempts; each;
			each = each->next, place++)
		CALL_DBG(msg, "choice %d is %s, which is %s", place,
				PRINTABLE(each->to.id), psap_state_names[each->health]);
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
	log_order(msg, call);
}

/* A PSAP that the tables do not know is reached in the way of the one that
 * redirected to it, if any. */
static target_text_t unlisted_target(span_t uri, const attempt_t *redirector)
{
	target_text_t to = {.id = uri,
			.uri = uri,
			.bgcf = span_of(params.bgcf),
			.ibcf = SPAN_NONE,
			.request_uri = SPAN_NONE,
			.headers = SPAN_NONE};

	if(!redirector)
		return to;
	if(redirector->to.bgcf.len)
		to.bgcf = redirector->to.bgcf;
	if(redirector->to.request_uri.len)
		to.request_uri = uri;
	to.ibcf = redirector->to.ibcf;
	to.headers = redirector->to.headers;
	return to;
}

/* Why a PSAP that a server has named is of no use; NULL if it is of use. */
static const char *objection_to(
		const call_t *call, span_t uri, const target_text_t *to)
{
	uri_t parts;

	if(!uri_is_routable(uri, &parts))
		return "no call can be sent to such a URI";
	if(parts.scheme == URI_TEL && !to->bgcf.len)
		return "a tel: URI needs a BGCF";
	if(call_has_attempt(call, to->uri))
		return "the call has it already";
	if(psap_state_is_down(to->id))
		return "it is out of service";
	return NULL;
}

attempt_t *choice_add_named(call_t *call, sip_msg_t *msg, attempt_t *after,
		span_t uri, span_t contact)
{
	live_tables_t live = live_acquire();
	uint32_t index = psaps_find_uri(live.tables, uri);
	bool is_listed = index != NO_INDEX;
	target_text_t to = is_listed ? choice_target(live.tables, index)
								 : unlisted_target(uri, after);
	const char *objection = objection_to(call, uri, &to);
	attempt_t *attempt = NULL;

	to.lrf_contact = contact;
	CALL_DBG(msg, "a server names %s: %s", PRINTABLE(uri),
			objection ? objection : "it is added");
	if(!objection)
		attempt = call_add_attempt(call, after, &to);
	if(attempt) {
		attempt->is_listed = is_listed;
		attempt->tier = TIER_SERVER;
		if(is_listed)
			attempt->form = psaps_at(live.tables, index)->form;
		else if(after)
			attempt->form = after->form;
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
	size_t count =
			contact_rank(message_header_list(response, "Contact", &list), uris);
	bool is_from_lrf = after == NULL;
	size_t added = 0;

	for(size_t i = 0; i < count && added < max; i++) {
		attempt_t *attempt = choice_add_named(call, response, after,
				uri_without_headers(uris[i]),
				is_from_lrf ? uris[i] : SPAN_NONE);

		if(!attempt)
			continue;
		added++;
		if(!is_from_lrf)
			after = attempt;
	}
	return added;
}

void choice_report(sip_msg_t *msg, const call_t *call)
{
	const access_t *access = facts_access(msg);
	const char *fault, *psap = call->attempts->to.id.s;
	bool absent = !location_is_known(call_location(msg, &fault))
				  && !access->cell_rank && !access->id_rank;

	/* A test call that goes to the default is no sign of trouble. */
	if(call->source == SOURCE_DEFAULT && call_is_test(call) && !fault)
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
	event_t event = {.call_id = message_call_id(msg),
			.service = span_of(call->emergency.urn.text)};

	if(call->is_retransmission || call_is_test(call))
		return;
	if(!attempt) {
		events_raise(EVENT_NO_PSAP, &event);
		return;
	}
	if(call->went_to_default || attempt->tier < TIER_SERVER_DEFAULT)
		return;
	call->went_to_default = true;
	event.psap = attempt->to.id;
	if(call->source == SOURCE_DEFAULT || attempt->tier == TIER_SERVER_DEFAULT)
		event.cause = SPAN("no location that the tables cover");
	else
		event.cause = SPAN("its own PSAPs are out of reach");
	events_raise(EVENT_DEFAULT_PSAP, &event);
}
