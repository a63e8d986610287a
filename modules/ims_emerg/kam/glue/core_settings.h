/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Settings of Kamailio's core for which it has no API. */
#ifndef IMS_EMERG_KAM_GLUE_CORE_SETTINGS_H
#define IMS_EMERG_KAM_GLUE_CORE_SETTINGS_H

#include "../message/message.h"

/* From mod_init: sets `udp_mtu`, unless the cfg has set it or
 * `udp_mtu_try_proto`. Kamailio then moves a longer request to TCP only if that
 * has FL_MTU_TCP_FB, so other requests are not affected. */
void core_default_udp_mtu(int bytes);

/* From mod_init: raises `msg_recv_max_size` to what a datagram or
 * `tcp_rd_buf_size` holds, unless the cfg has set it. Since 5.7.3 Kamailio
 * drops a longer message with no answer, and its default is 32 kB. Always true.
 */
bool core_default_message_size(void);

/* From mod_init: lets a header's name be any token of RFC 3261. Kamailio would
 * drop a message for five of those characters. Always true. */
bool core_accept_all_header_names(void);

/* Adds a parameter with no value to our Via. It does nothing unless the cfg
 * sets `xavp_via_params`. */
void core_add_via_parameter(sip_msg_t *request, const char *name);

#endif
