/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registrations and security associations in Kamailio's ims_usrloc_pcscf.
 */
#ifndef IMS_EMERG_KAM_GLUE_USRLOC_H
#define IMS_EMERG_KAM_GLUE_USRLOC_H

#include <time.h>

#include "../message/flow.h"

typedef struct
{
	bool is_for_emergency; /* as the first Contact from its port was */
	flow_t association; /* how to send to it under IPsec; else its port is 0 */
	char identities[4096];
} usrloc_contact_t;

/* Once the script has named its domains, and before the workers start. */
void usrloc_bind(void);

/* The registration of the phone at the far end of a flow, whose local port may
 * be 0. `host` is the host in the phone's Via, by which usrloc files it. */
bool usrloc_find(const flow_t *flow, span_t host, usrloc_contact_t *found);
bool usrloc_find_sender(sip_msg_t *request, usrloc_contact_t *found);

/* Keeps the sender's contact until then at least. usrloc has one contact for a
 * port, which a second registration would shorten. False if the sender has
 * none. */
bool usrloc_keep_sender(sip_msg_t *request, time_t until);

#endif
