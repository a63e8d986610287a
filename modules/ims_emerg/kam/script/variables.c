/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "variables.h"

#include "core/pvapi.h"

#include "../../rules/identity.h"
#include "../call/call_location.h"
#include "../call/detection.h"
#include "../message/body_parts.h"
#include "../message/facts.h"
#include "../pcscf/caller.h"
#include "../pcscf/media.h"
#include "../pcscf/registrations.h"
#include "../pcscf/texts.h"
#include "../policy/pcrf.h"
#include "../psap/psap_choice.h"
#include "../runtime/params.h"
#include "../state/live_tables.h"
#include "../ue/domain_selection.h"

/* Each writes a name's value, or nothing for $null. */
typedef void getter_f(sip_msg_t *msg, int which, text_t *value);

enum
{
	URN,
	NUMBER,
	MARKED,
	TEST
};

static void get_emergency(sip_msg_t *msg, int which, text_t *value)
{
	const emergency_t *call =
			call_current() ? &call_current()->emergency : detection_of(msg);

	if(!call || !call->urn.text[0])
		return;
	if(which == URN || which == NUMBER)
		text_put(value, which == URN ? call->urn.text : call->number);
	else
		text_printf(value, "%d",
				which == MARKED ? call->marked : urn_is_test(&call->urn));
}

enum
{
	ROAMING,
	ACCESS,
	ACCESS_ID,
	ACCESS_COUNTRY
};

static void get_access(sip_msg_t *msg, int which, text_t *value)
{
	const access_t *access = facts_access(msg);

	if(which == ROAMING)
		text_printf(value, "%d", detection_is_roaming(msg));
	else
		text_put(value, which == ACCESS		 ? access->type
						: which == ACCESS_ID ? access->id
											 : access->country);
}

enum
{
	MCC,
	MNC,
	AREA,
	CELL
};

static void get_cell(sip_msg_t *msg, int which, text_t *value)
{
	const access_t *access = facts_access(msg);
	const cell_id_t *cell = &access->cell;

	if(!access->cell_rank)
		return;
	if(which == MCC || which == MNC)
		text_printf(value, "%0*u", which == MCC ? 3 : cell->mnc_digits,
				which == MCC ? cell->mcc : cell->mnc);
	else
		text_printf(value, "%llu",
				(unsigned long long)(which == AREA ? cell->area : cell->cell));
}

/* The script sees the location also where the caller forbids routing by it. */
static const location_t *location_of(sip_msg_t *msg)
{
	return facts_location_allowed(msg) ? call_location(msg, NULL)
									   : facts_location(msg, NULL);
}

enum
{
	SHAPE,
	LAT,
	LON,
	RADIUS
};

static void get_shape(sip_msg_t *msg, int which, text_t *value)
{
	const location_t *location = location_of(msg);
	const shape_t *shape = &location->shape;

	if(which == SHAPE)
		text_put(value, shape->kind == SHAPE_NONE && location->has_civic
								? "civic"
								: shape_names[shape->kind]);
	else if(shape->kind != SHAPE_NONE && which == RADIUS)
		text_printf(value, "%ld", lround(shape->radius));
	else if(shape->kind != SHAPE_NONE)
		text_add_decimal(
				value, which == LAT ? shape->centre.lat : shape->centre.lon);
}

static void get_civic(sip_msg_t *msg, int which, text_t *value)
{
	const location_t *location = location_of(msg);

	if(location->has_civic)
		text_put(value, location->civic.field[which]);
}

enum
{
	PSAP,
	PSAP_URI,
	SOURCE,
	ROW,
	CODE,
	COVERED
};

static void put_choice(text_t *value, int which, const char *psap,
		const char *uri, source_t source, const char *row, const char *code)
{
	const char *const texts[] = {[PSAP] = psap,
			[PSAP_URI] = uri,
			[SOURCE] = source_names[source],
			[ROW] = row,
			[CODE] = code,
			[COVERED] = source == SOURCE_DEFAULT ? "0" : "1"};

	text_put(value, texts[which]);
}

/* Before ecscf_route_psap() these say what the tables would choose. */
static void get_choice(sip_msg_t *msg, int which, text_t *value)
{
	const call_t *call = call_current();
	const emergency_t *emergency = detection_of(msg);
	choice_t choice;
	live_tables_t live;

	if(call && call->current && call->current->to.id.len
			&& !call_is_in_lookup(call)) {
		put_choice(value, which, call->current->to.id.s,
				call->current->to.uri.s, call->source, call->row, call->code);
		return;
	}
	live = live_acquire();
	if(emergency
			&& choice_for_message(msg, live.tables, &emergency->urn, &choice))
		put_choice(value, which, psaps_id(live.tables, choice.psap[0]),
				snapshot_string(live.tables,
						psaps_at(live.tables, choice.psap[0])->uri),
				choice.source, choice.row,
				snapshot_string(live.tables, choice.code));
	else if(which == COVERED)
		text_put(value, "0");
	live_release(live);
}

static void get_located(sip_msg_t *msg, int which, text_t *value)
{
	text_printf(value, "%d", location_is_usable(location_of(msg)));
}

static void get_caller(sip_msg_t *msg, int which, text_t *value)
{
	static char buffer[MESSAGE_MAX];
	text_t identities = TEXT_ON(buffer);

	text_add(value, identity_callback_number(
							message_header_list(
									msg, "P-Asserted-Identity", &identities),
							(char[DIAL_NUMBER_MAX]){0}));
}

static void get_icid(sip_msg_t *msg, int which, text_t *value)
{
	if(call_current())
		text_put(value, call_current()->icid);
}

static void get_reason(sip_msg_t *msg, int which, text_t *value)
{
	text_put(value, domain_380_reason());
}

enum
{
	REGISTERED,
	SOS_REGISTERED
};

static void get_registration(sip_msg_t *msg, int which, text_t *value)
{
	const caller_t *caller = caller_of(msg);

	text_printf(value, "%d",
			caller->emergency || (which == REGISTERED && caller->normal));
}

static void get_sos_only(sip_msg_t *msg, int which, text_t *value)
{
	text_printf(value, "%d", caller_is_for_emergency_only(msg));
}

static void get_sos_register(sip_msg_t *msg, int which, text_t *value)
{
	text_printf(value, "%d", registrations_is_for_emergency(msg));
}

static void get_no_memory(sip_msg_t *msg, int which, text_t *value)
{
	text_printf(value, "%d", message_failed_edits() > 0);
}

static void get_sos_text(sip_msg_t *msg, int which, text_t *value)
{
	text_printf(value, "%d", message_is_request(msg) && texts_may_pass(msg));
}

static void get_sdp(sip_msg_t *msg, int which, text_t *value)
{
	static const char *const names[] = {
			[SDP_NONE] = "", [SDP_OFFER] = "offer", [SDP_ANSWER] = "answer"};

	text_put(value, names[media_step(msg)]);
}

static void get_bearer(sip_msg_t *msg, int which, text_t *value)
{
	const pcrf_question_t *question = pcrf_question();

	if(question && question->outcome.verdict != RX_UNKNOWN)
		text_put(value, rx_verdict_names[question->outcome.verdict]);
}

/* `which` is the member's offset. */
static void get_3gpp(sip_msg_t *msg, int which, text_t *value)
{
	ims3gpp_t body;

	if(body_read_3gpp(msg, &body))
		text_put(value, (const char *)&body + which);
}

static void get_session_expires(sip_msg_t *msg, int which, text_t *value)
{
	uint64_t seconds;

	if(span_to_uint(
			   field_head(message_header(msg, "Session-Expires")), 10, &seconds)
			&& seconds > 0 && seconds <= INT_MAX / 2)
		text_printf(value, "%d", (int)seconds);
}

static const struct variable
{
	const char *name;
	getter_f *get;
	int which;
	bool is_integer;
} variables[] = {
		{"urn", get_emergency, URN, false},
		{"number", get_emergency, NUMBER, false},
		{"marked", get_emergency, MARKED, true},
		{"test", get_emergency, TEST, true},
		{"roaming", get_access, ROAMING, true},
		{"access", get_access, ACCESS, false},
		{"access_id", get_access, ACCESS_ID, false},
		{"access_country", get_access, ACCESS_COUNTRY, false},
		{"mcc", get_cell, MCC, false},
		{"mnc", get_cell, MNC, false},
		{"area", get_cell, AREA, false},
		{"cell", get_cell, CELL, false},
		{"shape", get_shape, SHAPE, false},
		{"lat", get_shape, LAT, false},
		{"lon", get_shape, LON, false},
		{"radius", get_shape, RADIUS, true},
		{"country", get_civic, CIVIC_COUNTRY, false},
		{"a1", get_civic, CIVIC_A1, false},
		{"a2", get_civic, CIVIC_A2, false},
		{"a3", get_civic, CIVIC_A3, false},
		{"pc", get_civic, CIVIC_PC, false},
		{"psap", get_choice, PSAP, false},
		{"psap_uri", get_choice, PSAP_URI, false},
		{"source", get_choice, SOURCE, false},
		{"row", get_choice, ROW, false},
		{"code", get_choice, CODE, false},
		{"located", get_located, 0, true},
		{"caller", get_caller, 0, false},
		{"icid", get_icid, 0, false},
		{"session_expires", get_session_expires, 0, true},
		{"reason", get_reason, 0, false},
		{"covered", get_choice, COVERED, true},
		{"registered", get_registration, REGISTERED, true},
		{"sos_registered", get_registration, SOS_REGISTERED, true},
		{"sos_only", get_sos_only, 0, true},
		{"sdp", get_sdp, 0, false},
		{"bearer", get_bearer, 0, false},
		{"sos_register", get_sos_register, 0, true},
		{"no_memory", get_no_memory, 0, true},
		{"sos_text", get_sos_text, 0, true},
		{"3gpp_type", get_3gpp, offsetof(ims3gpp_t, type), false},
		{"3gpp_reason", get_3gpp, offsetof(ims3gpp_t, reason), false},
		{"3gpp_action", get_3gpp, offsetof(ims3gpp_t, action), false},
		{"3gpp_info", get_3gpp, offsetof(ims3gpp_t, service_info), false},
};

int variables_parse_name(pv_spec_t *spec, str *name)
{
	for(size_t i = 0; i < COUNT_OF(variables); i++) {
		if(!span_is(span_of_str(*name), variables[i].name))
			continue;
		spec->pvp.pvn.type = PV_NAME_INTSTR;
		spec->pvp.pvn.u.isname.type = 0;
		spec->pvp.pvn.u.isname.name.n = (int)i;
		return 0;
	}
	LM_ERR("$emerg() has no name \"%.*s\"\n", name->len, name->s);
	return -1;
}

int variables_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *result)
{
	const struct variable *variable = &variables[param->pvn.u.isname.name.n];
	text_t value = text_on(pv_get_buffer(), (size_t)pv_get_buffer_size());
	uint64_t number;
	str text;

	variable->get(msg, variable->which, &value);
	if(!value.len)
		return pv_get_null(msg, param, result);
	if(variable->is_integer && span_to_uint(text_span(&value), 10, &number))
		return pv_get_uintval(msg, param, result, (unsigned)number);
	text = str_of_span(text_span(&value));
	return pv_get_strval(msg, param, result, &text);
}
