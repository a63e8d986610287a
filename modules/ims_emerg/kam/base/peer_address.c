/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "peer_address.h"

#include <netdb.h>

void peer_address_resolve(peer_address_t *peer, const char *uri)
{
	struct addrinfo *found = NULL;
	char host[URI_MAX];
	uri_t parts;

	if(!uri_parse(span_of(uri), &parts))
		return;
	peer->port = uri_port(&parts);
	span_eat(&parts.host, "[");
	span_copy(span_cut(&parts.host, "]"), host, sizeof(host));
	if(getaddrinfo(host, NULL, &(struct addrinfo){.ai_socktype = SOCK_DGRAM},
			   &found)
			!= 0) {
		LM_WARN("\"%s\" has no address, so its requests will not be "
				"recognised\n",
				host);
		return;
	}
	for(const struct addrinfo *entry = found;
			entry && peer->count < COUNT_OF(peer->address);
			entry = entry->ai_next) {
		const union sockaddr_union *address = (const void *)entry->ai_addr;
		peer->address[peer->count++] =
				entry->ai_family == AF_INET
						? subnet_of_address(&address->sin.sin_addr, 4)
						: subnet_of_address(&address->sin6.sin6_addr, 16);
	}
	freeaddrinfo(found);
}

bool peer_address_is_source(
		const peer_address_t *peer, const sip_msg_t *request)
{
	subnet_t source = message_source(request);
	const struct via_body *via =
			request->rcv.proto == PROTO_UDP ? NULL : request->via1;
	/* Over TCP the source port is any, and only Via tells which server it is.
	 */
	unsigned port = !via		? request->rcv.src_port
					: via->port ? (unsigned)via->port
								: SIP_PORT;

	for(size_t i = 0; i < peer->count; i++)
		if(memcmp(peer->address[i].bytes, source.bytes, sizeof(source.bytes))
						== 0
				&& (port == peer->port || request->rcv.src_port == peer->port))
			return true;
	return false;
}
