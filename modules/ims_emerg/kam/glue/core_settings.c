/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core_settings.h"

#include "core/cfg_core.h"
#include "core/xavp.h"

/* The value of `xavp_via_params`, which no header declares. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
extern str _ksr_xavp_via_params;

void core_default_udp_mtu(int bytes)
{
	if(!default_core_cfg.udp_mtu && !default_core_cfg.udp_mtu_try_proto)
		default_core_cfg.udp_mtu = bytes;
}

void core_add_via_parameter(sip_msg_t *request, const char *name)
{
	str key = str_of_span(span_of(name)), no_value = str_init("");

	if(!_ksr_xavp_via_params.len)
		return;
	if(!xavp_get_child(&_ksr_xavp_via_params, &key))
		xavp_set_child_sval(&_ksr_xavp_via_params, &key, &no_value);
	request->msg_flags |= FL_ADD_XAVP_VIA_PARAMS;
}
