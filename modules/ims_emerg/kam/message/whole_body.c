/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "whole_body.h"

#include "core/data_lump.h"
#include "core/msg_translator.h"

#include "../../sip/field.h"
#include "body_parts.h"
#include "facts.h"

static const char *const describing[] = {"Content-Disposition",
		"Content-Encoding", "Content-Transfer-Encoding", "Content-Language"};

/* Kamailio 6.1 marks the edits that it has applied, and leaves them out when it
 * sends the message. So it gets a copy of them here. NULL with no memory. */
static char *build_edited_body(sip_msg_t *msg, unsigned *len)
{
	struct lump *edits = msg->body_lumps, *copy = dup_lump_list(edits);
	struct dest_info nowhere = {0};
	char *built;
	int error = 0;

	if(!copy)
		return NULL;
	msg->body_lumps = copy;
	built = build_body(msg, len, &error, &nowhere);
	msg->body_lumps = edits;
	free_duped_lump_list(copy);
	return built;
}

static void write_edited_content(text_t *out, sip_msg_t *msg)
{
	unsigned len;
	char *built = msg->body_lumps ? build_edited_body(msg, &len) : NULL;

	if(!built) {
		text_add(out, message_body(msg));
		return;
	}
	text_add(out, (span_t){built, len});
	pkg_free(built);
}

static part_t edited_body(sip_msg_t *msg)
{
	static char buffers[2][MESSAGE_MAX];
	text_t content = TEXT_ON(buffers[0]), headers = TEXT_ON(buffers[1]);

	write_edited_content(&content, msg);
	for(size_t i = 0; i < COUNT_OF(describing); i++) {
		span_t value = message_header(msg, describing[i]);

		if(value.len)
			text_printf(
					&headers, "%s: %.*s\r\n", describing[i], SPAN_FMT(value));
	}
	return (part_t){message_edited_header(msg, "Content-Type"),
			field_uri(message_header(msg, "Content-ID"), NULL),
			text_span(&content), SPAN_NONE, text_span(&headers)};
}

static span_t sdp_of(const part_t *body)
{
	parts_t parts;

	multipart_parse(body->type, SPAN_NONE, body->content, &parts);
	return body_filter_sdp(&parts);
}

span_t body_edited_sdp(sip_msg_t *msg)
{
	part_t body = edited_body(msg);

	return sdp_of(&body);
}

/* The edits are emptied and not freed, since who owns their list differs from
 * one kind of route to the next. */
static void undo_edits(struct lump *edits)
{
	for(struct lump *place = edits; place; place = place->next) {
		place->len = 0;
		for(struct lump *lump = place->before; lump; lump = lump->before)
			lump->len = 0;
		for(struct lump *lump = place->after; lump; lump = lump->after)
			lump->len = 0;
	}
}

static bool splice_range(sip_msg_t *msg, const char *start, const char *end,
		const char *new_start, const char *new_end)
{
	if(start == end && new_start == new_end)
		return true;
	return message_splice(msg, (span_t){start, (size_t)(end - start)},
			(span_t){new_start, (size_t)(new_end - new_start)});
}

/* An SDP that the new content repeats is left in place, so that other modules
 * can still edit it. */
static bool replace_content(sip_msg_t *msg, span_t content)
{
	span_t old = message_body(msg), sdp = body_sdp(msg);
	const char *kept = sdp.len ? span_find(content, sdp) : NULL;
	const char *old_end = old.s + old.len;
	const char *end = content.s + content.len;

	undo_edits(msg->body_lumps);
	if(!kept)
		return splice_range(msg, old.s, old_end, content.s, end);
	return splice_range(msg, old.s, sdp.s, content.s, kept)
		   && splice_range(msg, sdp.s + sdp.len, old_end, kept + sdp.len, end);
}

/* Gives a header that describes the body this value, unless it has it. */
static bool describe(sip_msg_t *msg, const char *name, span_t value)
{
	if(!message_added_header(msg, name)
			&& span_equals(message_header(msg, name), value))
		return true;
	return message_replace(msg, name, value);
}

static bool replace(sip_msg_t *msg, part_t body)
{
	char buffer[1024];
	text_t id = TEXT_ON(buffer);

	if(!body.content.len)
		body = (part_t){SPAN_NONE, SPAN_NONE, SPAN_NONE, SPAN_NONE, SPAN_NONE};
	if(body.id.len)
		text_printf(&id, "<%.*s>", SPAN_FMT(body.id));
	if(!get_body(msg) || !replace_content(msg, body.content))
		return false;
	if(!describe(msg, "Content-Type", body.type))
		return false;
	if(!describe(msg, "Content-ID", text_span(&id)))
		return false;
	for(size_t i = 0; i < COUNT_OF(describing); i++)
		if(!describe(msg, describing[i], part_header(&body, describing[i])))
			return false;
	return true;
}

bool body_apply_filter(sip_msg_t *msg, const part_t *other, unsigned wishes)
{
	static char buffer[2 * MESSAGE_MAX];
	text_t filtered = TEXT_ON(buffer);
	part_t body = other ? *other : edited_body(msg);
	bool has_changed =
			body_filter(&body, facts_geolocation(msg), wishes, &filtered);

	if(!has_changed && !other)
		return true;
	return replace(msg, body);
}

bool body_append(sip_msg_t *msg, const part_t *part)
{
	static char buffers[3][2 * MESSAGE_MAX];
	multipart_edit_t edit = {TEXT_ON(buffers[0]), TEXT_ON(buffers[1]),
			TEXT_ON(buffers[2]), NULL};
	part_t body = edited_body(msg);
	span_t old = body.content;
	size_t at;

	if(!old.len)
		return replace(msg, *part);
	if(!multipart_plan_insertion(body.type, old, part, &edit)) {
		multipart_plan_wrapping(&body, part, &edit);
		body = (part_t){text_span(&edit.type), SPAN_NONE, SPAN_NONE, SPAN_NONE,
				SPAN_NONE};
	}
	at = (size_t)(edit.at - old.s);
	text_add(&edit.before, (span_t){old.s, at});
	text_add(&edit.before, text_span(&edit.after));
	text_add(&edit.before, span_skip(old, at));
	body.content = text_span(&edit.before);
	return !edit.before.overflow && replace(msg, body);
}

bool body_is_more_than_sdp(sip_msg_t *msg)
{
	span_t type = message_edited_header(msg, "Content-Type");

	if(span_starts(type, "multipart/"))
		return true;
	if(msg->REQ_METHOD != METHOD_INVITE || !type.len)
		return false;
	return !span_is(field_head(type), "application/sdp");
}
