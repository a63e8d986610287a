/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a request came from, and the socket that it came to. Behind NAT that is
 * the only way back. */
#ifndef IMS_EMERG_KAM_BASE_FLOW_H
#define IMS_EMERG_KAM_BASE_FLOW_H

#include "message.h"

typedef struct
{
	struct ip_addr address, local_address;
	unsigned short port, local_port;
	char proto;
} flow_t;

flow_t flow_of(const sip_msg_t *msg);

/* "udp:192.0.2.1:5060" and "sip:192.0.2.1:5060;transport=udp". */
void flow_write(text_t *out, const flow_t *flow);
void flow_write_uri(text_t *out, const flow_t *flow);

/* Reads the second form back, with no local socket. */
bool flow_parse_uri(span_t text, flow_t *flow);

/* Sends the request to the flow's address, from its socket. */
bool flow_set_target(sip_msg_t *msg, const flow_t *flow);

#endif
