/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "message.h"

#include "core/data_lump.h"
#include "core/dset.h"
#include "core/parser/parse_content.h"
#include "core/parser/parse_cseq.h"
#include "core/parser/parse_to.h"
#include "core/socket_info.h"

#include "../runtime/params.h"

static bool has_name(const hdr_field_t *header, span_t name)
{
	static const struct
	{
		hdr_types_t type;
		const char *name;
	} compact[] = {{HDR_CALLID_T, "Call-ID"}, {HDR_CONTACT_T, "Contact"},
			{HDR_CONTENTTYPE_T, "Content-Type"}, {HDR_FROM_T, "From"},
			{HDR_TO_T, "To"}, {HDR_VIA_T, "Via"},
			{HDR_SUPPORTED_T, "Supported"}, {HDR_EVENT_T, "Event"},
			{HDR_SUBJECT_T, "Subject"},
			{HDR_SESSIONEXPIRES_T, "Session-Expires"}};
	span_t own;

	/* Length and first letter rule most headers out cheaply. */
	if(header->name.len > 1) {
		if((size_t)header->name.len < name.len)
			return false;
		if(char_lower(header->name.s[0]) != char_lower(name.s[0]))
			return false;
	}
	own = span_trim(span_of_str(header->name));
	for(size_t i = 0; own.len == 1 && i < COUNT_OF(compact); i++)
		if(header->type == compact[i].type)
			return span_is(name, compact[i].name);
	return span_equals_ignoring_case(own, name);
}

hdr_field_t *message_find_header(
		sip_msg_t *msg, hdr_field_t *after, span_t name)
{
	hdr_field_t *header;

	/* If a header is broken, those before it are still of use. */
	if(!(msg->parsed_flag & HDR_EOH_F) || !msg->eoh)
		parse_headers(msg, HDR_EOH_F, 0);
	header = after ? after->next : msg->headers;
	while(header && !has_name(header, name))
		header = header->next;
	return header;
}

span_t message_header_list(sip_msg_t *msg, const char *name, text_t *buffer)
{
	for_each_header(header, msg, name) {
		text_put(buffer, buffer->len ? "," : "");
		text_add(buffer, header_value(header));
	}
	return text_span(buffer);
}

span_t message_call_id(sip_msg_t *msg)
{
	return msg->callid ? header_value(msg->callid)
					   : message_header(msg, "Call-ID");
}

static bool has_parsed_to(sip_msg_t *msg)
{
	if(!msg->to && parse_headers(msg, HDR_TO_F, 0) != 0)
		return false;
	return msg->to && msg->to->parsed;
}

span_t message_tag(sip_msg_t *msg, const char *name)
{
	span_t header_params, tag = SPAN_NONE;

	/* The To tag says whether a request is in a dialog. It comes from
	 * Kamailio's parser, so that tm and the script agree with us. */
	if(strcmp(name, "To") == 0 && has_parsed_to(msg))
		return span_of_str(get_to(msg)->tag_value);
	field_uri(message_header(msg, name), &header_params);
	field_param(header_params, "tag", &tag);
	return tag;
}

span_t message_last_uri(sip_msg_t *msg, const char *name)
{
	span_t uri = SPAN_NONE, value;

	for_each_header(header, msg, name) {
		for(span_t list = header_value(header); field_next(&list, ',', &value);)
			uri = field_uri(value, NULL);
	}
	return uri_is_clean(uri) ? uri : SPAN_NONE;
}

long message_cseq(sip_msg_t *msg)
{
	uint64_t number;
	span_t value;

	if(msg->cseq && msg->cseq->parsed)
		value = span_of_str(get_cseq(msg)->number);
	else
		value = message_header(msg, "CSeq");
	if(!span_to_uint(span_cut(&value, " \t"), 10, &number))
		return 0;
	return number <= UINT32_MAX ? (long)number : 0;
}

span_t message_body(sip_msg_t *msg)
{
	const char *start = get_body(msg);
	span_t body = SPAN_NONE;

	if(start)
		body = (span_t){start, (size_t)(msg->buf + msg->len - start)};
	if(msg->content_length && (size_t)get_content_length(msg) < body.len)
		body.len = (size_t)get_content_length(msg);
	return body;
}

subnet_t message_source(const sip_msg_t *msg)
{
	return subnet_of_address(msg->rcv.src_ip.u.addr, msg->rcv.src_ip.len);
}

static bool is_from_own_socket(const sip_msg_t *msg)
{
	return msg->rcv.src_port == msg->rcv.dst_port
		   && ip_addr_cmp(&msg->rcv.src_ip, &msg->rcv.dst_ip);
}

bool message_is_trusted(sip_msg_t *msg)
{
	static struct ip_addr last_trusted;

	if(ip_addr_cmp(&msg->rcv.src_ip, &last_trusted))
		return true;
	if(!subnet_list_has(span_of(params.trusted), message_source(msg)))
		return is_from_own_socket(msg);
	last_trusted = msg->rcv.src_ip;
	return true;
}

void message_write_socket(text_t *out, const socket_info_t *socket)
{
	span_t host = span_of_str(socket->address_str);
	unsigned port = socket->port_no;

	if(socket->useinfo.name.len > 0) {
		host = span_of_str(socket->useinfo.name);
		if(socket->useinfo.port_no)
			port = socket->useinfo.port_no;
	}
	if(span_find(host, SPAN(":")) && host.s[0] != '[')
		text_printf(out, "[%.*s]:%u", SPAN_FMT(host), port);
	else
		text_printf(out, "%.*s:%u", SPAN_FMT(host), port);
}

static span_t uri_at(const socket_info_t *socket, char buffer[URI_MAX])
{
	text_t text = text_on(buffer, URI_MAX);

	if(*params.self_uri || !socket)
		return span_of(params.self_uri);
	text_put(&text, "sip:");
	message_write_socket(&text, socket);
	return text_span(&text);
}

span_t message_self_uri(const sip_msg_t *msg, char buffer[URI_MAX])
{
	return uri_at(msg->rcv.bind_address, buffer);
}

void message_write_contact(text_t *out, const sip_msg_t *msg)
{
	text_put(out, "sip:");
	message_write_socket(out, msg->rcv.bind_address);
	if(msg->rcv.proto == PROTO_TCP)
		text_put(out, ";transport=tcp");
	else if(msg->rcv.proto == PROTO_TLS)
		text_put(out, ";transport=tls");
}

span_t message_own_uri(char buffer[URI_MAX])
{
	return uri_at(get_first_socket(), buffer);
}

/* Takes over `text`, which is from pkg memory. */
static bool put_after(struct lump *place, char *text, size_t len)
{
	if(place && text
			&& insert_new_lump_after(place, text, (int)len, HDR_OTHER_T))
		return true;
	if(text)
		pkg_free(text);
	LM_ERR("no private memory to edit the message\n");
	return false;
}

static bool is_deleted(const struct lump *edits, int offset, int len)
{
	for(const struct lump *edit = edits; edit; edit = edit->next)
		if(edit->op == LUMP_DEL && edit->u.offset == offset && edit->len == len)
			return true;
	return false;
}

static unsigned failed_edits;

bool message_note_edit(bool is_done)
{
	failed_edits += !is_done;
	return is_done;
}

void message_forget_failed_edits(void)
{
	failed_edits = 0;
}

unsigned message_failed_edits(void)
{
	return failed_edits;
}

bool message_splice(sip_msg_t *msg, span_t old, span_t replacement)
{
	int offset = (int)(old.s - msg->buf), len = (int)old.len;
	struct lump *place;
	char *copy;

	/* Text that is deleted twice would count twice in Content-Length. */
	if(!replacement.len && is_deleted(msg->add_rm, offset, len))
		return true;
	if(!replacement.len && is_deleted(msg->body_lumps, offset, len))
		return true;
	if(len)
		place = del_lump(msg, offset, len, HDR_OTHER_T);
	else
		place = anchor_lump(msg, offset, 0, HDR_OTHER_T);
	if(!replacement.len)
		return message_note_edit(place != NULL);
	copy = pkg_malloc(replacement.len);
	if(copy)
		memcpy(copy, replacement.s, replacement.len);
	if(put_after(place, copy, replacement.len))
		return true;
	/* Half an edit would leave a message that nobody can parse. */
	if(place)
		place->len = 0;
	return message_note_edit(false);
}

bool message_remove_header(sip_msg_t *msg, hdr_field_t *header)
{
	return message_splice(
			msg, (span_t){header->name.s, (size_t)header->len}, SPAN_NONE);
}

bool message_remove(sip_msg_t *msg, const char *name)
{
	bool removed = true;

	for_each_header(header, msg, name) {
		if(!message_remove_header(msg, header))
			removed = false;
	}
	return removed;
}

/* Adds a header above `below`, or with NULL after the last header. */
static bool add_above(sip_msg_t *msg, const hdr_field_t *below,
		const char *name, span_t value)
{
	size_t size = strlen(name) + value.len + sizeof(": \r\n");
	struct lump *place;
	const char *at;
	char *line;

	if(!value.len)
		return true;
	if(!get_body(msg))
		return false;
	line = pkg_malloc(size);
	if(line) {
		text_t text = text_on(line, size);

		text_put(&text, name);
		text_put(&text, ": ");
		text_add(&text, value);
		text_put(&text, "\r\n");
	}
	at = below ? below->name.s : msg->unparsed;
	place = anchor_lump(msg, (int)(at - msg->buf), 0, HDR_OTHER_T);
	return message_note_edit(put_after(place, line, size - 1));
}

bool message_add(sip_msg_t *msg, const char *name, span_t value)
{
	return add_above(msg, NULL, name, value);
}

bool message_prepend(sip_msg_t *msg, const char *name, span_t value)
{
	return add_above(msg, message_next_header(msg, NULL, name), name, value);
}

span_t message_edit_text(const struct lump *edit)
{
	if(!edit || edit->op != LUMP_ADD)
		return SPAN_NONE;
	return (span_t){edit->u.value, (size_t)edit->len};
}

bool message_edit_adds_header(const struct lump *edit, const char *name)
{
	span_t line = message_edit_text(edit);

	return span_eat(&line, name) && span_starts(line, ":");
}

struct lump *message_added_header(const sip_msg_t *msg, const char *name)
{
	for(struct lump *place = msg->add_rm; place; place = place->next) {
		for(struct lump *lump = place->before; lump; lump = lump->before)
			if(message_edit_adds_header(lump, name))
				return lump;
		for(struct lump *lump = place; lump; lump = lump->after)
			if(message_edit_adds_header(lump, name))
				return lump;
	}
	return NULL;
}

span_t message_edited_header(sip_msg_t *msg, const char *name)
{
	const struct lump *added = message_added_header(msg, name);

	if(!added)
		return message_header(msg, name);
	return span_trim(span_skip(message_edit_text(added), strlen(name) + 1));
}

bool message_set(sip_msg_t *msg, const char *name, span_t value)
{
	return message_remove(msg, name) && message_add(msg, name, value);
}

bool message_replace(sip_msg_t *msg, const char *name, span_t value)
{
	struct lump *added;

	while((added = message_added_header(msg, name)))
		added->len = 0;
	return message_set(msg, name, value);
}

bool message_set_party(sip_msg_t *msg, const char *name, span_t value)
{
	span_t old = field_head(message_header(msg, name));
	span_t party = field_head(value);

	if(!old.len || !party.len || span_equals(old, party))
		return true;
	return message_splice(msg, old, party);
}

bool message_set_target(sip_msg_t *msg, span_t uri, span_t next_hop)
{
	str request_uri = str_of_span(uri), destination = str_of_span(next_hop);

	if(uri.len && rewrite_uri(msg, &request_uri) < 0)
		return message_note_edit(false);
	ruri_mark_new();
	reset_dst_uri(msg);
	return message_note_edit(
			!next_hop.len || set_dst_uri(msg, &destination) == 0);
}

bool message_asks_for_privacy(sip_msg_t *msg)
{
	for_each_header(header, msg, "Privacy") {
		span_t kinds = header_value(header);
		if(field_has_word(kinds, "id") || field_has_word(kinds, "header")
				|| field_has_word(kinds, "user"))
			return true;
	}
	return false;
}
