/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the E-CSCF tells its LRF after the question. */
#ifndef IMS_EMERG_KAM_ECSCF_LRF_PUBLISH_H
#define IMS_EMERG_KAM_ECSCF_LRF_PUBLISH_H

#include "../message/message.h"

/* Tells our own LRF what has become of a call, in a PUBLISH. `psap` is the URI
 * of the one that answered. `moved`, if not NULL, is a request with the
 * caller's new location. */
void lrf_publish(unsigned lrfs, span_t key, const char *state, span_t psap,
		sip_msg_t *moved);

#endif
