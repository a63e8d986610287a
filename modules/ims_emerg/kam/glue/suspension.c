/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "suspension.h"

#include "core/kemi.h"
#include "core/receive.h"
#include "core/script_cb.h"

#include "../runtime/apis.h"
#include "script_route.h"

static struct
{
	hand_over_f *hand_over;
	const void *result;
} resuming;

static int before_script(sip_msg_t *msg, unsigned flags, void *unused)
{
	hand_over_f *hand_over = resuming.hand_over;

	resuming.hand_over = NULL;
	if(hand_over)
		hand_over(msg, resuming.result);
	return 1;
}

bool suspension_init(void)
{
	return register_script_cb(before_script, PRE_SCRIPT_CB | FAILURE_CB, NULL)
		   == 0;
}

bool suspension_set_route(suspension_t *point, span_t route)
{
	if(span_copy(route, point->route, sizeof(point->route))
			&& script_route_exists(point->route))
		return true;
	LM_ERR("there is no route \"%s\" to go on in\n", PRINTABLE(route));
	return false;
}

bool suspension_begin(suspension_t *point, sip_msg_t *msg)
{
	return tm_api.t_suspend(
				   msg, &point->transaction.index, &point->transaction.label)
		   == 0;
}

void suspension_resume(
		suspension_t *point, hand_over_f *hand_over, const void *result)
{
	str name = str_of_span(span_of(point->route));

	resuming.hand_over = hand_over;
	resuming.result = result;
	if(sr_kemi_eng_get())
		tm_api.t_continue_cb(point->transaction.index, point->transaction.label,
				&name, &(str)str_init("ims_emerg"));
	else
		tm_api.t_continue(point->transaction.index, point->transaction.label,
				script_route_find(point->route));
	resuming.hand_over = NULL;
	ksr_msg_env_reset();
}
