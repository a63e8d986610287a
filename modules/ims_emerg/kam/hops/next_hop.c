/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "next_hop.h"

#include "../runtime/clock.h"

/* False for an empty text too, which is how a parameter that is not set reads.
 */
static bool read_name(span_t uri, destination_t *name)
{
	return uri.len && uri_destination(uri, name);
}

void next_hop_keep(span_t uri)
{
	destination_t name;
	addresses_t found;

	if(!read_name(uri, &name))
		return;
	names_keep(&name);
	names_peek(&name, &found);
	for(size_t i = 0; i < found.count; i++)
		endpoints_keep(&found.address[i]);
}

static bool is_numeric(span_t host)
{
	while(host.len && (char_is_digit(host.s[0]) || host.s[0] == '.'))
		host = span_skip(host, 1);
	return !host.len;
}

void next_hop_expect(span_t uri)
{
	destination_t name;
	uri_t parts;

	if(uri_parse(uri, &parts) && !is_numeric(parts.host)
			&& uri_destination(uri, &name))
		names_ask(&name);
}

/* The first address that is neither `tried` nor avoided; or NULL. */
static const flow_t *first_healthy(
		const addresses_t *found, const flow_t *tried)
{
	for(size_t i = 0; i < found->count; i++) {
		endpoint_t endpoint = endpoint_at(&found->address[i]);

		if(tried && flow_same_port(tried, &found->address[i]))
			continue;
		if(!endpoint_is_avoided(&endpoint))
			return &found->address[i];
	}
	return NULL;
}

next_hop_result_t next_hop_choose(
		span_t uri, const flow_t *tried, flow_t *address)
{
	const flow_t *best;
	destination_t name;
	addresses_t found;

	if(!uri_destination(uri, &name))
		return NEXT_HOP_NO_SIP;
	if(flow_of_destination(&name, address))
		return NEXT_HOP_ADDRESS;
	names_get(&name, &found);
	best = first_healthy(&found, tried);
	/* If all are avoided, one of them still gets its chance. */
	if(!best && !tried && found.count)
		best = &found.address[0];
	if(!best)
		return found.is_pending ? NEXT_HOP_PENDING : NEXT_HOP_UNRESOLVED;
	*address = *best;
	return NEXT_HOP_RESOLVED;
}

static bool has_never_been_reached(const endpoint_t *endpoint)
{
	return !endpoint->answered_at
		   && endpoint->probe.unanswered >= LEAST_UNANSWERED;
}

next_hop_state_t next_hop_state(span_t uri)
{
	next_hop_state_t state = {.is_dead = true,
			.is_avoided = true,
			.is_skipped = true,
			.is_unreachable = true};
	destination_t name;
	addresses_t found;

	if(!read_name(uri, &name))
		return (next_hop_state_t){0};
	names_peek(&name, &found);
	if(!found.count && !found.has_none)
		return (next_hop_state_t){0};
	for(size_t i = 0; i < found.count; i++) {
		endpoint_t endpoint = endpoint_at(&found.address[i]);

		if(!endpoint.is_dead)
			state.is_dead = false;
		if(!endpoint_is_avoided(&endpoint))
			state.is_avoided = false;
		if(!endpoint.is_dead && endpoint.skipped_until <= clock_ms())
			state.is_skipped = false;
		if(endpoint.answered_at > state.answered_at)
			state.answered_at = endpoint.answered_at;
		if(!endpoint.is_dead && !has_never_been_reached(&endpoint))
			state.is_unreachable = false;
		if(endpoint.answered_at && !endpoint_is_down(&endpoint)
				&& endpoint.failing_until <= clock_ms())
			state.has_live_address = true;
	}
	return state;
}

static bool has_source(const destination_t *name, const sip_msg_t *request)
{
	addresses_t found;

	names_get(name, &found);
	for(size_t i = 0; i < found.count; i++)
		if(flow_is_source(&found.address[i], request))
			return true;
	return false;
}

/* Names the URI's host with SIP's default port, so that it is resolved without
 * SRV. A server that SRV leads to may send from that address. False if the URI
 * has a port. */
static bool read_name_without_srv(span_t uri, destination_t *name)
{
	if(!read_name(uri, name) || name->port)
		return false;
	name->port = name->proto == PROTO_TLS ? SIPS_PORT : SIP_PORT;
	return true;
}

void next_hop_keep_as_source(span_t uri)
{
	destination_t name;

	if(read_name_without_srv(uri, &name))
		names_keep(&name);
	if(read_name(uri, &name))
		names_keep(&name);
}

bool next_hop_is_source(span_t uri, const sip_msg_t *request)
{
	destination_t name;

	if(read_name(uri, &name) && has_source(&name, request))
		return true;
	return read_name_without_srv(uri, &name) && has_source(&name, request);
}

bool next_hop_is_kept(span_t uri)
{
	static const char transports[] = {PROTO_UDP, PROTO_TCP, PROTO_TLS};
	flow_t address;

	if(!next_hop_address(uri, &address))
		return false;
	for(size_t i = 0; i < sizeof(transports); i++) {
		address.proto = transports[i];
		if(endpoint_at(&address).address.port)
			return true;
	}
	return false;
}

bool next_hop_address(span_t uri, flow_t *address)
{
	next_hop_result_t result = next_hop_choose(uri, NULL, address);

	return result == NEXT_HOP_ADDRESS || result == NEXT_HOP_RESOLVED;
}

bool next_hop_leads_to(span_t uri, span_t endpoint)
{
	char buffer[ENDPOINT_KEY_MAX];
	destination_t name;
	addresses_t found;

	if(!read_name(uri, &name))
		return false;
	names_peek(&name, &found);
	for(size_t i = 0; i < found.count; i++) {
		text_t address = TEXT_ON(buffer);
		flow_write(&address, &found.address[i]);
		if(span_equals(text_span(&address), endpoint))
			return true;
	}
	return false;
}
