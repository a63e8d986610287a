/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a branch goes while its next hop's name is being resolved: a socket of
 * ours that nobody reads. t_relay() must send somewhere, and cannot be made to
 * wait. */
#ifndef IMS_EMERG_KAM_SEND_PARKING_H
#define IMS_EMERG_KAM_SEND_PARKING_H

#include "../message/flow.h"

/* From mod_init. */
void parking_init(void);

/* NULL if this server has no UDP socket. */
const flow_t *parking_place(void);

#endif
