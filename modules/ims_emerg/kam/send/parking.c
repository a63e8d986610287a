/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "parking.h"

#include "core/socket_info.h"

static flow_t place;

static bool open_at(struct ip_addr *address)
{
	int fd = socket((int)address->af, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	union sockaddr_union bound;
	socklen_t len = sizeof(bound);

	if(fd < 0)
		return false;
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &(int){0}, sizeof(int));
	if(init_su(&bound, address, 0) < 0
			|| bind(fd, &bound.s, sockaddru_len(bound)) < 0
			|| getsockname(fd, &bound.s, &len) < 0) {
		close(fd);
		return false;
	}
	place = flow_to(address, su_getport(&bound), PROTO_UDP);
	return true;
}

/* At our own address if it can be, which Kamailio is sure to find a socket for.
 */
void parking_init(void)
{
	flow_t loopback;

	if(!udp_listen
			|| (!ip_addr_any(&udp_listen->address)
					&& open_at(&udp_listen->address)))
		return;
	if(!flow_parse_uri(udp_listen->address.af == AF_INET ? SPAN("sip:127.0.0.1")
														 : SPAN("sip:[::1]"),
			   &loopback)
			|| !open_at(&loopback.address))
		LM_WARN("cannot open a socket (%s); calls may wait for DNS\n",
				strerror(errno));
}

const flow_t *parking_place(void)
{
	return place.port ? &place : NULL;
}
