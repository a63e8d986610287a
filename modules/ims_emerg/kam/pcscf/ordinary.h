/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Initial requests that are no emergency, for a P-CSCF that has no other way
 * to handle them. The last two are script functions. */
#ifndef IMS_EMERG_KAM_PCSCF_ORDINARY_H
#define IMS_EMERG_KAM_PCSCF_ORDINARY_H

#include "../message/message.h"

/* For the monitor. */
void ordinary_keep_hops(void);

/* Whether a request is from the core or a subnet in `network`. */
bool ordinary_is_from_network(sip_msg_t *msg);

/* False unless the request's flow has a registration that allows it. */
bool ordinary_to_core(sip_msg_t *msg);

/* False unless the request is from the core or a subnet in `network`, and its
 * top Route is a Path of ours. */
bool ordinary_to_phone(sip_msg_t *msg);

/* From mod_init. */
bool ordinary_init(void);

#endif
