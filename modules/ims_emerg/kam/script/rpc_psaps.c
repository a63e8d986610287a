/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_psaps.h"

#include "../call/open_calls.h"
#include "../message/message.h"
#include "../psap/psap_choice.h"
#include "../psap/psap_state.h"
#include "../state/live_tables.h"
#include "../state/store.h"
#include "rpc_page.h"

void psaps_rpc_list(rpc_t *rpc, void *context)
{
	page_t page;
	live_tables_t live;

	if(!page_open(&page, rpc, context, "id name uri state"))
		return;
	live = live_acquire();
	for(uint32_t i = 0; i < psaps_count(live.tables); i++) {
		const psap_t *psap = psaps_at(live.tables, i);
		const struct
		{
			const char *name;
			uint32_t string;
		} members[] = {{"id", psap->id}, {"name", psap->name},
				{"uri", psap->uri}, {"bgcf", psap->bgcf}, {"ibcf", psap->ibcf},
				{"backup", psap->backup_id}};
		target_text_t to = choice_target(live.tables, i);
		json_t *item = json_object();
		for(size_t m = 0; m < COUNT_OF(members); m++)
			record_set_text(item, members[m].name,
					span_of(snapshot_string(live.tables, members[m].string)));
		record_set_text(
				item, "state", span_of(psap_state_names[psap_state_of(&to)]));
		json_object_set_new(item, "calls",
				json_integer((json_int_t)open_calls_at_psap(to.id)));
		if(psap->form.max_calls)
			json_object_set_new(
					item, "max_calls", json_integer(psap->form.max_calls));
		page_add(&page, item);
	}
	live_release(live);
	page_close(&page);
}

static bool is_known(span_t id)
{
	live_tables_t live = live_acquire();
	bool known = psaps_find(live.tables, id) != NO_INDEX;

	live_release(live);
	return known;
}

void psaps_rpc_set(rpc_t *rpc, void *context)
{
	char buffer[16], id_buffer[PSAP_ID_MAX];
	span_t id = args_next(rpc, context, id_buffer, sizeof(id_buffer));
	span_t state = args_next(rpc, context, buffer, sizeof(buffer));
	bool down = span_is(state, "down");
	void *result;

	if(!down && !span_is(state, "up")) {
		args_fault(rpc, context, "usage: ims_emerg.psap_state <id> up|down");
	} else if(!is_known(id) && !psap_state_is_down(id)) {
		rpc->fault(
				context, 404, "\"%s\" is not the id of a PSAP", PRINTABLE(id));
	} else if(!psap_state_set_down(id, down)) {
		rpc->fault(context, 500,
				"cannot keep the state; it needs the htable module with a "
				"table emerg_psaps");
	} else {
		LM_NOTICE("PSAP %s is set %s\n", PRINTABLE(id), down ? "down" : "up");
		if(rpc->add(context, "{", &result) >= 0)
			rpc->struct_add(result, "ss", "id", id_buffer, "state",
					down ? "down" : "up");
	}
}
