/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "body_parts.h"

#include "../../rules/body_filter.h"
#include "facts.h"

static bool is_of_type(const part_t *part, span_t media_type)
{
	return span_equals_ignoring_case(field_head(part->type), media_type);
}

static bool has_only(const parts_t *parts, span_t media_type)
{
	for(size_t i = 0; i < parts->count; i++)
		if(!is_of_type(&parts->part[i], media_type))
			return false;
	return !parts->truncated;
}

static bool remove_whole_body(sip_msg_t *msg)
{
	static const char *const names[] = {
			"Content-Type", "Content-Disposition", "Content-ID"};

	if(!message_splice(msg, message_body(msg), SPAN_NONE))
		return false;
	for(size_t i = 0; i < COUNT_OF(names); i++)
		if(!message_remove(msg, names[i]))
			return false;
	return true;
}

static bool remove_type(sip_msg_t *msg, span_t media_type)
{
	const parts_t *parts = facts_parts(msg);
	bool removed = true;

	if(has_only(parts, media_type))
		return !parts->count || remove_whole_body(msg);
	for(size_t i = 0; i < parts->count; i++) {
		if(!is_of_type(&parts->part[i], media_type))
			continue;
		if(!message_splice(msg, parts->part[i].whole, SPAN_NONE))
			removed = false;
	}
	return removed;
}

/* The headers that describe the body move with it into its part. */
static void move_content_headers(sip_msg_t *msg, text_t *lines)
{
	static const char *const names[] = {"Content-Disposition", "Content-ID",
			"Content-Encoding", "Content-Language"};

	for(size_t i = 0; i < COUNT_OF(names); i++) {
		for_each_header(header, msg, names[i]) {
			text_printf(lines, "%s: %.*s\r\n", names[i],
					SPAN_FMT(header_value(header)));
			message_remove_header(msg, header);
		}
	}
}

/* Makes the part the body of a message that has no other. */
static bool put_alone(sip_msg_t *msg, const part_t *part)
{
	static char buffer[MESSAGE_MAX];
	text_t id = TEXT_ON(buffer);
	span_t body = message_body(msg);
	span_t disposition = part_header(part, "Content-Disposition");

	if(part->id.len)
		text_printf(&id, "<%.*s>", SPAN_FMT(part->id));
	if(!message_set(msg, "Content-Type", part->type))
		return false;
	if(!message_add(msg, "Content-ID", text_span(&id)))
		return false;
	if(!message_set(msg, "Content-Disposition", disposition))
		return false;
	return message_splice(msg, span_skip(body, body.len), part->content);
}

/* Turns a plain body into the first part of a multipart. `edit` is left with
 * the text that adds `part` after it. */
static bool wrap_body(
		sip_msg_t *msg, const part_t *part, multipart_edit_t *edit)
{
	static char buffer[MESSAGE_MAX];
	text_t headers = TEXT_ON(buffer);
	part_t old = {message_header(msg, "Content-Type"), SPAN_NONE,
			message_body(msg), SPAN_NONE, SPAN_NONE};

	move_content_headers(msg, &headers);
	old.headers = text_span(&headers);
	multipart_plan_wrapping(&old, part, edit);
	if(edit->before.overflow || edit->after.overflow)
		return false;
	if(!message_set(msg, "Content-Type", text_span(&edit->type)))
		return false;
	return message_splice(
			msg, (span_t){old.content.s, 0}, text_span(&edit->before));
}

bool body_put(sip_msg_t *msg, const part_t *part)
{
	static char buffers[3][MESSAGE_MAX];
	multipart_edit_t edit = {TEXT_ON(buffers[0]), TEXT_ON(buffers[1]),
			TEXT_ON(buffers[2]), NULL};
	span_t type = message_header(msg, "Content-Type");

	if(!get_body(msg) || !remove_type(msg, part->type))
		return false;
	if(has_only(facts_parts(msg), part->type))
		return put_alone(msg, part);
	if(!multipart_plan_insertion(type, message_body(msg), part, &edit)
			&& !wrap_body(msg, part, &edit))
		return false;
	if(edit.after.overflow)
		return false;
	return message_splice(msg, (span_t){edit.at, 0}, text_span(&edit.after));
}

bool body_read_3gpp(sip_msg_t *msg, ims3gpp_t *body)
{
	const part_t *part = multipart_find(facts_parts(msg), IMS3GPP_TYPE);

	return part && ims3gpp_parse(part->content, body);
}

bool body_remove_3gpp(sip_msg_t *msg)
{
	return message_body(msg).len
		   && multipart_find(facts_parts(msg), IMS3GPP_TYPE)
		   && remove_type(msg, SPAN(IMS3GPP_TYPE));
}

static bool put_3gpp(sip_msg_t *msg, const ims3gpp_t *body)
{
	char buffer[IMS3GPP_BODY_MAX];
	text_t xml = TEXT_ON(buffer);

	if(!ims3gpp_write(body, &xml))
		return false;
	return body_put(msg, &(part_t){SPAN(IMS3GPP_TYPE), SPAN_NONE,
								 text_span(&xml), SPAN_NONE, SPAN_NONE});
}

bool body_put_service_info(sip_msg_t *msg, span_t text)
{
	ims3gpp_t body = {.type = ""};

	text_printable(text, body.service_info, sizeof(body.service_info));
	return put_3gpp(msg, &body);
}

bool body_put_alternative(sip_msg_t *msg, span_t reason, span_t mode)
{
	ims3gpp_t body;

	return ims3gpp_set_alternative(&body, reason, mode) && put_3gpp(msg, &body);
}

void body_parse_parts(sip_msg_t *msg, parts_t *parts)
{
	multipart_parse(message_header(msg, "Content-Type"), SPAN_NONE,
			message_body(msg), parts);
}

span_t body_sdp(sip_msg_t *msg)
{
	parts_t parts;

	body_parse_parts(msg, &parts);
	return body_filter_sdp(&parts);
}

bool body_may_hold_sdp(sip_msg_t *msg)
{
	const part_t *part;
	parts_t parts;

	body_parse_parts(msg, &parts);
	part = multipart_find(&parts, "application/sdp");
	if(part)
		return part->content.len > 0;
	return parts.count && span_starts(parts.part[0].type, "multipart/");
}
