/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The 2xx of an emergency call that was ringing when this node was restarted.
 */
#ifndef IMS_EMERG_KAM_CALL_ORPHAN_ANSWER_H
#define IMS_EMERG_KAM_CALL_ORPHAN_ANSWER_H

#include "../message/message.h"

/* For a 2xx to an INVITE that has no transaction. If our signed Record-Route is
 * in it, it is cleaned and sent to where the INVITE came from, whatever its Via
 * says; or hung up on, if the call has been routed again since. False for any
 * other. */
bool orphan_answer_relay(sip_msg_t *response);

#endif
