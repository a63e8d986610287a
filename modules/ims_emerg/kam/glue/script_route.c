/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "script_route.h"

#include "core/action.h"
#include "core/kemi.h"
#include "core/route.h"

struct action *script_route_find(char *name)
{
	int index = route_lookup(&main_rt, name);

	return index >= 0 ? main_rt.rlist[index] : NULL;
}

bool script_route_exists(char *name)
{
	return sr_kemi_eng_get() || script_route_find(name);
}

void script_route_run(char *name, sip_msg_t *msg)
{
	int outer = get_route_type();
	str function = str_of_span(span_of(name));

	set_route_type(EVENT_ROUTE);
	if(sr_kemi_eng_get())
		sr_kemi_route(sr_kemi_eng_get(), msg, EVENT_ROUTE, &function,
				&(str)str_init("ims_emerg"));
	else
		run_top_route(script_route_find(name), msg, NULL);
	set_route_type(outer);
}
