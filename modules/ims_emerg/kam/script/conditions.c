/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "conditions.h"

#include "../../sip/sdp.h"
#include "../call/detection.h"
#include "../message/facts.h"
#include "../message/message.h"
#include "../runtime/log_limit.h"

bool condition_service_in(sip_msg_t *msg, span_t services)
{
	return detection_of(msg)
		   && urn_is_listed(&detection_of(msg)->urn, services);
}

bool condition_access_in(sip_msg_t *msg, span_t types)
{
	return types.len && pani_type_is_listed(facts_access(msg), types);
}

bool condition_network_in(sip_msg_t *msg, span_t networks)
{
	return networks.len
		   && detect_network_is_listed(facts_access(msg), networks);
}

bool condition_has_cs_media(sip_msg_t *msg)
{
	const part_t *sdp = multipart_find(facts_parts(msg), "application/sdp");

	return sdp && sdp_has_cs_media(sdp->content);
}

bool condition_source_in(sip_msg_t *msg, span_t subnets)
{
	span_t fault = subnet_list_fault(subnets);

	if(fault.len)
		LOG_LIMITED(LOG_SCRIPT, LM_ERR,
				"\"%s\" is not a subnet such as 192.0.2.0/24\n",
				PRINTABLE(fault));
	return subnet_list_has(subnets, message_source(msg));
}
