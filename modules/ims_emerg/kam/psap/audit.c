/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit.h"

#include "../../body/xml.h"
#include "../call/call_location.h"
#include "../message/facts.h"
#include "../runtime/params.h"
#include "audit_log.h"
#include "location_record.h"
#include "psap_choice.h"

span_t audit_caller(sip_msg_t *msg)
{
	span_t asserted = message_header(msg, "P-Asserted-Identity"), first;

	if(field_next(&asserted, ',', &first))
		return field_uri(first, NULL);
	return field_uri(message_header(msg, "From"), NULL);
}

void audit_begin(audit_t *audit, sip_msg_t *msg)
{
	span_t call_id = message_call_id(msg);

	text_printable(call_id, audit->call_id, sizeof(audit->call_id));
	if(call_id.len >= sizeof(audit->call_id))
		audit->long_call_id =
				shm_char_dup(text_printable(call_id, (char[1024]){0}, 1024));
	clock_gettime(CLOCK_REALTIME, &audit->time);
	audit_note_location(audit, msg);
}

void audit_note_location(audit_t *audit, sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX / 2];
	text_t personal = TEXT_ON(buffer);

	if(!params.audit_personal)
		return;
	json_write_text(&personal, "caller", audit_caller(msg));
	location_record_write(&personal,
			location_record_of(call_location(msg, NULL), facts_access(msg)));
	if(audit->personal)
		shm_free(audit->personal);
	audit->personal = NULL;
	if(personal.len && !personal.overflow)
		audit->personal = shm_char_dup(buffer);
}

static void write_attempt(text_t *line, const attempt_t *attempt)
{
	char buffer[16];
	text_t result = TEXT_ON(buffer);

	if(attempt->outcome == ATTEMPT_ANSWERED)
		text_add_number(&result, (uint64_t)attempt->status);
	else
		text_put(&result, attempt_outcome_names[attempt->outcome]);
	json_write_open(line, NULL, "{");
	json_write_text(
			line, attempt->is_lookup ? "asked" : "psap", attempt->to.id);
	json_write_text(line, "result", text_span(&result));
	if(attempt->delay >= 0)
		json_write_number(line, "delay_ms", attempt->delay);
	text_put(line, "}");
}

static void write_attempts(
		text_t *line, const char *name, const attempt_t *attempt)
{
	json_write_open(line, name, "[");
	for(; attempt; attempt = attempt->next)
		if(attempt->started)
			write_attempt(line, attempt);
	text_put(line, "]");
}

/* As 2026-01-31T09:30:00.123Z. The whole seconds are formatted only when they
 * change. */
static void write_time(text_t *out, struct timespec time)
{
	static char formatted[XML_TIME_MAX];
	static time_t second;
	span_t rest;

	if(second != time.tv_sec) {
		second = time.tv_sec;
		xml_format_time(second, formatted);
	}
	rest = span_of(formatted);
	text_add(out, span_cut(&rest, "Z"));
	text_put(out, ".");
	text_add_digits(out, (uint64_t)time.tv_nsec / 1000000, 10, 3);
	text_put(out, "Z");
}

static void write_line(text_t *line, const audit_t *audit, const call_t *call)
{
	char buffer[64];
	text_t time = TEXT_ON(buffer);

	write_time(&time, audit->time);
	json_write_open(line, NULL, "{");
	json_write_text(line, "time", text_span(&time));
	json_write_text(line, "call_id",
			span_of(audit->long_call_id ? audit->long_call_id
										: audit->call_id));
	json_write_text(line, "icid", span_of(call->icid));
	json_write_text(line, "service", span_of(call->emergency.urn.text));
	if(call->attempts)
		json_write_text(line, "source", span_of(source_names[call->source]));
	json_write_text(line, "row", span_of(call->row));
	if(call->lookups)
		write_attempts(line, "lookups", call->lookups);
	write_attempts(line, "attempts", call->attempts);
	json_write_number(line, "status", call->status);
	if(audit->personal)
		text_printf(line, ",%s", audit->personal);
	text_put(line, "}\n");
}

void audit_write(const audit_t *audit, const call_t *call)
{
	static char buffer[MESSAGE_MAX];
	text_t line = TEXT_ON(buffer);

	if(!params.audit || call->is_retransmission)
		return;
	write_line(&line, audit, call);
	if(line.overflow)
		LM_ERR("call %s: its audit line is too long\n", audit->call_id);
	else
		audit_log_add(text_span(&line));
}

void audit_end(audit_t *audit, sr_xavp_sfree_f free_shared)
{
	if(audit->personal)
		free_shared(audit->personal);
	if(audit->long_call_id)
		free_shared(audit->long_call_id);
}
