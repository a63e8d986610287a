/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Checks the module's parameters at start-up. */
#ifndef IMS_EMERG_KAM_RUNTIME_PARAMS_CHECK_H
#define IMS_EMERG_KAM_RUNTIME_PARAMS_CHECK_H

#include <stdbool.h>

/* Logs each parameter that is wrong, and is false if there is any. It also
 * fills in `params.home`, and makes `self_uri` an alias of this server. */
bool params_check(void);

#endif
