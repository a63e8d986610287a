/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps phones' connections from using up the files and the connections that
 * calls need for their next hops. */
#ifndef IMS_EMERG_KAM_GLUE_TCP_LIMITS_H
#define IMS_EMERG_KAM_GLUE_TCP_LIMITS_H

#include <stdbool.h>

/* From mod_init: raises the limit of open files as far as it may, and lets
 * Kamailio accept only as many connections as then leave a reserve. Always
 * true. */
bool tcp_limits_init(void);

/* Between these two, this process may open connections from that reserve. */
void tcp_limits_open_reserve(void);
void tcp_limits_close_reserve(void);

#endif
