/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A server that a parameter names, as the source of requests. */
#ifndef IMS_EMERG_KAM_BASE_PEER_ADDRESS_H
#define IMS_EMERG_KAM_BASE_PEER_ADDRESS_H

#include "message.h"

typedef struct
{
	subnet_t address[16];
	size_t count;
	unsigned port;
} neighbour_t;

/* Resolves a SIP URI's host, once and for all. An empty URI matches nothing. */
void neighbour_init(neighbour_t *neighbour, const char *uri);

bool neighbour_sent(const neighbour_t *neighbour, const sip_msg_t *request);

#endif
