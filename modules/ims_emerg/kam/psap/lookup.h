/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Suspends a call while its location or its PSAP is looked up over HTTP. */
#ifndef IMS_EMERG_KAM_PSAP_LOOKUP_H
#define IMS_EMERG_KAM_PSAP_LOOKUP_H

#include "../call/call.h"

/* A lookup gets at least this many milliseconds, a little over one tick of tm's
 * clock. */
#define LOOKUP_SHORTEST 70

/* Milliseconds that are left of the call's one deadline, which the first lookup
 * sets; 0 if too few to be of use. */
int lookup_time_left(call_t *call, sip_msg_t *msg);

/* Script functions. If true, the script must exit, and goes on in `route`
 * whatever comes of it. If false, nothing was asked and it goes on at once. */
bool lookup_location(sip_msg_t *msg, span_t route);
bool lookup_lost(sip_msg_t *msg, span_t route);

#endif
