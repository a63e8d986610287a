/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sdp_streams.h"

/* So that it fits an AVP as bits a second. */
#define MOST_BANDWIDTH 4000000

static span_t take_word(span_t *line)
{
	span_t word;

	return span_next_word(line, " \t", &word) ? word : SPAN_NONE;
}

static uint16_t read_port(span_t word)
{
	uint64_t port;

	return span_to_uint(span_cut(&word, "/"), 10, &port) && port < UINT16_MAX
				   ? (uint16_t)port
				   : 0;
}

static void read_media(span_t line, sdp_stream_t *stream)
{
	static const char *const kinds[] = {[STREAM_AUDIO] = "audio",
			[STREAM_VIDEO] = "video",
			[STREAM_TEXT] = "text",
			[STREAM_APPLICATION] = "application",
			[STREAM_MESSAGE] = "message"};
	span_t kind = take_word(&line), port = take_word(&line),
		   protocol = take_word(&line);

	for(size_t i = STREAM_AUDIO; i < COUNT_OF(kinds); i++)
		if(span_is(kind, kinds[i]))
			stream->kind = (uint8_t)i;
	stream->port = read_port(port);
	stream->is_tcp = span_starts(protocol, "TCP");
	stream->is_rtp = span_holds(protocol, "RTP");
	stream->rtcp_port = stream->is_rtp && stream->port ? stream->port + 1 : 0;
	stream->kbps = stream->rtcp_rr = stream->rtcp_rs = -1;
}

static void read_connection(span_t line, sdp_stream_t *stream)
{
	span_t host;

	stream->is_on_ip = span_is(take_word(&line), "IN");
	take_word(&line);
	host = take_word(&line);
	if(span_is(host, "0.0.0.0") || span_is(host, "::")
			|| !subnet_parse(span_cut(&host, "/"), &stream->address))
		stream->address = (subnet_t){{0}, 0};
}

static void read_bandwidth(span_t line, sdp_stream_t *stream)
{
	int32_t *value = span_eat(&line, "AS:")	  ? &stream->kbps
					 : span_eat(&line, "RR:") ? &stream->rtcp_rr
					 : span_eat(&line, "RS:") ? &stream->rtcp_rs
											  : NULL;
	uint64_t number;

	if(value && span_to_uint(take_word(&line), 10, &number)
			&& number <= MOST_BANDWIDTH)
		*value = (int32_t)number;
}

static void read_attribute(span_t line, sdp_stream_t *stream)
{
	span_t word = take_word(&line);
	bool both = span_is(word, "sendrecv"), sends = span_is(word, "sendonly"),
		 receives = span_is(word, "recvonly");

	if(both || sends || receives || span_is(word, "inactive")) {
		stream->sends = both || sends;
		stream->receives = both || receives;
	} else if(span_is(word, "rtcp-mux")) {
		stream->muxes_rtcp = true;
	} else if(span_eat(&word, "rtcp:") && stream->is_rtp) {
		stream->rtcp_port = read_port(word);
	}
}

void sdp_parse_streams(span_t sdp, sdp_streams_t *streams)
{
	sdp_stream_t session = {.sends = true, .receives = true, .is_on_ip = true},
				 *current = &session;
	span_t line;

	*streams = (sdp_streams_t){0};
	while(span_next_word(&sdp, "\r\n", &line)) {
		if(span_eat(&line, "m=")) {
			if(streams->count == SDP_MAX_STREAMS)
				return;
			current = &streams->stream[streams->count++];
			*current = session;
			read_media(line, current);
		} else if(span_eat(&line, "c=")) {
			read_connection(line, current);
		} else if(span_eat(&line, "b=")) {
			read_bandwidth(line, current);
		} else if(span_eat(&line, "a=")) {
			read_attribute(line, current);
		}
	}
}
