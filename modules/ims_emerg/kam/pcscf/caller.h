/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who is calling, as far as the P-CSCF can vouch for it. */
#ifndef IMS_EMERG_KAM_PCSCF_CALLER_H
#define IMS_EMERG_KAM_PCSCF_CALLER_H

#include "../../rules/home_network.h"
#include "../state/token.h"

typedef struct
{
	bool normal, emergency; /* which kinds of registration the flow has */
	char identities[4096];
	char path[URI_MAX + TOKEN_MAX];
	char service_route[2 * URI_MAX];
	plmn_t home; /* its `mcc` is 0 if no identity names it */
} caller_t;

void caller_init(void);

/* What the script handed in, else what the request's flow has registered. Valid
 * until the next call. */
const caller_t *caller_of(sip_msg_t *msg);

bool caller_is_for_emergency_only(sip_msg_t *msg);

/* Whether its registration allows a request that is no emergency call
 * (TS 24.229 5.2.10.3). */
bool caller_may_send(sip_msg_t *msg);

/* Replaces P-Preferred-Identity by P-Asserted-Identity. For an unregistered
 * caller it does neither. */
bool caller_assert_identity(sip_msg_t *msg);

/* Script function. `kind` is "normal", "emergency" or "none". */
bool caller_set(sip_msg_t *msg, span_t kind, span_t identities, span_t path);

#endif
