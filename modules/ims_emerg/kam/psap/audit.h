/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One line of JSON for each emergency call, when it has its final answer. */
#ifndef IMS_EMERG_KAM_PSAP_AUDIT_H
#define IMS_EMERG_KAM_PSAP_AUDIT_H

#include "../call/call.h"

/* What the line needs of the request, which may be gone by then. */
typedef struct
{
	char call_id[128];
	char *long_call_id; /* in shared memory, if `call_id` is too short; or NULL
						 */
	struct timespec time;
	char *personal; /* JSON members for the caller and location, in shared
					   memory; or NULL */
} audit_t;

void audit_begin(audit_t *audit, sip_msg_t *msg);
void audit_note_location(audit_t *audit, sip_msg_t *msg);
void audit_end(audit_t *audit, sr_xavp_sfree_f free_shared);
void audit_write(const audit_t *audit, const call_t *call);

/* The asserted identity, or else From. */
span_t audit_caller(sip_msg_t *msg);

#endif
