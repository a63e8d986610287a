/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The other modules that this one calls. tm and sl are required; the rest are
 * used if loaded. */
#ifndef IMS_EMERG_KAM_RUNTIME_APIS_H
#define IMS_EMERG_KAM_RUNTIME_APIS_H

#include <stdbool.h>

#include "modules/rr/api.h"
#include "modules/sl/sl.h"
#include "modules/tm/tm_load.h"

extern struct tm_binds tm_api;
extern sl_api_t sl_api;
extern rr_api_t rr_api; /* zeroed without rr */

bool apis_bind(void);

#endif
