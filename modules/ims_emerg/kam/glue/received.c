/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "received.h"

#include "core/dprint.h"
#include "core/events.h"

#include "../../sip/head.h"

static int on_data(sr_event_param_t *event)
{
	str *data = event->data;
	int len = (int)head_repair(data->s, (size_t)data->len);

	if(len < data->len) {
		LM_DBG("%d bytes of its head are taken out\n", data->len - len);
		data->s[len] = '\0';
		data->len = len;
	}
	return 0;
}

bool received_init(void)
{
	return sr_event_register_cb(SREV_NET_DATA_IN, on_data) == 0;
}
