/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCF's own part of a call. */
#ifndef IMS_EMERG_KAM_ECSCF_CALL_STATE_H
#define IMS_EMERG_KAM_ECSCF_CALL_STATE_H

#include "../call/call_key.h"
#include "../psap/audit.h"
#include "../state/route_set.h"

typedef struct
{
	audit_t audit;
	bool is_listed;	 /* it has a record */
	bool is_compact; /* and that was not in the store when it was answered */
	unsigned dialog;
	const attempt_t *recorded_attempt; /* the one that the record names */
	char *record; /* a copy of it, if a peer shares the table; or NULL */
	char lrf_key[CALL_KEY_MAX], lrf_try[CALL_KEY_MAX];
	unsigned lrfs_to_tell; /* a bit for each, by its place in the list */
	unsigned lrfs_passed;  /* the last of them is the one that is asked */
	char made_identity[128];
	unsigned withheld;		 /* as a token's flags */
	char *external_location; /* an LRF's, as a Geolocation value; or NULL */
	char lrf_ioi[64], term_ioi[64];
	bool is_reported;	/* to subscribers */
	bool can_send_less; /* to the current attempt */
	size_t redirects;
	route_memo_t tokens;
} ecscf_state_t;

/* Only for a call that the E-CSCF has taken. */
static inline ecscf_state_t *ecscf_state(const call_t *call)
{
	return call->role_state;
}

#endif
