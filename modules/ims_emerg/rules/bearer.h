/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The bearer that a call's offers and answers need (TS 29.214 A.1, TS 29.213
 * 6.2). */
#ifndef IMS_EMERG_RULES_BEARER_H
#define IMS_EMERG_RULES_BEARER_H

#include "../sip/sdp_streams.h"

typedef enum
{
	SIDE_PHONE,
	SIDE_NETWORK,
	SIDES
} side_t;

#define BEARER_MAX_LEGS 3

typedef struct
{
	side_t sender;
	bool is_offer;
	uint64_t leg; /* stands for the callee's tag; 0 if there is none yet */
	/* The same for each response to an INVITE that repeats this SDP; 0 in any
	 * other message. */
	uint64_t repeats;
	sdp_streams_t streams;
} bearer_sdp_t;

/* Zeroed, it is that of a call with no SDP yet. */
typedef struct
{
	sdp_streams_t now[SIDES], agreed[SIDES];
	side_t last_sender;
	bool is_offer; /* what that one sent */
	/* The latest callees, of whom any may yet answer. */
	struct bearer_leg
	{
		uint64_t id, repeats;
		sdp_streams_t agreed;
	} legs[BEARER_MAX_LEGS];
	unsigned leg_count;
	bool is_voice_only;
	unsigned granted; /* a bit for each component that the PCRF holds */
} bearer_t;

/* Each is true if the PCRF has to be told. */
bool bearer_note_sdp(bearer_t *bearer, const bearer_sdp_t *sdp);
bool bearer_confirm_leg(bearer_t *bearer, uint64_t leg);
bool bearer_withdraw_offer(bearer_t *bearer);

/* A bit for each component that is to be asked for, or for those of them that
 * carry voice. */
unsigned bearer_components(const bearer_t *bearer);
unsigned bearer_voice_components(const bearer_t *bearer);

/* Writes the AVPs of its media. `phone` stands in for an address that the
 * phone's SDP lacks. */
void bearer_write(text_t *out, const bearer_t *bearer, const subnet_t *phone);

#endif
