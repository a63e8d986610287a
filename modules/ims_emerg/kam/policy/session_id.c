/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "session_id.h"

#include "core/pt.h"

#include "../state/signing.h"

static void write_run(text_t *out)
{
	text_printf(
			out, "%s;%u;", diameter_own_host(), (unsigned)signing_boot_id());
}

bool session_id_make(char id[DIAMETER_ID_MAX])
{
	static unsigned serial;
	text_t text = text_on(id, DIAMETER_ID_MAX);

	write_run(&text);
	text_printf(&text, "%u" DIAMETER_SESSION_MARK "%d", ++serial, process_no);
	return !text.overflow;
}

bool session_id_is_of_this_run(span_t id)
{
	char buffer[DIAMETER_ID_MAX];
	text_t run = TEXT_ON(buffer);

	write_run(&run);
	return span_starts(id, buffer);
}
