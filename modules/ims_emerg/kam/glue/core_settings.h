/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Settings of Kamailio's core for which it has no API. */
#ifndef IMS_EMERG_KAM_GLUE_CORE_SETTINGS_H
#define IMS_EMERG_KAM_GLUE_CORE_SETTINGS_H

#include "../message/message.h"

/* From mod_init: sets `udp_mtu`, unless the cfg has set it or
 * `udp_mtu_try_proto`. Kamailio then moves a longer request to TCP only if that
 * has FL_MTU_TCP_FB, so other requests are not affected. */
void core_default_udp_mtu(int bytes);

/* Adds a parameter with no value to our Via. It does nothing unless the cfg
 * sets `xavp_via_params`. */
void core_add_via_parameter(sip_msg_t *request, const char *name);

#endif
