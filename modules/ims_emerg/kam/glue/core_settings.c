/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core_settings.h"

#include <dlfcn.h>

#include "core/cfg_core.h"
#include "core/parser/parse_hname2.h"
#include "core/tcp_options.h"
#include "core/xavp.h"

#define KAMAILIOS_MESSAGE_SIZE 32767
#define LARGEST_DATAGRAM 65535

/* The values of `xavp_via_params` and `hdr_name_extra_chars`, which no header
 * declares. */
/* NOLINTBEGIN(bugprone-reserved-identifier) */
extern str _ksr_xavp_via_params;
extern unsigned char *_ksr_hname_extra_chars;
/* NOLINTEND(bugprone-reserved-identifier) */

void core_default_udp_mtu(int bytes)
{
	if(!default_core_cfg.udp_mtu && !default_core_cfg.udp_mtu_try_proto)
		default_core_cfg.udp_mtu = bytes;
}

bool core_default_message_size(void)
{
	/* Older versions have no such limit, and no such variable. */
	int *limit = dlsym(RTLD_DEFAULT, "ksr_msg_recv_max_size");
	int tcp = (int)tcp_default_cfg.rd_buf_size;

	if(limit && *limit == KAMAILIOS_MESSAGE_SIZE)
		*limit = tcp > LARGEST_DATAGRAM ? tcp : LARGEST_DATAGRAM;
	return true;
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

bool core_accept_all_header_names(void)
{
	unsigned char *of_cfg = _ksr_hname_extra_chars;

	_ksr_hname_extra_chars = (unsigned char *)"%!*'`";
	ksr_hname_init_config();
	_ksr_hname_extra_chars = of_cfg;
	return true;
}
