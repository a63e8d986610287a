/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_state.h"

#include "../../tables/fold.h"
#include "../base/params.h"
#include "../state/store.h"

#define KEY_MAX (2 * PSAP_ID_MAX)

const char *const psap_state_names[] = {"up", "failed", "down"};

/* A key for each state, so that a call's failure cannot overwrite what the
 * operator said. */
static span_t key_of(span_t id, psap_health_t health, char buffer[KEY_MAX])
{
	text_t key = text_on(buffer, KEY_MAX);

	text_put(&key, psap_state_names[health]);
	text_put(&key, " ");
	fold_name(&key, id);
	return text_span(&key);
}

/* "Up" is a record too. A peer can overwrite what a restarted node has restored
 * from its database, but cannot tell it of a removal. */
bool psap_state_set_down(span_t id, bool down)
{
	char buffer[KEY_MAX];

	psap_state_note_call(id, false);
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
