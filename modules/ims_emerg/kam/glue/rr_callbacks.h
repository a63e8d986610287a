/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Modules that follow dialogs, such as ims_dialog, learn of a request only from
 * loose_route(). */
#ifndef IMS_EMERG_KAM_GLUE_RR_CALLBACKS_H
#define IMS_EMERG_KAM_GLUE_RR_CALLBACKS_H

#include "../message/message.h"

/* Runs loose_route() for those modules. Their edits stay, but the request keeps
 * its target and its Route. */
void rr_callbacks_run(sip_msg_t *msg);

#endif
