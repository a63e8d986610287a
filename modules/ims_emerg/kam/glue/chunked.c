/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chunked.h"

#include "core/forward.h"
#include "core/sr_module.h"
#include "core/tcp_conn.h"
#include "core/tcp_server.h"
#include "core/timer.h"

#include "../../sip/span.h"

#define REVIEW_MS 125
#define MAX_STUCK 64
#define REFUSAL                                                                \
	"HTTP/1.1 411 Length Required\r\nContent-Length: 0\r\nConnection: "        \
	"close\r\n\r\n"

extern gen_lock_t *tcpconn_lock;
extern struct tcp_connection **tcpconn_id_hash;

typedef struct
{
	struct receive_info from;
	int id;
	const char *parsed;
} stuck_t;

/* True if the reader has stopped at the end of a chunk, with more bytes in its
 * buffer. */
static bool has_unread_chunk(const struct tcp_connection *connection)
{
	if(connection->send_flags.f & SND_F_CON_CLOSE)
		return false;
	return connection->req.state == H_HTTP11_CHUNK_END
		   && connection->req.parsed < connection->req.pos;
}

static size_t find_stuck(stuck_t stuck[MAX_STUCK])
{
	size_t count = 0;

	TCPCONN_LOCK;
	for(size_t i = 0; i < TCP_ID_HASH_SIZE; i++)
		for(const struct tcp_connection *c = tcpconn_id_hash[i]; c;
				c = c->id_next)
			if(count < MAX_STUCK && has_unread_chunk(c))
				stuck[count++] = (stuck_t){c->rcv, c->id, c->req.parsed};
	TCPCONN_UNLOCK;
	return count;
}

static void refuse(stuck_t *stuck)
{
	struct dest_info to;

	stuck->from.proto_reserved1 = stuck->id;
	init_dst_from_rcv(&to, &stuck->from);
	to.send_flags.f |= SND_F_FORCE_CON_REUSE | SND_F_CON_CLOSE;
	tcp_send(&to, NULL, REFUSAL, sizeof(REFUSAL) - 1);
}

/* Refuses each request whose reader has not moved since the last review. */
static ticks_t review(ticks_t now, struct timer_ln *timer, void *unused)
{
	static stuck_t before[MAX_STUCK];
	static size_t count_before;
	stuck_t stuck[MAX_STUCK];
	size_t count = find_stuck(stuck);

	for(size_t i = 0; i < count; i++)
		for(size_t j = 0; j < count_before; j++)
			if(stuck[i].id == before[j].id
					&& stuck[i].parsed == before[j].parsed)
				refuse(&stuck[i]);
	memcpy(before, stuck, count * sizeof(*stuck));
	count_before = count;
	return (ticks_t)-1;
}

bool chunked_init(void)
{
	struct timer_ln *timer;

	if(!module_loaded("xhttp") || !tcpconn_id_hash)
		return true;
	timer = timer_alloc();
	if(!timer)
		return false;
	timer_init(timer, review, NULL, 0);
	return timer_add(timer, MS_TO_TICKS(REVIEW_MS)) == 0;
}
