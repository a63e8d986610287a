/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "ordinary.h"

#include "../base/params.h"
#include "../base/peer_address.h"
#include "caller.h"
#include "trust_boundary.h"

static peer_address_t core;

void ordinary_init(void)
{
	peer_address_resolve(&core, params.core);
}

static bool is_from_network(sip_msg_t *msg)
{
	return peer_address_is_source(&core, msg)
		   || subnet_list_has(span_of(params.network), message_source(msg));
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
	return trust_boundary_from_phone(msg) && caller_assert_identity(msg)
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
	return trust_boundary_to_phone(msg) && token_pop_routes(msg)
		   && flow_set_target(msg, &token.flow);
}
