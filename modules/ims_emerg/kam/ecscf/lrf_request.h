/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The request as an LRF gets it (TS 24.229 5.11.3). */
#ifndef IMS_EMERG_KAM_ECSCF_LRF_REQUEST_H
#define IMS_EMERG_KAM_ECSCF_LRF_REQUEST_H

#include "../call/call.h"

void lrf_request_edit(const call_t *call, sip_msg_t *request);

#endif
