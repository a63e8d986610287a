/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_registrations.h"

#include "../pcscf/registrations.h"
#include "rpc_page.h"

static void list_flow(span_t flow, json_t *record, void *page)
{
	json_t *bindings = registrations_unexpired(record), *binding;
	size_t i;

	json_array_foreach(bindings, i, binding) {
		page_add(page,
				json_pack("{s:O?,s:O?,s:o,s:I,s:I,s:O?,s:O?}", "aor",
						json_object_get(binding, "aor"), "contact",
						json_object_get(binding, "contact"), "flow",
						record_string(flow), "sos",
						(json_int_t)record_number(binding, "sos"), "expires",
						(json_int_t)(record_number(binding, "until")
									 - time(NULL)),
						"identities", json_object_get(binding, "identities"),
						"path", json_object_get(binding, "path")));
	}
	json_decref(bindings);
}

void registrations_rpc(rpc_t *rpc, void *context)
{
	page_t page;

	if(!page_open(&page, rpc, context, "aor contact flow sos identities"))
		return;
	store_each(STORE_REGISTRATIONS, list_flow, &page);
	page_close(&page);
}
