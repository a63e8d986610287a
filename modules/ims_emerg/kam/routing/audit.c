/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit.h"

#include <fcntl.h>

#include "../base/facts.h"
#include "../base/params.h"
#include "call_location.h"
#include "location_record.h"
#include "psap_choice.h"

span_t audit_caller(sip_msg_t *msg)
{
	span_t asserted = message_header(msg, "P-Asserted-Identity"), first;

	return field_uri(field_next(&asserted, ',', &first)
							 ? first
							 : message_header(msg, "From"),
			NULL);
}

void audit_begin(audit_t *audit, sip_msg_t *msg)
{
	text_printable(
			message_call_id(msg), audit->call_id, sizeof(audit->call_id));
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
	location_record_write(
			&personal, call_location(msg, NULL), facts_access(msg));
	if(audit->personal)
		shm_free(audit->personal);
	audit->personal =
			personal.len && !personal.overflow ? shm_char_dup(buffer) : NULL;
}

static void write_attempt(text_t *line, const hop_t *hop)
{
	static const char *const outcomes[] = {[HOP_OPEN] = "abandoned",
			[HOP_SILENT] = "timeout",
			[HOP_UNREACHABLE] = "unreachable",
			[HOP_FAILED] = "failed"};
	char buffer[16];
	text_t result = TEXT_ON(buffer);

	if(hop->outcome == HOP_ANSWERED)
		text_printf(&result, "%d", hop->status);
	else
		text_put(&result, outcomes[hop->outcome]);
	json_write_open(line, NULL, "{");
	json_write_text(line, hop->is_lookup ? "asked" : "psap", hop->to.id);
	json_write_text(line, "result", text_span(&result));
	if(hop->delay >= 0)
		json_write_number(line, "delay_ms", hop->delay);
	text_put(line, "}");
}

static void write_attempts(text_t *line, const char *name, const hop_t *hop)
{
	json_write_open(line, name, "[");
	for(; hop; hop = hop->next)
		if(hop->started)
			write_attempt(line, hop);
	text_put(line, "]");
}

static void write_line(text_t *line, const audit_t *audit, const call_t *call)
{
	char buffer[64];
	text_t time = TEXT_ON(buffer);
	struct tm utc;

	gmtime_r(&audit->time.tv_sec, &utc);
	text_printf(&time, "%d-%02d-%02dT%02d:%02d:%02d.%03ldZ", utc.tm_year + 1900,
			utc.tm_mon + 1, utc.tm_mday, utc.tm_hour, utc.tm_min, utc.tm_sec,
			audit->time.tv_nsec / 1000000);
	json_write_open(line, NULL, "{");
	json_write_text(line, "time", text_span(&time));
	json_write_text(line, "call_id", span_of(audit->call_id));
	json_write_text(line, "icid", span_of(call->icid));
	json_write_text(line, "service", span_of(call->emergency.urn.text));
	if(call->hops)
		json_write_text(line, "source", span_of(source_names[call->source]));
	json_write_text(line, "row", span_of(call->row));
	if(call->lookups)
		write_attempts(line, "lookups", call->lookups);
	write_attempts(line, "attempts", call->hops);
	json_write_number(line, "status", call->status);
	if(audit->personal)
		text_printf(line, ",%s", audit->personal);
	text_put(line, "}\n");
}

/* Opened each time, so that rotating the file needs no signal. One write keeps
 * the workers' lines apart. */
static bool append_to_file(span_t line)
{
	char path[PATH_MAX];
	int fd = open(params_run_path(params.audit_file, path),
			O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0640);
	bool written = fd >= 0 && write(fd, line.s, line.len) == (ssize_t)line.len;

	if(!written)
		LM_ERR("cannot write to %s: %s\n", path, strerror(errno));
	if(fd >= 0)
		close(fd);
	return written;
}

/* With no buffer, later C libraries write a long line in pieces, between which
 * another process may write. */
void audit_init(void)
{
	char *buffer = log_stderr ? malloc(MESSAGE_MAX) : NULL;

	if(buffer)
		setvbuf(stderr, buffer, _IOLBF, MESSAGE_MAX);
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
	else if(!*params.audit_file || !append_to_file(text_span(&line)))
		LM_NOTICE("audit %s", buffer);
}
