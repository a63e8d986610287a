/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The E-CSCF's way to a PSAP (TS 24.229 5.11.2). */
#ifndef IMS_EMERG_KAM_ECSCF_ROUTE_H
#define IMS_EMERG_KAM_ECSCF_ROUTE_H

#include "../call/call.h"

/* The call's state, set up for this role. */
call_t *ecscf_open_call(sip_msg_t *msg);

/* The same only if it is set up already. */
call_t *ecscf_find_call(void);

/* Script functions. */
bool ecscf_begin_call(sip_msg_t *msg);
bool ecscf_route_psap(sip_msg_t *msg);
bool ecscf_next_psap(sip_msg_t *msg);

bool ecscf_withhold_caller(sip_msg_t *msg);
bool ecscf_assert_imei_number(sip_msg_t *msg);

#endif
