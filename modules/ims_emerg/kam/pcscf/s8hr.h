/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Emergency registration of a roamer to whose home there is no IMS link
 * (TS 24.229 5.2.10.1, 5.2.10.5; TS 23.167 K.3). Both are script functions. */
#ifndef IMS_EMERG_KAM_PCSCF_S8HR_H
#define IMS_EMERG_KAM_PCSCF_S8HR_H

#include "../message/message.h"

/* Whether it is an emergency REGISTER for a network in `s8hr_networks`. */
bool s8hr_applies(sip_msg_t *msg);

/* Answers 200 if the PCRF has been asked and knows the IMSI that To names. */
bool s8hr_accept_register(sip_msg_t *msg);

#endif
