/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Answers the chunked HTTP requests that Kamailio's reader is stuck in. After
 * each chunk it waits for more bytes, also when it has the rest already. */
#ifndef IMS_EMERG_KAM_GLUE_CHUNKED_H
#define IMS_EMERG_KAM_GLUE_CHUNKED_H

#include <stdbool.h>

/* From mod_init. It does nothing without the xhttp module. */
bool chunked_init(void);

#endif
