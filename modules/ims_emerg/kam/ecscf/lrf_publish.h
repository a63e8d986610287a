/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the E-CSCF tells its LRF after the question. */
#ifndef IMS_EMERG_KAM_ECSCF_LRF_PUBLISH_H
#define IMS_EMERG_KAM_ECSCF_LRF_PUBLISH_H

#include "../message/message.h"
#include "../state/store.h"

/* Whom to tell, and of what. */
typedef struct
{
	unsigned lrfs; /* a bit for each, by its place in the list */
	span_t key, try;
} lrf_subject_t;

/* As a call's record has noted it. */
static inline lrf_subject_t lrf_subject_in(const json_t *record, span_t key)
{
	return (lrf_subject_t){(unsigned)record_number(record, "tell_lrf"), key,
			record_text(record, "lrf_try")};
}

/* Tells our own LRF what has become of a call, in a PUBLISH. `psap` is the URI
 * of the one that answered. `moved`, if not NULL, is a request with the
 * caller's new location. */
void lrf_publish(lrf_subject_t subject, const char *state, span_t psap,
		sip_msg_t *moved);

#endif
