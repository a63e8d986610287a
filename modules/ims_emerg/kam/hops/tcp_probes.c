/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "tcp_probes.h"

#include <unistd.h>

#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "probe_request.h"

typedef struct
{
	long deadline;
	endpoint_t endpoint;
	struct dest_info route;
	int socket;
	bool is_sent;
} probe_t;

static probe_t probes[TCP_PROBES_MAX];
static size_t probe_count;

static void end(probe_t *probe, bool is_answered)
{
	const flow_t *address = &probe->endpoint.address;

	if(address->proto == PROTO_UDP)
		endpoint_note(address,
				is_answered ? ENDPOINT_TAKES_TCP : ENDPOINT_FAILED_TCP);
	else if(is_answered)
		endpoint_note(address, ENDPOINT_ANSWERED_PROBE);
	close(probe->socket);
	*probe = probes[--probe_count];
}

/* It connects from the address that calls come from, since a firewall may allow
 * only that. */
static bool begin_connecting(const probe_t *probe)
{
	union sockaddr_union from = probe->route.send_sock->su;
	const union sockaddr_union *to = &probe->route.to;
	const int yes = 1;

	su_setport(&from, 0);
	if(setsockopt(probe->socket, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, &yes,
			   sizeof(yes))
			!= 0)
		return false;
	if(bind(probe->socket, &from.s, sockaddru_len(from)) != 0)
		return false;
	return connect(probe->socket, &to->s, sockaddru_len(*to)) == 0
		   || errno == EINPROGRESS;
}

void tcp_probes_start(const endpoint_t *endpoint)
{
	flow_t to = flow_to(
			&endpoint->address.address, endpoint->address.port, PROTO_TCP);
	probe_t probe = {.endpoint = *endpoint,
			.deadline = clock_ms() + 2L * params.hop_timeout};

	if(probe_count == TCP_PROBES_MAX || !flow_find_socket(&to, &probe.route))
		return;
	probe.socket = socket(
			(int)to.address.af, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if(probe.socket < 0)
		return;
	probes[probe_count++] = probe;
	if(!begin_connecting(&probe))
		end(&probes[probe_count - 1], false);
}

size_t tcp_probes_sockets(struct pollfd sockets[TCP_PROBES_MAX])
{
	for(size_t i = 0; i < probe_count; i++)
		sockets[i] = (struct pollfd){.fd = probes[i].socket,
				.events = probes[i].is_sent ? POLLIN : POLLOUT};
	return probe_count;
}

static void read_answer(probe_t *probe)
{
	char buffer[PROBE_MAX];
	ssize_t len = recv(probe->socket, buffer, sizeof(buffer), 0);
	span_t answer = {buffer, len > 0 ? (size_t)len : 0};

	end(probe, span_starts(span_trim(answer), "SIP/2.0 "));
}

static void send_request(probe_t *probe)
{
	char buffer[PROBE_MAX];
	text_t request = TEXT_ON(buffer);

	probe_request_write(&request, &probe->endpoint, &probe->route);
	if(send(probe->socket, buffer, request.len, MSG_NOSIGNAL)
			== (ssize_t)request.len)
		probe->is_sent = true;
	else
		end(probe, false);
}

void tcp_probes_continue(const struct pollfd *sockets, size_t count)
{
	long now = clock_ms();

	for(size_t i = count; i-- > 0;) {
		if(sockets[i].revents && probes[i].is_sent)
			read_answer(&probes[i]);
		else if(sockets[i].revents)
			send_request(&probes[i]);
		else if(probes[i].deadline < now)
			end(&probes[i], false);
	}
}
