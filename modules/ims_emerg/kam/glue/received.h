/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Has each message repaired by head_repair() before Kamailio parses it. */
#ifndef IMS_EMERG_KAM_GLUE_RECEIVED_H
#define IMS_EMERG_KAM_GLUE_RECEIVED_H

#include <stdbool.h>

/* From mod_init. */
bool received_init(void);

#endif
