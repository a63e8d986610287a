/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a request came from, and the socket that it came to. Behind NAT that is
 * the only way back. */
#ifndef IMS_EMERG_KAM_MESSAGE_FLOW_H
#define IMS_EMERG_KAM_MESSAGE_FLOW_H

#include "message.h"

typedef struct
{
	struct ip_addr address, local_address;
	unsigned short port, local_port;
	char proto;
} flow_t;

/* Where a SIP URI leads. A port or transport that it leaves open is 0. */
typedef struct
{
	span_t host;
	unsigned short port;
	char proto;
} destination_t;

bool uri_destination(span_t uri, destination_t *to);

flow_t flow_of(const sip_msg_t *msg);

/* A flow to that address, with no local socket. A port or transport of 0 gets
 * SIP's default. */
flow_t flow_to(const struct ip_addr *address, unsigned short port, char proto);

/* As flow_to(), for a destination. False if its host is a name. */
bool flow_of_destination(const destination_t *to, flow_t *flow);

/* True if both lead to the same IP address. */
bool flow_same_host(const flow_t *one, const flow_t *other);

/* True if both lead to the same IP address and port, by any transport. */
bool flow_same_port(const flow_t *one, const flow_t *other);

/* Turns UDP into TCP, and TCP into UDP. False for any other. */
bool flow_swap_transport(flow_t *flow);

/* True if the request comes from the server that listens at `server`. */
bool flow_is_source(const flow_t *server, const sip_msg_t *request);

/* Fills in the destination and the socket for sending along the flow. False if
 * we have no socket that could. */
bool flow_find_socket(const flow_t *flow, struct dest_info *to);

/* "udp:192.0.2.1:5060" and "sip:192.0.2.1:5060;transport=udp". */
void flow_write(text_t *out, const flow_t *flow);
void flow_write_uri(text_t *out, const flow_t *flow);

/* Reads what flow_write_uri() wrote. The flow gets no local socket. */
bool flow_parse_uri(span_t text, flow_t *flow);

/* Sends the request to the flow's address, from its socket. */
bool flow_set_target(sip_msg_t *msg, const flow_t *flow);

#endif
