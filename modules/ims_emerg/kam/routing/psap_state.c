/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_state.h"

#include "../../tables/fold.h"
#include "../base/message.h"
#include "../base/params.h"
#include "../script/rpc_page.h"
#include "../state/live_tables.h"
#include "../state/store.h"

#define KEY_MAX (2 * PSAP_ID_MAX)

static const char *const names[] = {"up", "failed", "down"};

/* A key for each state, so that a call's failure cannot overwrite what the
 * operator said. */
static span_t key_of(span_t id, psap_health_t health, char buffer[KEY_MAX])
{
	text_t key = text_on(buffer, KEY_MAX);

	text_put(&key, names[health]);
	text_put(&key, " ");
	fold_name(&key, id);
	return text_span(&key);
}

/* "Up" is a record too. A peer can overwrite what a restarted node has restored
 * from its database, but cannot tell it of a removal. */
static bool set_down(span_t id, bool down)
{
	char buffer[KEY_MAX];

	return store_put(STORE_PSAPS, key_of(id, PSAP_DOWN, buffer),
			json_pack("{s:i}", "down", down), 0);
}

psap_health_t psap_state_of(span_t id)
{
	char buffer[KEY_MAX];
	json_t *said = store_get(STORE_PSAPS, key_of(id, PSAP_DOWN, buffer));
	bool down = record_number(said, "down");

	json_decref(said);
	if(down)
		return PSAP_DOWN;
	return store_has(STORE_PSAPS, key_of(id, PSAP_FAILED, buffer)) ? PSAP_FAILED
																   : PSAP_UP;
}

void psap_state_note_call(span_t id, bool failed)
{
	char buffer[KEY_MAX];
	span_t key = key_of(id, PSAP_FAILED, buffer);

	if(failed && params.failure_hold)
		store_put(STORE_PSAPS, key, json_object(), params.failure_hold);
	else if(store_has(STORE_PSAPS, key))
		store_remove(STORE_PSAPS, key);
}

void health_rpc_list(rpc_t *rpc, void *context)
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
		json_t *item = json_object();
		for(size_t m = 0; m < COUNT_OF(members); m++)
			record_set_text(item, members[m].name,
					span_of(snapshot_string(live.tables, members[m].string)));
		record_set_text(item, "state",
				span_of(names[psap_state_of(
						span_of(psaps_id(live.tables, i)))]));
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

void health_rpc_set(rpc_t *rpc, void *context)
{
	char buffer[KEY_MAX], id_buffer[PSAP_ID_MAX];
	span_t id = args_next(rpc, context, id_buffer, sizeof(id_buffer));
	span_t state = args_next(rpc, context, buffer, sizeof(buffer));
	bool down = span_is(state, "down");
	void *result;

	if(!down && !span_is(state, "up")) {
		args_fault(rpc, context, "usage: ims_emerg.psap_state <id> up|down");
	} else if(!is_known(id) && psap_state_of(id) != PSAP_DOWN) {
		rpc->fault(
				context, 404, "\"%s\" is not the id of a PSAP", PRINTABLE(id));
	} else if(!set_down(id, down)) {
		rpc->fault(context, 500,
				"cannot keep the state; it needs the htable module with a "
				"table emerg_psaps");
	} else {

		psap_state_note_call(id, false);
		LM_NOTICE("PSAP %s is set %s\n", PRINTABLE(id), down ? "down" : "up");
		if(rpc->add(context, "{", &result) >= 0)
			rpc->struct_add(result, "ss", "id", id_buffer, "state",
					down ? "down" : "up");
	}
}
