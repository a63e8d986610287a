/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "trying.h"

#include "core/kemi.h"

#include "../glue/modules.h"
#include "../runtime/apis.h"
#include "detection.h"

/* tm's t_set_auto_inv_100(), which is in no API other than KEMI. */
static sr_kemi_fmn_f set_auto_100;

void trying_turn_on(sip_msg_t *request)
{
	if(request->REQ_METHOD == METHOD_INVITE && detection_of(request))
		set_auto_100(request, 1);
}

static void on_new_transaction(
		tm_cell_t *t, int type, struct tmcb_params *event)
{
	trying_turn_on(event->req);
}

bool trying_init(void)
{
	set_auto_100 = module_kemi_function("tm", "t_set_auto_inv_100");
	if(!set_auto_100)
		return false;
	return tm_api.register_tmcb(
				   NULL, NULL, TMCB_REQUEST_IN, on_new_transaction, NULL, NULL)
		   > 0;
}
