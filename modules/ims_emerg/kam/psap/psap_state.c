/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psap_state.h"

#include "../../tables/fold.h"
#include "../hops/endpoints.h"
#include "../hops/next_hop.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../state/names.h"
#include "../state/store.h"

#define KEY_MAX (2 * PSAP_ID_MAX)

const char *const psap_state_names[] = {[PSAP_UP] = "up",
		[PSAP_FULL] = "full",
		[PSAP_FAILED] = "failed",
		[PSAP_DEFERRED] = "deferred",
		[PSAP_STALLING] = "failed",
		[PSAP_DOWN] = "down"};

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

/* Putting a PSAP up stores a record too, and does not remove the one for
 * "down". A peer can overwrite what a restarted node has restored from its
 * database, but cannot tell it of a removal. */
bool psap_state_set_down(span_t id, bool down)
{
	char buffer[KEY_MAX];

	psap_state_note_success(id);
	return store_put(STORE_PSAPS, key_of(id, PSAP_DOWN, buffer),
			json_pack("{s:i}", "down", down), 0);
}

/* A PSAP's silence is held against it only until its next hop answers anything.
 * Any other failure is held for all of `failure_hold`, since the hop was alive
 * then. */
static psap_health_t health_by_calls(span_t id, long answered_at)
{
	char buffer[KEY_MAX];
	json_t *failure = store_get(STORE_PSAPS, key_of(id, PSAP_FAILED, buffer));
	long mute_at = record_number(failure, "mute_at");
	psap_health_t health = PSAP_FAILED;

	if(!failure || (mute_at && answered_at >= mute_at))
		health = PSAP_UP;
	else if(mute_at || record_number(failure, "stalls"))
		health = PSAP_STALLING;
	json_decref(failure);
	return health;
}

bool psap_state_is_down(span_t id)
{
	char buffer[KEY_MAX];
	json_t *said = store_get(STORE_PSAPS, key_of(id, PSAP_DOWN, buffer));
	bool down = record_number(said, "down");

	json_decref(said);
	return down;
}

psap_health_t psap_state_of(const target_text_t *psap)
{
	next_hop_state_t hop;

	/* While nothing at all is down, the lookups below are spared. */
	if(!store_may_hold(STORE_PSAPS) && !endpoints_have_dead()
			&& !names_have_unresolved())
		return PSAP_UP;
	if(psap_state_is_down(psap->id))
		return PSAP_DOWN;
	hop = next_hop_state(target_next_hop(psap));
	if(hop.is_dead)
		return PSAP_STALLING;
	return health_by_calls(psap->id, hop.answered_at);
}

void psap_state_note_failure(span_t id, blame_t blame)
{
	json_int_t mute_at = blame == BLAME_IS_MUTE ? clock_unix_ms() : 0;
	char buffer[KEY_MAX];

	if(params.failure_hold)
		store_put(STORE_PSAPS, key_of(id, PSAP_FAILED, buffer),
				json_pack("{s:I,s:i}", "mute_at", mute_at, "stalls",
						blame == BLAME_STALLS),
				params.failure_hold);
}

void psap_state_note_success(span_t id)
{
	char buffer[KEY_MAX];
	span_t key;

	if(!store_may_hold(STORE_PSAPS))
		return;
	key = key_of(id, PSAP_FAILED, buffer);
	if(store_has(STORE_PSAPS, key))
		store_remove(STORE_PSAPS, key);
}
