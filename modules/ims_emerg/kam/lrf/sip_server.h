/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The LRF's SIP side (TS 24.229 5.12). Both are script functions. */
#ifndef IMS_EMERG_KAM_LRF_SIP_SERVER_H
#define IMS_EMERG_KAM_LRF_SIP_SERVER_H

#include "../message/message.h"

#define LRF_PATH "/location/"

/* Answers 300 with the PSAPs. False, with no answer, if there is none. */
bool lrf_send_300(sip_msg_t *msg);

/* Takes in such a PUBLISH. False if the request is none; the script answers. */
bool lrf_take_event(sip_msg_t *msg);

#endif
