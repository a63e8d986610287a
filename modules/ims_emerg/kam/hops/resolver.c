/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "resolver.h"

/* Debian 12's c-ares has only the functions that later ones deprecate. */
#define CARES_NO_DEPRECATED
#include <ares.h>
#include <arpa/nameser.h>
#include <stdlib.h>

#include "core/globals.h"
#include "core/socket_info.h"

#include "../runtime/log_limit.h"
#include "../state/names.h"

#define MAX_JOBS 256
/* Refreshing known names takes at most this many jobs. The others are kept for
 * names that calls wait for. */
#define MAX_BACKGROUND_JOBS 64
#define MAX_TARGETS 8
/* Short, so that a second name server is asked within a call's deadline. */
#define FIRST_TIMEOUT_MS 400
#define TRIES 3
/* Also the TTL of every SRV record, since c-ares does not give theirs. */
#define LONGEST_TTL 60

typedef struct job job_t;

/* A host whose addresses are asked for: an SRV record's, or the name itself. */
typedef struct
{
	job_t *job;
	unsigned short port;
	char proto;
	addresses_t found;
} target_t;

/* The resolving of one name. Each job has its own c-ares channel, so it reads
 * the present resolv.conf and hosts, and asks from a port of its own. */
struct job
{
	char host[NAME_HOST_MAX];
	destination_t name;
	ares_channel channel;
	bool has_begun, has_srv, is_uncertain;
	int questions, ttl;
	char srv_proto;
	target_t own, srv[MAX_TARGETS];
	size_t first_socket, sockets;
};

static job_t *jobs[MAX_JOBS];
static size_t job_count;

bool resolver_init(void)
{
	return ares_library_init(ARES_LIB_INIT_ALL) == ARES_SUCCESS;
}

/* True if the status says for certain whether the name has such records. */
static bool is_certain(int status)
{
	switch(status) {
		case ARES_SUCCESS:
		case ARES_ENOTFOUND:
		case ARES_ENODATA:
		case ARES_EBADNAME:
			return true;
		default:
			return false;
	}
}

static void note_status(job_t *job, int status)
{
	job->questions--;
	if(!is_certain(status))
		job->is_uncertain = true;
}

static void take_addresses(
		void *context, int status, int timeouts, struct ares_addrinfo *result)
{
	target_t *target = context;
	addresses_t *found = &target->found;

	note_status(target->job, status);
	for(const struct ares_addrinfo_node *node = result ? result->nodes : NULL;
			node && found->count < NAME_ADDRESSES; node = node->ai_next) {
		struct ip_addr address = {0};
		sockaddr2ip_addr(&address, node->ai_addr);
		found->address[found->count++] =
				flow_to(&address, target->port, target->proto);
		if(node->ai_ttl < target->job->ttl)
			target->job->ttl = node->ai_ttl;
	}
	if(result)
		ares_freeaddrinfo(result);
}

/* The address families that we have sockets to send SIP from. */
static int family_for(char proto)
{
	bool ipv4 = sendipv4 || sendipv4_tcp || sendipv4_tls;
	bool ipv6 = sendipv6 || sendipv6_tcp || sendipv6_tls;

	if(proto == PROTO_OTHER || ipv4 == ipv6)
		return AF_UNSPEC;
	return ipv4 ? AF_INET : AF_INET6;
}

static void ask_addresses(target_t *target, const char *host)
{
	const struct ares_addrinfo_hints hints = {
			.ai_flags = ARES_AI_NOSORT, .ai_family = family_for(target->proto)};

	target->job->questions++;
	ares_getaddrinfo(
			target->job->channel, host, NULL, &hints, take_addresses, target);
}

static long rank_of(const struct ares_srv_reply *record)
{
	return 65536L * record->priority - record->weight;
}

/* How many records come before this one. Equal ones keep the answer's order. */
static size_t count_better(
		const struct ares_srv_reply *all, const struct ares_srv_reply *record)
{
	size_t better = 0;
	bool is_earlier = true;

	for(const struct ares_srv_reply *other = all; other; other = other->next) {
		if(other == record)
			is_earlier = false;
		if(rank_of(other) < rank_of(record)
				|| (is_earlier && rank_of(other) == rank_of(record)))
			better++;
	}
	return better;
}

static void ask_srv(job_t *job, char proto);

static void take_srv(
		void *context, int status, int timeouts, unsigned char *answer, int len)
{
	struct ares_srv_reply *records = NULL;
	job_t *job = context;

	if(status == ARES_SUCCESS)
		status = ares_parse_srv_reply(answer, len, &records);
	for(const struct ares_srv_reply *record = records; record;
			record = record->next) {
		size_t place = count_better(records, record);
		job->has_srv = true;
		if(place >= MAX_TARGETS || !record->host[0])
			continue;
		job->srv[place] = (target_t){
				.job = job, .port = record->port, .proto = job->srv_proto};
		ask_addresses(&job->srv[place], record->host);
	}
	ares_free_data(records);
	note_status(job, status);
	if(job->has_srv || job->is_uncertain)
		return;
	/* A URI that names no transport may have records for TCP alone. */
	if(!job->name.proto && job->srv_proto == PROTO_UDP && !tcp_disable)
		ask_srv(job, PROTO_TCP);
}

static const char *srv_prefix(char proto)
{
	switch(proto) {
		case PROTO_TLS:
			return "_sips._tcp";
		case PROTO_UDP:
			return "_sip._udp";
		case PROTO_SCTP:
			return "_sip._sctp";
		default:
			return "_sip._tcp";
	}
}

static void ask_srv(job_t *job, char proto)
{
	char buffer[NAME_HOST_MAX + 16];
	text_t name = TEXT_ON(buffer);

	text_printf(&name, "%s.%s", srv_prefix(proto), job->host);
	job->srv_proto = proto;
	job->questions++;
	ares_search(job->channel, buffer, ns_c_in, ns_t_srv, take_srv, job);
}

static bool add_job(const destination_t *name, bool is_urgent)
{
	job_t *job;

	if(job_count >= (is_urgent ? MAX_JOBS : MAX_BACKGROUND_JOBS))
		return false;
	job = calloc(1, sizeof(*job));
	if(!job)
		return false;
	span_copy(name->host, job->host, sizeof(job->host));
	job->name = (destination_t){span_of(job->host), name->port, name->proto};
	job->ttl = LONGEST_TTL;
	jobs[job_count++] = job;
	return true;
}

static void begin(job_t *job)
{
	struct ares_options options = {.timeout = FIRST_TIMEOUT_MS, .tries = TRIES};

	job->has_begun = true;
	if(ares_init_options(
			   &job->channel, &options, ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES)
			!= ARES_SUCCESS) {
		job->channel = NULL;
		job->is_uncertain = true;
		return;
	}
	job->own = (target_t){
			.job = job, .port = job->name.port, .proto = job->name.proto};
	if(!job->name.port)
		ask_srv(job, (char)(job->name.proto ? job->name.proto : PROTO_UDP));
	ask_addresses(&job->own, job->host);
}

bool resolver_start_due(void)
{
	names_take_due(add_job);
	for(size_t i = 0; i < job_count; i++)
		if(!jobs[i]->has_begun)
			begin(jobs[i]);
	return job_count;
}

/* Gives how many sockets the job has. */
static size_t list_sockets(const job_t *job, struct pollfd *sockets)
{
	ares_socket_t open[RESOLVER_MAX_SOCKETS / MAX_JOBS];
	size_t count = 0;
	int bits;

	if(!job->channel)
		return 0;
	bits = ares_getsock(job->channel, open, COUNT_OF(open));
	for(size_t n = 0; n < COUNT_OF(open); n++) {
		if(ARES_GETSOCK_WRITABLE(bits, n))
			sockets[count++] =
					(struct pollfd){.fd = open[n], .events = POLLIN | POLLOUT};
		else if(ARES_GETSOCK_READABLE(bits, n))
			sockets[count++] = (struct pollfd){.fd = open[n], .events = POLLIN};
	}
	return count;
}

size_t resolver_sockets(struct pollfd sockets[RESOLVER_MAX_SOCKETS])
{
	size_t count = 0;

	for(size_t i = 0; i < job_count; i++) {
		jobs[i]->first_socket = count;
		jobs[i]->sockets = list_sockets(jobs[i], sockets + count);
		count += jobs[i]->sockets;
	}
	return count;
}

static bool finish(job_t *job)
{
	addresses_t found =
			job->has_srv ? (addresses_t){.count = 0} : job->own.found;
	name_news_t news;

	for(size_t i = 0; i < MAX_TARGETS; i++)
		for(size_t n = 0;
				n < job->srv[i].found.count && found.count < NAME_ADDRESSES;
				n++)
			found.address[found.count++] = job->srv[i].found.address[n];
	news = names_answer(&job->name, &found, !job->is_uncertain, job->ttl);
	if(news == NAME_FAILS)
		LOG_LIMITED(LOG_NAME, LM_WARN, "cannot resolve %s: %s\n",
				PRINTABLE(job->name.host),
				job->is_uncertain ? "DNS does not answer, so the last address "
									"stays, if there is one"
								  : "it has no address");
	if(job->channel)
		ares_destroy(job->channel);
	free(job);
	return news != NAME_SAME;
}

bool resolver_continue(const struct pollfd *sockets)
{
	bool has_news = false;

	for(size_t i = job_count; i-- > 0;) {
		job_t *job = jobs[i];
		for(size_t n = 0; n < job->sockets; n++) {
			const struct pollfd *socket = &sockets[job->first_socket + n];
			ares_process_fd(job->channel,
					socket->revents & ~POLLOUT ? socket->fd : ARES_SOCKET_BAD,
					socket->revents & POLLOUT ? socket->fd : ARES_SOCKET_BAD);
		}
		if(job->questions)
			continue;
		if(finish(job))
			has_news = true;
		jobs[i] = jobs[--job_count];
	}
	return has_news;
}
