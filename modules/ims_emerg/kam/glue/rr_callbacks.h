/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Modules that follow dialogs, such as ims_dialog, learn of a request only from
 * loose_route(). */
#ifndef IMS_EMERG_KAM_GLUE_RR_CALLBACKS_H
#define IMS_EMERG_KAM_GLUE_RR_CALLBACKS_H

#include "../message/message.h"

/* Runs that for their sake. Their edits stay; where the request goes, and its
 * Route, do not change. */
void rr_callbacks_run(sip_msg_t *msg);

#endif
