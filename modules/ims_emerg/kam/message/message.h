/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads and edits a SIP message. Nothing here hangs parsed data on a header,
 * so all of it is safe on the copy that a failure route gets. */
#ifndef IMS_EMERG_KAM_MESSAGE_MESSAGE_H
#define IMS_EMERG_KAM_MESSAGE_MESSAGE_H

#include "core/parser/msg_parser.h"

#include "../../sip/field.h"
#include "../../sip/multipart.h"
#include "../../sip/subnet.h"
#include "../../sip/uri.h"
#include "../runtime/str_span.h"

/* No SIP message that Kamailio handles is longer. */
#define MESSAGE_MAX 65536

static inline bool message_is_request(const sip_msg_t *msg)
{
	return msg->first_line.type == SIP_REQUEST;
}

static inline bool message_refreshes_target(const sip_msg_t *request)
{
	return request->REQ_METHOD & (METHOD_INVITE | METHOD_UPDATE);
}

/* The next header of a name, compact forms included; start with NULL. */
hdr_field_t *message_find_header(
		sip_msg_t *msg, hdr_field_t *after, span_t name);

static inline hdr_field_t *message_next_header(
		sip_msg_t *msg, hdr_field_t *after, const char *name)
{
	return message_find_header(msg, after, span_of(name));
}

#define for_each_header(header, msg, name)                                     \
	for(hdr_field_t *header = message_next_header(msg, NULL, name); header;    \
			header = message_next_header(msg, header, name))

static inline span_t header_value(const hdr_field_t *header)
{
	return span_trim(span_of_str(header->body));
}

/* The first such header's value; empty if there is none. */
static inline span_t message_header(sip_msg_t *msg, const char *name)
{
	const hdr_field_t *header = message_next_header(msg, NULL, name);

	return header ? header_value(header) : SPAN_NONE;
}

/* The values of all such headers as one list. */
span_t message_header_list(sip_msg_t *msg, const char *name, text_t *buffer);

span_t message_call_id(sip_msg_t *msg);

/* Logs a decision about a call at debug level, with its Call-ID. The arguments
 * are worked out only if that level is on. */
#define CALL_DBG(msg, format, ...)                                             \
	LM_DBG("call %s: " format "\n", PRINTABLE(message_call_id(msg)),           \
			##__VA_ARGS__)

/* The tag of "From" or "To". */
span_t message_tag(sip_msg_t *msg, const char *name);

/* The URI of the last value of all such headers; empty if there is none that is
 * clean. */
span_t message_last_uri(sip_msg_t *msg, const char *name);

long message_cseq(sip_msg_t *msg);
span_t message_body(sip_msg_t *msg);
bool message_asks_for_privacy(sip_msg_t *msg);
subnet_t message_source(const sip_msg_t *msg);

/* Script function. Whether it comes from a subnet in the `trusted` parameter,
 * or from our own socket. */
bool message_is_trusted(sip_msg_t *msg);

/* One of our sockets as others know it: "host:port". */
void message_write_socket(text_t *out, const socket_info_t *socket);

/* `self_uri`, or else the socket that the message came in on. */
span_t message_self_uri(const sip_msg_t *msg, char buffer[URI_MAX]);

/* Writes the URI of the socket that the message came in on. Unlike `self_uri`,
 * it never names another node of a pair. */
void message_write_contact(text_t *out, const sip_msg_t *msg);

/* `self_uri`, or else the URI of our first socket. */
span_t message_own_uri(char buffer[URI_MAX]);

/* This process counts the edits that have failed, so that one check serves for
 * many. message_note_edit() is for one that is not made by a function below,
 * and gives its argument back. */
unsigned message_failed_edits(void);
void message_forget_failed_edits(void);
bool message_note_edit(bool is_done);

/* The edits below fail only for lack of memory. message_splice() replaces
 * `old`, which lies in the message; an empty `old` marks where to insert. */
bool message_splice(sip_msg_t *msg, span_t old, span_t replacement);
bool message_remove_header(sip_msg_t *msg, hdr_field_t *header);
bool message_remove(sip_msg_t *msg, const char *name);

/* An empty value adds nothing. message_set removes the others of that name. */
bool message_add(sip_msg_t *msg, const char *name, span_t value);
bool message_set(sip_msg_t *msg, const char *name, span_t value);

/* As message_set(), also in place of one that an earlier edit has added. */
bool message_replace(sip_msg_t *msg, const char *name, span_t value);

/* Adds a header above the others of its name. */
bool message_prepend(sip_msg_t *msg, const char *name, span_t value);

/* The text that an edit adds; empty for NULL, or for one that adds none. */
span_t message_edit_text(const struct lump *edit);

/* True if the edit, which may be NULL, adds a header of that name. */
bool message_edit_adds_header(const struct lump *edit, const char *name);

/* The edit by which the script or another module has added such a header, or
 * NULL. */
struct lump *message_added_header(const sip_msg_t *msg, const char *name);

/* The value that the header will be sent with: the added one, or else the
 * message's own. */
span_t message_edited_header(sip_msg_t *msg, const char *name);

/* Gives From or To the name and URI in another header's value. Its own
 * parameters, and so its tag, stay. */
bool message_set_party(sip_msg_t *msg, const char *name, span_t value);

/* Sets the Request-URI, unless `uri` is empty. The request goes to `next_hop`,
 * or to the Request-URI if that is empty. */
bool message_set_target(sip_msg_t *msg, span_t uri, span_t next_hop);

#endif
