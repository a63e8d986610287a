/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "bearer.h"

#include "../body/rx_dictionary.h"

enum
{
	FLOW_UPLINK_ONLY,
	FLOW_DOWNLINK_ONLY,
	FLOW_ENABLED,
	FLOW_DISABLED,
	FLOW_REMOVED
};

#define FLOW_USAGE_RTCP 1

/* The bandwidth is for an SDP that names none: G.711 over IPv6 for voice. */
static const struct
{
	uint32_t media_type, kbps;
} kinds[] = {[STREAM_OTHER] = {0xffffffff, 64},
		[STREAM_AUDIO] = {0, 88},
		[STREAM_VIDEO] = {1, 768},
		[STREAM_TEXT] = {5, 8},
		[STREAM_APPLICATION] = {3, 64},
		[STREAM_MESSAGE] = {6, 64}};

bool bearer_note_sdp(bearer_t *bearer, side_t sender, bearer_step_t step,
		const sdp_streams_t *streams)
{
	bool is_same = memcmp(&bearer->now[sender], streams, sizeof(*streams)) == 0,
		 is_offer = step != BEARER_ANSWER;

	if(is_same && (is_offer == bearer->is_offer || step == BEARER_OFFER_IF_NEW))
		return false;
	bearer->now[sender] = *streams;
	bearer->is_offer = is_offer;
	bearer->last_sender = sender;
	if(!is_offer)
		memcpy(bearer->agreed, bearer->now, sizeof(bearer->now));
	return true;
}

bool bearer_withdraw_offer(bearer_t *bearer)
{
	bool was_offer = bearer->is_offer;

	memcpy(bearer->now, bearer->agreed, sizeof(bearer->now));
	bearer->is_offer = false;
	return was_offer;
}

/* NULL if that side has not turned it on. */
static const sdp_stream_t *stream_of(
		const bearer_t *bearer, side_t side, size_t i)
{
	const sdp_stream_t *stream = &bearer->now[side].stream[i];

	return stream->port && stream->is_on_ip ? stream : NULL;
}

/* The stream that says whether there is such a component, and of what kind. */
static const sdp_stream_t *deciding(const bearer_t *bearer, size_t i)
{
	if(bearer->is_offer)
		return stream_of(bearer, bearer->last_sender, i);
	return stream_of(bearer, SIDE_NETWORK, i) ? stream_of(bearer, SIDE_PHONE, i)
											  : NULL;
}

static unsigned components(const bearer_t *bearer, bool only_voice)
{
	unsigned bits = 0;

	for(size_t i = 0; i < SDP_MAX_STREAMS; i++) {
		const sdp_stream_t *stream = deciding(bearer, i);

		if(stream && (!only_voice || stream->kind == STREAM_AUDIO))
			bits |= 1u << i;
	}
	return bits;
}

unsigned bearer_components(const bearer_t *bearer)
{
	return components(bearer, bearer->is_voice_only);
}

unsigned bearer_voice_components(const bearer_t *bearer)
{
	return components(bearer, true);
}

/* One end of an IP flow; either part may be unknown. */
typedef struct
{
	const subnet_t *address;
	unsigned port;
} end_t;

static void write_end(text_t *out, const char *word, end_t end)
{
	text_put(out, word);
	if(end.address)
		subnet_write_address(out, end.address);
	else
		text_put(out, "any");
	if(end.port)
		text_printf(out, " %u", end.port);
}

/* A filter must name the port that it leads to, but for TCP. */
static void write_filter(
		text_t *out, const char *direction, bool is_tcp, end_t from, end_t to)
{
	size_t begun;

	if(!to.port && !is_tcp)
		return;
	begun = avp_begin(out, RX_FLOW_DESCRIPTION);
	text_printf(out, "permit %s %d", direction, is_tcp ? 6 : 17);
	write_end(out, " from ", from);
	write_end(out, " to ", to);
	avp_end(out, begun);
}

/* The two sides of one component; one of them may be NULL. */
typedef struct
{
	const sdp_stream_t *near, *far, *deciding;
	const subnet_t *phone;
} component_t;

/* The end that opens a TCP connection names the discard port (RFC 4145). */
static unsigned port_of(const sdp_stream_t *stream, bool is_rtcp)
{
	if(!stream || (stream->is_tcp && stream->port == 9))
		return 0;
	return is_rtcp ? stream->rtcp_port : stream->port;
}

static void write_flow(text_t *out, const component_t *of, bool is_rtcp)
{
	end_t near = {of->near && of->near->address.bits ? &of->near->address
													 : of->phone,
				  port_of(of->near, is_rtcp)},
		  far = {NULL, port_of(of->far, is_rtcp)};
	size_t begun = avp_begin(out, RX_MEDIA_SUB_COMPONENT);

	if(of->far && of->far->address.bits
			&& subnet_address_bytes(&of->far->address).len
					   == subnet_address_bytes(near.address).len)
		far.address = &of->far->address;
	avp_add_number(out, RX_FLOW_NUMBER, 1 + is_rtcp);
	write_filter(out, "out", of->deciding->is_tcp, far, near);
	write_filter(out, "in", of->deciding->is_tcp, near, far);
	if(is_rtcp)
		avp_add_number(out, RX_FLOW_USAGE, FLOW_USAGE_RTCP);
	avp_end(out, begun);
}

static bool has_rtcp_flow(const component_t *of)
{
	return of->deciding->rtcp_port
		   && !(of->near && of->far && of->near->muxes_rtcp
				   && of->far->muxes_rtcp);
}

static bool may_flow(const sdp_stream_t *from, const sdp_stream_t *to)
{
	return (!from || from->sends) && (!to || to->receives);
}

static uint32_t flow_status(const component_t *of)
{
	bool up = may_flow(of->near, of->far), down = may_flow(of->far, of->near);

	return up && down ? FLOW_ENABLED
		   : up		  ? FLOW_UPLINK_ONLY
		   : down	  ? FLOW_DOWNLINK_ONLY
					  : FLOW_DISABLED;
}

/* An SDP's bandwidth is what its writer will receive. */
static uint32_t bandwidth(
		const component_t *of, const sdp_stream_t *to, const sdp_stream_t *from)
{
	return 1000
		   * (to && to->kbps > 0			? (uint32_t)to->kbps
				   : from && from->kbps > 0 ? (uint32_t)from->kbps
											: kinds[of->deciding->kind].kbps);
}

static void write_description(
		text_t *out, const component_t *of, const sdp_stream_t *latest)
{
	write_flow(out, of, false);
	if(has_rtcp_flow(of))
		write_flow(out, of, true);
	avp_add_number(out, RX_MEDIA_TYPE, kinds[of->deciding->kind].media_type);
	avp_add_number(out, RX_MAX_REQUESTED_BANDWIDTH_UL,
			bandwidth(of, of->far, of->near));
	avp_add_number(out, RX_MAX_REQUESTED_BANDWIDTH_DL,
			bandwidth(of, of->near, of->far));
	avp_add_number(out, RX_FLOW_STATUS, flow_status(of));
	if(latest->rtcp_rs >= 0)
		avp_add_number(out, RX_RS_BANDWIDTH, (uint32_t)latest->rtcp_rs);
	if(latest->rtcp_rr >= 0)
		avp_add_number(out, RX_RR_BANDWIDTH, (uint32_t)latest->rtcp_rr);
}

void bearer_write(text_t *out, const bearer_t *bearer, const subnet_t *phone)
{
	unsigned wanted = bearer_components(bearer);

	for(size_t i = 0; i < SDP_MAX_STREAMS; i++) {
		component_t of = {stream_of(bearer, SIDE_PHONE, i),
				stream_of(bearer, SIDE_NETWORK, i), deciding(bearer, i), phone};
		size_t begun;

		if(!((wanted | bearer->granted) & 1u << i))
			continue;
		begun = avp_begin(out, RX_MEDIA_COMPONENT_DESCRIPTION);
		avp_add_number(out, RX_MEDIA_COMPONENT_NUMBER, (uint32_t)i + 1);
		if(of.deciding && (wanted & 1u << i))
			write_description(
					out, &of, &bearer->now[bearer->last_sender].stream[i]);
		else
			avp_add_number(out, RX_FLOW_STATUS, FLOW_REMOVED);
		avp_end(out, begun);
	}
	if(wanted)
		avp_add_number(out, RX_SERVICE_INFO_STATUS, bearer->is_offer);
}
