/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests within a dialog at the E-CSCF. */
#ifndef IMS_EMERG_KAM_ECSCF_IN_DIALOG_H
#define IMS_EMERG_KAM_ECSCF_IN_DIALOG_H

#include "../message/message.h"

/* Script function, in place of loose_route(). False if the request is in no
 * dialog of ours, or may not come from where it does. */
bool in_dialog_route(sip_msg_t *msg);

#endif
