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
} peer_address_t;

/* Resolves a SIP URI's host, once and for all. An empty URI matches nothing. */
void peer_address_resolve(peer_address_t *peer, const char *uri);

bool peer_address_is_source(
		const peer_address_t *peer, const sip_msg_t *request);

#endif
