/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "fake_message.h"

#include "core/fmsg.h"

bool fake_message_use(span_t text, const sip_msg_t *model,
		fake_message_use_f *use, const void *context)
{
	sip_msg_t msg = {.id = model->id,
			.pid = model->pid,
			.rcv = model->rcv,
			.flags = model->flags,
			.len = (unsigned)text.len};
	bool is_used;

	msg.buf = pkg_malloc(text.len + 1);
	if(!msg.buf)
		return false;
	span_copy(text, msg.buf, text.len + 1);
	is_used = parse_msg(msg.buf, msg.len, &msg) == 0 && use(&msg, context);
	free_sip_msg(&msg);
	pkg_free(msg.buf);
	return is_used;
}

bool fake_message_prepare_dummy(void)
{
	return faked_msg_init() == 0;
}

sip_msg_t *fake_message_dummy(void)
{
	return faked_msg_next();
}
