/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How an E-CSCF tells our LRF of a call's progress; docs/lrf.md has the format.
 */
#ifndef IMS_EMERG_KAM_PSAP_LRF_EVENT_H
#define IMS_EMERG_KAM_PSAP_LRF_EVENT_H

#include "../message/message.h"
#include "../state/signing.h"

#define LRF_EVENT "emergency-call"
#define LRF_HEADER "Emergency-Call"
/* In a question: the name of this try, which the reports will have. */
#define LRF_TRY_HEADER "Emergency-Try"

/* Writes the value of LRF_HEADER by which an E-CSCF's question offers to report
 * on the call. It is a digest of the icid, so no phone can forge it. */
static inline void lrf_event_write_offer(text_t *out, span_t icid)
{
	signing_write_digest(out, icid, SPAN(LRF_EVENT));
}

/* Writes a name for one try at a call. `via` is the top Via of the INVITE that
 * the E-CSCF got. A P-CSCF's next try has another branch there, unless it has
 * restarted; so two nodes never write the same name. */
static inline void lrf_event_write_try(text_t *out, const struct via_body *via)
{
	span_t branch = via->branch ? span_of_str(via->branch->value) : SPAN_NONE;
	uint64_t origin = span_hash(span_of_str(via->host), signing_boot_id());

	signing_write_digest(
			out, branch, (span_t){(const char *)&origin, sizeof(origin)});
}

#endif
