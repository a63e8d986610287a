/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How an E-CSCF tells our LRF of a call's progress; docs/lrf.md has the format.
 */
#ifndef IMS_EMERG_KAM_PSAP_LRF_EVENT_H
#define IMS_EMERG_KAM_PSAP_LRF_EVENT_H

#include "../message/message.h"
#include "../state/signing.h"

#define LRF_EVENT "emergency-call"
#define LRF_HEADER "Emergency-Call"

/* Writes the value of LRF_HEADER by which an E-CSCF's question offers to report
 * on the call. It is a digest of the icid, so no phone can forge it. */
static inline void lrf_event_write_offer(text_t *out, span_t icid)
{
	signing_write_digest(out, icid, SPAN(LRF_EVENT));
}

/* Writes the name of one try at a call, which the E-CSCF puts into each report.
 * `via` is the top Via of the INVITE that the E-CSCF got, and so the second of
 * its question. A P-CSCF's next try has another branch there. */
static inline void lrf_event_write_try(text_t *out, const struct via_body *via)
{
	span_t branch = via->branch ? span_of_str(via->branch->value) : SPAN_NONE;

	signing_write_digest(out, branch, span_of_str(via->host));
}

#endif
