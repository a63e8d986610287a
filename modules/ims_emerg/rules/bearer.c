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

#define MOST_RTCP_BPS 256000

/* In kbit/s: for an SDP that names none, which for voice is G.711 over IPv6;
 * and the most, since the caller is a stranger and the bearer has priority. */
static const struct
{
	uint32_t media_type, usual, most;
} kinds[] = {[STREAM_OTHER] = {0xffffffff, 64, 1000},
		[STREAM_AUDIO] = {0, 88, 512},
		[STREAM_VIDEO] = {1, 768, 8000},
		[STREAM_TEXT] = {5, 8, 64},
		[STREAM_APPLICATION] = {3, 64, 1000},
		[STREAM_MESSAGE] = {6, 64, 1000}};

static struct bearer_leg *find_leg(bearer_t *bearer, uint64_t id)
{
	for(size_t i = 0; id && i < BEARER_MAX_LEGS; i++)
		if(bearer->legs[i].id == id)
			return &bearer->legs[i];
	return NULL;
}

static bool are_same(const sdp_streams_t *one, const sdp_streams_t *other)
{
	return memcmp(one, other, sizeof(*one)) == 0;
}

/* RFC 3261 13.2.1: a phone ignores an SDP that a response repeats, though an
 * UPDATE has come between. */
bool bearer_note_sdp(bearer_t *bearer, const bearer_sdp_t *sdp)
{
	struct bearer_leg *leg = find_leg(bearer, sdp->leg);
	bool is_news = sdp->is_offer != bearer->is_offer
				   || !are_same(&bearer->now[sdp->sender], &sdp->streams);

	if(!leg && sdp->leg)
		*(leg = &bearer->legs[bearer->leg_count++ % BEARER_MAX_LEGS]) =
				(struct bearer_leg){.id = sdp->leg};
	if(leg && sdp->repeats) {
		if(leg->repeats == sdp->repeats)
			return false;
		leg->repeats = sdp->repeats;
	}
	bearer->now[sdp->sender] = sdp->streams;
	bearer->is_offer = sdp->is_offer;
	bearer->last_sender = sdp->sender;
	if(sdp->is_offer)
		return is_news;
	memcpy(bearer->agreed, bearer->now, sizeof(bearer->now));
	if(leg)
		leg->agreed = bearer->now[SIDE_NETWORK];
	return is_news;
}

bool bearer_confirm_leg(bearer_t *bearer, uint64_t id)
{
	const struct bearer_leg *leg = find_leg(bearer, id);

	if(!leg || !leg->agreed.count
			|| are_same(&leg->agreed, &bearer->agreed[SIDE_NETWORK]))
		return false;
	bearer->agreed[SIDE_NETWORK] = leg->agreed;
	bearer_withdraw_offer(bearer);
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

static uint32_t at_most(int32_t value, uint32_t most)
{
	return (uint32_t)value < most ? (uint32_t)value : most;
}

/* An SDP's bandwidth is what its writer will receive. */
static uint32_t bandwidth(
		const component_t *of, const sdp_stream_t *to, const sdp_stream_t *from)
{
	int32_t named = to && to->kbps > 0 ? to->kbps : from ? from->kbps : 0;

	return 1000
		   * (named > 0 ? at_most(named, kinds[of->deciding->kind].most)
						: kinds[of->deciding->kind].usual);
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
		avp_add_number(
				out, RX_RS_BANDWIDTH, at_most(latest->rtcp_rs, MOST_RTCP_BPS));
	if(latest->rtcp_rr >= 0)
		avp_add_number(
				out, RX_RR_BANDWIDTH, at_most(latest->rtcp_rr, MOST_RTCP_BPS));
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
