/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit.h"

#include <fcntl.h>

#include "../facts.h"
#include "../params.h"
#include "../psap_choice.h"
#include "whereabouts.h"

span_t audit_caller(sip_msg_t *msg)
{
	span_t asserted = message_header(msg, "P-Asserted-Identity"), first;

	return field_uri(field_next(&asserted, ',', &first)
							 ? first
							 : message_header(msg, "From"),
			NULL);
}

void audit_begin(call_t *call, sip_msg_t *msg)
{
	text_printable(message_call_id(msg), call->call_id, sizeof(call->call_id));
	clock_gettime(CLOCK_REALTIME, &call->time);
	audit_note_location(call, msg);
}

void audit_note_location(call_t *call, sip_msg_t *msg)
{
	json_t *personal;
	char *text;

	if(!params.audit_personal)
		return;
	personal = json_object();
	record_set_text(personal, "caller", audit_caller(msg));
	whereabouts_set_location(personal, choice_location(msg, NULL));
	whereabouts_set_access(personal, facts_access(msg));
	if(call->personal)
		shm_free(call->personal);
	call->personal = (text = json_dumps(personal, RECORD_FORMAT))
							 ? shm_char_dup(text)
							 : NULL;
	free(text);
	json_decref(personal);
}

static json_t *attempt_of(const hop_t *hop)
{
	static const char *const outcomes[] = {[HOP_OPEN] = "abandoned",
			[HOP_SILENT] = "timeout",
			[HOP_UNREACHABLE] = "unreachable",
			[HOP_FAILED] = "failed"};
	json_t *attempt = json_object();
	char buffer[16];
	text_t result = TEXT_ON(buffer);

	if(hop->outcome == HOP_ANSWERED)
		text_printf(&result, "%d", hop->status);
	else
		text_put(&result, outcomes[hop->outcome]);
	record_set_text(attempt, hop->is_lookup ? "asked" : "psap", hop->to.id);
	record_set_text(attempt, "result", text_span(&result));
	if(hop->delay >= 0)
		json_object_set_new_nocheck(
				attempt, "delay_ms", json_integer(hop->delay));
	return attempt;
}

static json_t *attempts_of(const hop_t *hop)
{
	json_t *attempts = json_array();

	for(; hop; hop = hop->next)
		if(hop->started)
			json_array_append_new(attempts, attempt_of(hop));
	return attempts;
}

static json_t *line_of(const call_t *call)
{
	json_t *line = json_object();
	char buffer[64];
	text_t time = TEXT_ON(buffer);
	struct tm utc;

	gmtime_r(&call->time.tv_sec, &utc);
	time.len = strftime(buffer, sizeof(buffer), "%Y-%m-%dT%H:%M:%S", &utc);
	text_printf(&time, ".%03ldZ", call->time.tv_nsec / 1000000);
	record_set_text(line, "time", text_span(&time));
	record_set_text(line, "call_id", span_of(call->call_id));
	record_set_text(line, "icid", span_of(call->icid));
	record_set_text(line, "service", span_of(call->emergency.urn.text));
	if(call->hops)
		record_set_text(line, "source", span_of(source_names[call->source]));
	record_set_text(line, "row", span_of(call->row));
	if(call->lookups)
		json_object_set_new_nocheck(
				line, "lookups", attempts_of(call->lookups));
	json_object_set_new_nocheck(line, "attempts", attempts_of(call->hops));
	json_object_set_new_nocheck(line, "status", json_integer(call->status));
	if(call->personal)
		json_object_update_new(line, json_loads(call->personal, 0, NULL));
	return line;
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

void audit_write(const call_t *call)
{
	static char buffer[MESSAGE_MAX];
	json_t *line = params.audit ? line_of(call) : NULL;
	size_t len =
			line ? json_dumpb(line, buffer, sizeof(buffer) - 1, RECORD_FORMAT)
				 : 0;

	json_decref(line);
	if(!len || len >= sizeof(buffer))
		return;
	buffer[len] = '\n';
	if(!*params.audit_file || !append_to_file((span_t){buffer, len + 1}))
		LM_NOTICE("audit %.*s\n", (int)len, buffer);
}
