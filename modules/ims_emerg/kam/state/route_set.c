/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "route_set.h"

#include "core/xavp.h"

#include "../glue/rr_parameters.h"
#include "../glue/sent_request.h"

#define MAX_ROUTES 32

static const char *const rr_own[] = {
		"transport", "lr", "r2", "ftag", "sn", TOKEN_PARAM, NULL};
static str held_name = str_init("ims_emerg_rr_parameters");

/* Adds the parameters that are not rr's own, unless `held` has them. */
static void collect_parameters(span_t parameters, void *held)
{
	char buffer[URI_MAX];
	text_t kept = TEXT_ON(buffer);

	field_copy_without(&kept, parameters, rr_own);
	if(kept.len && !span_find(text_span(held), text_span(&kept)))
		text_printf(held, ";%s", buffer);
}

void route_set_hold_parameters(sip_msg_t *msg)
{
	char buffer[URI_MAX];
	text_t held = TEXT_ON(buffer);

	if((msg->msg_flags & FL_RR_ADDED) || xavp_get(&held_name, NULL))
		return;
	rr_parameters_each(msg, collect_parameters, &held);
	if(held.len)
		xavp_add_value(&held_name,
				&(sr_xval_t){.type = SR_XTYPE_STR,
						.v.s = str_of_span(text_span(&held))},
				NULL);
}

/* rr gives other modules' parameters, such as a dialog's id, to the first
 * Record-Route alone. */
static void copy_parameters(text_t *out, const tm_cell_t *t)
{
	int last = transaction_branch_count(t) - 1;
	span_t line = sent_request_header(t, last, "Record-Route");
	char buffer[TOKEN_MAX + URI_MAX];
	text_t kept = TEXT_ON(buffer);
	const char *first;

	if(!token_in(line).len)
		return;
	field_copy_without(&kept, field_uri(line, NULL), rr_own);
	if((first = strchr(buffer, ';')))
		text_put(out, first);
}

void route_set_record(sip_msg_t *msg, const token_t *token, route_memo_t *memo)
{
	char buffer[TOKEN_MAX + URI_MAX];
	text_t text = TEXT_ON(buffer);
	const tm_cell_t *t = transaction_current();
	const sr_xavp_t *held = xavp_get(&held_name, NULL);
	str parameter;

	if(!rr_api.record_route || (msg->msg_flags & FL_RR_ADDED))
		return;
	text_put(&text, ";" TOKEN_PARAM "=");
	token_write(&text, token, message_call_id(msg), message_tag(msg, "From"));
	if(memo) {
		span_copy(span_skip(text_span(&text), sizeof(TOKEN_PARAM) + 1),
				memo->issued, sizeof(memo->issued));
		memo->sealed[0] = '\0';
	}
	if(held && held->val.type == SR_XTYPE_STR)
		text_add(&text, span_of_str(held->val.v.s));
	else if(t && transaction_branch_count(t))
		copy_parameters(&text, t);
	parameter = str_of_span(text_span(&text));
	message_note_edit(rr_api.record_route(msg, &parameter) >= 0);
}

void route_set_note_previous_hop(token_t *token, sip_msg_t *msg)
{
	span_t routes = message_header(msg, "Record-Route"), top;
	flow_t source = flow_of(msg);
	text_t hop = TEXT_ON(token->hop);
	uri_t uri;

	if(!field_next(&routes, ',', &top)
			|| !uri_parse(field_uri(top, NULL), &uri)) {
		flow_write_uri(&hop, &source);
		return;
	}
	/* Only where it is: its parameters could hold a token as long as ours. */
	text_printf(&hop, "%s:%.*s%s%.*s", uri.scheme == URI_SIPS ? "sips" : "sip",
			SPAN_FMT(uri.host), uri.port.len ? ":" : "", SPAN_FMT(uri.port));
	if(field_param(uri.params, "transport", &top))
		text_printf(&hop, ";transport=%.*s", SPAN_FMT(top));
}

typedef struct
{
	span_t entry[MAX_ROUTES];
	size_t count; /* it may be more than fit */
} entries_t;

static void list_entries(sip_msg_t *msg, const char *name, entries_t *entries)
{
	span_t entry;

	entries->count = 0;
	for_each_header(header, msg, name) {
		for(span_t list = header_value(header); field_next(&list, ',', &entry);
				entries->count++)
			if(entries->count < MAX_ROUTES)
				entries->entry[entries->count] = entry;
	}
}

static size_t count_entries(sip_msg_t *request)
{
	entries_t entries;

	/* tm has parsed all of a request that it keeps. */
	if(!request->record_route)
		return 0;
	list_entries(request, "Record-Route", &entries);
	return entries.count;
}

/* Lists the Record-Route entries of a response down to ours; below those are
 * `theirs`, which the caller's side wrote itself. Gives how many are above
 * ours, and the token in the last. */
static size_t split_response(
		size_t theirs, sip_msg_t *response, entries_t *entries, span_t *ours)
{
	size_t beyond;

	list_entries(response, "Record-Route", entries);
	entries->count =
			entries->count > theirs && entries->count - theirs <= MAX_ROUTES
					? entries->count - theirs
					: 0;
	*ours = entries->count ? token_in(entries->entry[entries->count - 1])
						   : SPAN_NONE;
	beyond = entries->count - (ours->len > 0);
	while(beyond && ours->len
			&& span_equals(token_in(entries->entry[beyond - 1]), *ours))
		beyond--;
	return beyond;
}

span_t route_set_above(sip_msg_t *response, size_t theirs)
{
	static char buffer[MESSAGE_MAX];
	text_t routes = TEXT_ON(buffer);
	entries_t entries;

	for(size_t count = split_response(theirs, response, &entries, &(span_t){0});
			count--;)
		text_printf(&routes, routes.len ? ",%.*s" : "%.*s",
				SPAN_FMT(entries.entry[count]));
	return text_span(&routes);
}

span_t route_set_beyond(sip_msg_t *request, sip_msg_t *response)
{
	return route_set_above(response, count_entries(request));
}

/* Only what decides where a request goes, since a phone may write the rest
 * anew. */
static uint64_t add_to_digest(uint64_t digest, span_t text)
{
	char buffer[2 * URI_MAX], user[URI_MAX];
	text_t place = TEXT_ON(buffer);
	span_t maddr = SPAN_NONE;
	uri_t uri;

	if(!uri_parse(text, &uri))
		return signing_short_digest(text, SPAN_NONE);
	field_param(uri.params, "maddr", &maddr);
	text_add_digits(&place, digest, 16, 1);
	text_put(&place, " ");
	text_add(&place, uri.host);
	text_put(&place, ":");
	text_add_number(&place, uri_port(&uri));
	text_put(&place, " ");
	text_add(&place, maddr);
	for(size_t i = 0; i < place.len; i++)
		buffer[i] = char_lower(buffer[i]);
	return signing_short_digest(
			text_span(&place), span_unescape(uri.user, user, sizeof(user)));
}

uint64_t route_set_contact_digest(sip_msg_t *msg)
{
	span_t contact = field_uri(message_header(msg, "Contact"), NULL);

	return contact.len ? add_to_digest(0, contact) : 0;
}

/* Too many to list give a digest that no other list has. */
static uint64_t digest_from(const entries_t *entries, size_t first)
{
	uint64_t digest = 0;

	if(entries->count > MAX_ROUTES)
		return ~signing_boot_id() + first;
	for(size_t i = first; i < entries->count; i++)
		digest = add_to_digest(digest, field_uri(entries->entry[i], NULL));
	return digest;
}

static bool seal(text_t *out, sip_msg_t *request, span_t issued,
		dialog_end_t end, route_memo_t *memo)
{
	span_t call_id = message_call_id(request), tag;
	bool is_known = memo && span_equals(issued, span_of(memo->issued));
	token_t token;

	if(is_known && memo->sealed[0] && memo->routes == end.routes
			&& memo->target == end.target) {
		text_put(out, memo->sealed);
		return true;
	}
	tag = message_tag(request, "From");
	if(!(is_known ? token_peek(issued, &token)
				  : token_read(issued, call_id, tag, &token)))
		return false;
	token.flags |= TOKEN_FOR_CALLER;
	token.end = end;
	if(memo && memo->hop_is_callers)
		token.hop[0] = '\0';
	token_write(out, &token, call_id, tag);
	if(is_known) {
		memo->routes = end.routes;
		memo->target = end.target;
		span_copy(text_span(out), memo->sealed, sizeof(memo->sealed));
	}
	return true;
}

/* `request` gives only the Call-ID and the caller's tag. */
static uint64_t seal_response(sip_msg_t *request, size_t theirs,
		sip_msg_t *response, route_memo_t *memo)
{
	char buffer[TOKEN_MAX];
	text_t sealed = TEXT_ON(buffer);
	dialog_end_t end = {0, route_set_contact_digest(response)};
	entries_t entries;
	span_t ours;
	size_t beyond = split_response(theirs, response, &entries, &ours);

	for(size_t i = beyond; i--;)
		end.routes =
				add_to_digest(end.routes, field_uri(entries.entry[i], NULL));
	if(beyond < entries.count && seal(&sealed, request, ours, end, memo))
		for(size_t i = beyond; i < entries.count; i++)
			message_splice(response,
					i + 1 < entries.count ? token_in(entries.entry[i]) : ours,
					text_span(&sealed));
	return end.target;
}

uint64_t route_set_seal(
		sip_msg_t *request, sip_msg_t *response, route_memo_t *memo)
{
	return seal_response(request, count_entries(request), response, memo);
}

bool route_set_find_ours(sip_msg_t *response, token_t *token, size_t *theirs)
{
	span_t call_id = message_call_id(response);
	span_t tag = message_tag(response, "From");
	entries_t entries;

	list_entries(response, "Record-Route", &entries);
	if(!call_id.len || entries.count > MAX_ROUTES)
		return false;
	for(*theirs = 0; *theirs < entries.count; *theirs += 1) {
		span_t entry = entries.entry[entries.count - 1 - *theirs];

		if(token_read(token_in(entry), call_id, tag, token))
			return true;
	}
	return false;
}

void route_set_seal_orphan(sip_msg_t *response, size_t theirs)
{
	seal_response(response, theirs, response, NULL);
}

dialog_end_t route_set_caller_end(sip_msg_t *request)
{
	entries_t entries;

	list_entries(request, "Record-Route", &entries);
	return (dialog_end_t){
			digest_from(&entries, 0), route_set_contact_digest(request)};
}

dialog_end_t route_set_asked_end(sip_msg_t *request, span_t *next_hop)
{
	span_t ours = token_in_route(request),
		   target = span_of_str(request->first_line.u.request.uri);
	entries_t entries;
	size_t first = 0;

	list_entries(request, "Route", &entries);
	while(first < entries.count && first < 2
			&& span_equals(token_in(entries.entry[first]), ours))
		first++;
	*next_hop = first < entries.count ? field_uri(entries.entry[first], NULL)
									  : target;
	return (dialog_end_t){
			digest_from(&entries, first), add_to_digest(0, target)};
}

bool route_set_follow(sip_msg_t *msg)
{
	if(!rr_api.loose_route)
		return false;
	return message_note_edit(rr_api.loose_route(msg) > 0);
}

bool route_set_pop(sip_msg_t *msg)
{
	span_t ours = token_in_route(msg), entry;

	for_each_header(header, msg, "Route") {
		span_t list = header_value(header), all = list;
		while(field_next(&list, ',', &entry)) {
			if(!span_equals(token_in(entry), ours))
				return entry.s == all.s
					   || message_splice(msg,
							   (span_t){all.s, (size_t)(entry.s - all.s)},
							   SPAN_NONE);
		}
		if(!message_remove_header(msg, header))
			return false;
	}
	return true;
}
