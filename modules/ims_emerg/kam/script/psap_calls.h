/* SPDX-License-Identifier: GPL-2.0-or-later */
/* $emerg_calls(id): the calls that ring or are up at a PSAP. The id may hold
 * variables. */
#ifndef IMS_EMERG_KAM_SCRIPT_PSAP_CALLS_H
#define IMS_EMERG_KAM_SCRIPT_PSAP_CALLS_H

#include "core/pvar.h"

int psap_calls_parse_name(pv_spec_t *spec, str *name);
int psap_calls_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *result);

#endif
