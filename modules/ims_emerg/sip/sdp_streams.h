/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The media streams of a session description (RFC 8866), as far as a bearer
 * depends on them. */
#ifndef IMS_EMERG_SIP_SDP_STREAMS_H
#define IMS_EMERG_SIP_SDP_STREAMS_H

#include "subnet.h"

#define SDP_MAX_STREAMS 8

typedef enum
{
	STREAM_OTHER,
	STREAM_AUDIO,
	STREAM_VIDEO,
	STREAM_TEXT,
	STREAM_APPLICATION,
	STREAM_MESSAGE
} stream_kind_t;

/* It has no padding, so memcmp() compares two. */
typedef struct
{
	int32_t kbps, rtcp_rr, rtcp_rs; /* b=AS, RR and RS; -1 if not given */
	uint16_t port;					/* 0 if it is turned off */
	uint16_t rtcp_port;				/* 0 if it has none */
	subnet_t address;				/* `bits` is 0 for a name, or for zeros */
	uint8_t kind;
	bool sends, receives, muxes_rtcp, is_tcp, is_rtp, is_on_ip;
} sdp_stream_t;

typedef struct
{
	uint32_t count;
	sdp_stream_t stream[SDP_MAX_STREAMS];
} sdp_streams_t;

/* One for each "m=" line, in order. One that cannot be read is turned off. */
void sdp_parse_streams(span_t sdp, sdp_streams_t *streams);

#endif
