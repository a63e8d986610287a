/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The questions that a script's policy asks. All are script functions; the
 * lists are comma-separated. */
#ifndef IMS_EMERG_KAM_SCRIPT_CONDITIONS_H
#define IMS_EMERG_KAM_SCRIPT_CONDITIONS_H

#include "../message/message.h"

bool condition_service_in(sip_msg_t *msg, span_t services);
bool condition_access_in(sip_msg_t *msg, span_t types);

/* "232" is a country and "232-01" a network. */
bool condition_network_in(sip_msg_t *msg, span_t networks);
bool condition_source_in(sip_msg_t *msg, span_t subnets);

bool condition_has_cs_media(sip_msg_t *msg);

#endif
