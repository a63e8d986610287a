/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ends a call from the E-CSCF (TS 24.229 5.11.2). */
#ifndef IMS_EMERG_KAM_ECSCF_RELEASE_H
#define IMS_EMERG_KAM_ECSCF_RELEASE_H

#include "../../sip/span.h"

typedef enum
{
	RELEASE_DONE,
	RELEASE_UNKNOWN,
	RELEASE_FAILED
} release_result_t;

/* With a BYE both ways, or with 487 and CANCEL if it still rings. */
release_result_t release_call(span_t call_id);

/* The same, only for a call that is up with that callee. */
void release_if_answered_by(span_t call_id, span_t callee_tag);

#endif
