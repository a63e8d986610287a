/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "timer.h"

#include "core/events.h"
#include "core/forward.h"
#include "core/rand/kam_rand.h"
#include "core/timer.h"

#include "../message/flow.h"
#include "../runtime/params.h"
#include "registration.h"

/* For "keep=0", which leaves the choice to us (RFC 5626 4.4.2). */
#define DEFAULT_INTERVAL 25
#define MAX_FLOWS 16
#define STUN_COOKIE "\x21\x12\xa4\x42"

void ue_timer_note_keepalive(json_t *record, sip_msg_t *response)
{
	span_t vias = message_header(response, "Via"), ours, value;
	flow_t flow = flow_of(response);
	uint64_t seconds;

	if(!field_next(&vias, ',', &ours) || !field_param(ours, "keep", &value)
			|| !span_to_uint(value, 10, &seconds) || seconds > INT_MAX)
		return;
	json_object_set_new(record, "keep",
			json_pack("{s:i,s:s,s:i,s:i}", "interval",
					seconds ? (int)seconds : DEFAULT_INTERVAL, "address",
					ip_addr2a(&flow.address), "port", flow.port, "proto",
					flow.proto));
}

/* STUN over UDP, and a double CRLF over a connection (RFC 5626 4.4). */
static void send_keepalive(const json_t *keep)
{
	char packet[20] = "\0\1\0\0" STUN_COOKIE;
	destination_t far_end = {record_text(keep, "address"),
			(unsigned short)record_number(keep, "port"),
			(char)record_number(keep, "proto")};
	flow_t flow;
	struct dest_info to;

	if(!flow_of_destination(&far_end, &flow) || !flow_find_socket(&flow, &to))
		return;
	for(size_t i = 8; i < sizeof(packet); i++)
		packet[i] = (char)kam_rand();
	if(to.proto == PROTO_UDP)
		msg_send_buffer(&to, packet, sizeof(packet), 1);
	else
		msg_send_buffer(&to, "\r\n\r\n", 4, 1);
}

typedef struct
{
	long second;
	bool in_emergency;
	json_t *due; /* each flow once, however many calls share it */
} round_t;

static void visit(span_t key, json_t *record, void *context)
{
	round_t *round = context;
	json_t *keep = json_object_get(record, "keep"), *other;
	/* A little early, as RFC 6223 5 asks. */
	long period = (record_number(keep, "interval") * 9 + 9) / 10;
	size_t i;

	round->in_emergency =
			round->in_emergency || json_object_get(record, "callee");
	if(!period || round->second % period
			|| json_array_size(round->due) >= MAX_FLOWS)
		return;
	json_array_foreach(round->due, i, other) {
		if(json_equal(keep, other))
			return;
	}
	json_array_append(round->due, keep);
}

static void tick(unsigned ticks, void *unused)
{
	static long second;
	round_t round = {++second, false, json_array()};
	const json_t *keep;
	size_t i;

	store_each(STORE_GATEWAY, visit, &round);
	json_array_foreach(round.due, i, keep) {
		send_keepalive(keep);
	}
	json_decref(round.due);
	registration_tick(round.in_emergency);
}

/* Kamailio would log each answer to a keep-alive as broken SIP. */
static int swallow_stun_response(sr_event_param_t *event)
{
	void **data = event->data;
	const char *packet = data[0];

	return *(unsigned *)data[1] >= 20 && packet[0] == 1
						   && memcmp(packet + 4, STUN_COOKIE, 4) == 0
				   ? -1
				   : 0;
}

bool ue_timer_init(void)
{
	if(!*params.pcscf)
		return true;
	/* Only one module can have this event. If another does, the log is just
	 * noisier. */
	sr_event_register_cb(SREV_NET_DGRAM_IN, swallow_stun_response);
	return register_timer(tick, NULL, 1) >= 0;
}
