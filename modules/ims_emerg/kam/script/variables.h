/* SPDX-License-Identifier: GPL-2.0-or-later */
/* $emerg(name). */
#ifndef IMS_EMERG_KAM_SCRIPT_VARIABLES_H
#define IMS_EMERG_KAM_SCRIPT_VARIABLES_H

#include "core/pvar.h"

int variables_parse_name(pv_spec_t *spec, str *name);
int variables_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *result);

#endif
