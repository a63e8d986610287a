/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rr_callbacks.h"

#include "core/data_lump.h"

#include "../runtime/apis.h"

static bool edits_route(sip_msg_t *msg, const struct lump *edit)
{
	const char *at = msg->buf + edit->u.offset;

	for_each_header(header, msg, "Route") {
		if(at >= header->name.s && at < header->name.s + header->len)
			return true;
	}
	return message_edit_adds_header(edit->before, "Route")
		   || message_edit_adds_header(edit->after, "Route");
}

/* Moves edits to the message's own list, which is sorted by offset, and frees
 * those that change Route. */
static void keep_edits(sip_msg_t *msg, struct lump *edit)
{
	for(struct lump *next; edit; edit = next) {
		struct lump **link = &msg->add_rm;

		next = edit->next;
		edit->next = NULL;
		if(edits_route(msg, edit)) {
			free_lump_list(edit);
			continue;
		}
		while(*link && (*link)->u.offset <= edit->u.offset)
			link = &(*link)->next;
		edit->next = *link;
		*link = edit;
	}
}

void rr_callbacks_run(sip_msg_t *msg)
{
	struct lump *ours = msg->add_rm, *theirs;
	struct socket_info *socket = msg->force_send_socket;
	snd_flags_t flags = msg->fwd_send_flags;
	str uri = msg->new_uri, next_hop = msg->dst_uri;

	if(!rr_api.loose_route)
		return;
	msg->add_rm = NULL;
	msg->new_uri = (str)STR_NULL;
	msg->dst_uri = (str)STR_NULL;
	msg->parsed_uri_ok = 0;
	rr_api.loose_route(msg);
	reset_new_uri(msg);
	reset_dst_uri(msg);
	msg->new_uri = uri;
	msg->dst_uri = next_hop;
	msg->force_send_socket = socket;
	msg->fwd_send_flags = flags;
	theirs = msg->add_rm;
	msg->add_rm = ours;
	keep_edits(msg, theirs);
}
