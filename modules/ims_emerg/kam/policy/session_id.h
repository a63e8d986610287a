/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Session-Id of an Rx session (RFC 6733 8.8). It names this node and this
 * run of it. */
#ifndef IMS_EMERG_KAM_POLICY_SESSION_ID_H
#define IMS_EMERG_KAM_POLICY_SESSION_ID_H

#include "../glue/diameter.h"

/* Writes an id that no other session has. False if it does not fit. */
bool session_id_make(char id[DIAMETER_ID_MAX]);

bool session_id_is_of_this_run(span_t id);

#endif
