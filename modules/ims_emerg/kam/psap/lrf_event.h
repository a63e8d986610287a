/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How an E-CSCF tells our LRF of a call's progress; docs/lrf.md has the format.
 */
#ifndef IMS_EMERG_KAM_PSAP_LRF_EVENT_H
#define IMS_EMERG_KAM_PSAP_LRF_EVENT_H

#include "../state/signing.h"

#define LRF_EVENT "emergency-call"
#define LRF_HEADER "Emergency-Call"

/* That header's value in an E-CSCF's question, if it will tell. It rests on the
 * icid, which no phone knows. */
static inline void lrf_event_write_offer(text_t *out, span_t icid)
{
	signing_write_digest(out, icid, SPAN(LRF_EVENT));
}

#endif
