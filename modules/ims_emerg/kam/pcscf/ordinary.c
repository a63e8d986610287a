/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "ordinary.h"

#include <netdb.h>

#include "../params.h"
#include "caller.h"
#include "edge.h"

#define MAX_CORE_ADDRESSES 16

static subnet_t core_addresses[MAX_CORE_ADDRESSES];
static size_t core_count;
static unsigned core_port;

void ordinary_init(void)
{
	struct addrinfo *found = NULL;
	char host[URI_MAX];
	span_t name;
	uri_t core;

	if(!uri_parse(span_of(params.core), &core))
		return;
	core_port = uri_port(&core);
	name = core.host;
	span_eat(&name, "[");
	span_copy(span_cut(&name, "]"), host, sizeof(host));
	if(getaddrinfo(host, NULL, &(struct addrinfo){.ai_socktype = SOCK_DGRAM},
			   &found)
			!= 0) {
		LM_WARN("core \"%s\" has no address: only the subnets in the network "
				"parameter can reach phones\n",
				host);
		return;
	}
	for(const struct addrinfo *entry = found;
			entry && core_count < MAX_CORE_ADDRESSES; entry = entry->ai_next) {
		const union sockaddr_union *address = (const void *)entry->ai_addr;
		core_addresses[core_count++] =
				entry->ai_family == AF_INET
						? subnet_of_address(&address->sin.sin_addr, 4)
						: subnet_of_address(&address->sin6.sin6_addr, 16);
	}
	freeaddrinfo(found);
}

static bool is_from_network(sip_msg_t *msg)
{
	subnet_t source = message_source(msg);
	/* Over TCP the source port is any, and only Via tells which server it is.
	 */
	unsigned port = msg->rcv.proto == PROTO_UDP || !msg->via1
							? msg->rcv.src_port
					: msg->via1->port ? (unsigned)msg->via1->port
									  : SIP_PORT;

	for(size_t i = 0; i < core_count; i++)
		if(memcmp(core_addresses[i].bytes, source.bytes, sizeof(source.bytes))
						== 0
				&& (port == core_port || msg->rcv.src_port == core_port))
			return true;
	return subnet_list_has(span_of(params.network), source);
}

static bool may_begin_dialog(const sip_msg_t *msg)
{
	return msg->REQ_METHOD & (METHOD_INVITE | METHOD_SUBSCRIBE | METHOD_REFER);
}

bool ordinary_to_core(sip_msg_t *msg)
{
	const caller_t *caller = caller_of(msg);
	token_t token = {.flow = flow_of(msg)};

	if(!caller->normal
			|| !span_copy(span_of(params.core), token.hop, sizeof(token.hop))
			|| !message_set(msg, "Route", span_of(caller->service_route)))
		return false;
	if(may_begin_dialog(msg))
		token_record_route(msg, &token);
	return edge_request_from_phone(msg) && caller_assert_identity(msg)
		   && message_set_target(msg, SPAN_NONE, span_of(params.core));
}

bool ordinary_to_phone(sip_msg_t *msg)
{
	token_t token;

	if(!token_is_present(msg) || !is_from_network(msg)
			|| !token_read(msg, SPAN_NONE, SPAN_NONE, &token))
		return false;
	token.flags = TOKEN_PHONE_IS_CALLEE;
	token_set_previous_hop(&token, msg);
	if(may_begin_dialog(msg))
		token_record_route(msg, &token);
	return edge_request_to_phone(msg) && token_pop_routes(msg)
		   && flow_set_target(msg, &token.flow);
}
