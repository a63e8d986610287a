/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_calls.h"

#include "../../tables/psaps.h"
#include "../call/open_calls.h"
#include "../runtime/str_span.h"
#include "../state/live_tables.h"

int psap_calls_parse_name(pv_spec_t *spec, str *name)
{
	pv_elem_t *format = NULL;

	if(pv_parse_format(name, &format) < 0 || !format) {
		LM_ERR("$emerg_calls() needs the id of a PSAP\n");
		return -1;
	}
	spec->pvp.pvn.type = PV_NAME_OTHER;
	spec->pvp.pvn.u.dname = format;
	return 0;
}

int psap_calls_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *result)
{
	str id = STR_NULL;
	bool has_id = pv_printf_s(msg, param->pvn.u.dname, &id) == 0;
	live_tables_t live = live_acquire();
	uint32_t index =
			has_id ? psaps_find(live.tables, span_of_str(id)) : NO_INDEX;
	size_t calls =
			index == NO_INDEX
					? 0
					: open_calls_at_psap(span_of(psaps_id(live.tables, index)));

	live_release(live);
	return index == NO_INDEX
				   ? pv_get_null(msg, param, result)
				   : pv_get_uintval(msg, param, result, (unsigned)calls);
}
