/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "route.h"

#include "../../sip/charging.h"
#include "../params.h"
#include "../psap_choice.h"
#include "../stats.h"
#include "egress.h"

bool ecscf_is_trusted(sip_msg_t *msg)
{
	return subnet_list_has(span_of(params.trusted), message_source(msg));
}

static bool start_hop(sip_msg_t *msg, call_t *call, hop_t *hop)
{
	if(!hop) {
		stats_count(STAT_no_psap);
		return false;
	}
	call_start_hop(call, msg, hop, params.hop_timeout, params.progress_timeout,
			params.ring_timeout);
	return egress_set_target(call, msg);
}

bool ecscf_route_psap(sip_msg_t *msg)
{
	call_t *call = call_open(msg);

	if(!call)
		return false;
	text_printable(charging_icid(message_header(msg, "P-Charging-Vector")),
			call->icid, sizeof(call->icid));
	if(!call->icid[0])
		call_make_icid(call);
	call->edit_branch = egress_edit_request;
	choice_add_hops(msg, call);
	if(call->hops)
		choice_report(msg, call);
	return start_hop(msg, call, call->hops);
}

bool ecscf_next_psap(sip_msg_t *msg)
{
	call_t *call = call_current();
	int status;

	if(!call || !call->current)
		return false;
	call_end_hop(call, &status);
	if(call->current->next)
		stats_count(STAT_failovers);
	return start_hop(msg, call, call->current->next);
}
