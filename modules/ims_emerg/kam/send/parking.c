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
	/* Nobody reads it, so it gets the smallest buffer. */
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

static bool open_on_loopback(unsigned family)
{
	const char *uri = family == AF_INET ? "sip:127.0.0.1" : "sip:[::1]";
	flow_t loopback;

	return flow_parse_uri(span_of(uri), &loopback)
		   && open_at(&loopback.address);
}

void parking_init(void)
{
	if(!udp_listen)
		return;
	/* Our own address is best, as Kamailio is sure to find a socket that can
	 * send there. */
	if(!ip_addr_any(&udp_listen->address) && open_at(&udp_listen->address))
		return;
	if(!open_on_loopback(udp_listen->address.af))
		LM_WARN("cannot open a socket (%s); calls may wait for DNS\n",
				strerror(errno));
}

const flow_t *parking_place(void)
{
	return place.port ? &place : NULL;
}
