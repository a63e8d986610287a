/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "notifier.h"

#include "../call/call_key.h"
#include "../runtime/clock.h"
#include "../runtime/memory.h"
#include "../runtime/shared_map.h"
#include "../runtime/stats.h"
#include "../state/store.h"
#include "dialog_states.h"

/* One for a call that is over ends at once, so these bound them all. */
#define MOST_FOR_ALL_CALLS 32
#define MOST_FOR_ONE_CALL 4
#define MOST_THAT_END 1000

#define MOST_IN_NOTIFY 64
#define NOTIFY_BYTES 12000
/* The full state cannot be split, so it may fill a whole message. */
#define FULL_STATE_BYTES 56000

/* Its texts follow it. */
typedef struct change
{
	struct change *next;
	dialog_state_t state;
} change_t;

/* Its key is the Call-ID that it watches. */
typedef struct subscription
{
	event_dialog_t dialog;
	char tag[2][EVENT_ID_MAX];
	uint64_t name; /* the hash of its own Call-ID and the subscriber's tag */
	long expires_at;
	unsigned version;
	size_t live_calls;
	size_t full_count; /* how many of the first changes make up the full state
						*/
	change_t *changes, **changes_end;
	bool wants_full, is_awaited, is_ready;
	const char *end_reason; /* set once the next NOTIFY is its last */
	bool has_ended;			/* and that is under way */
	struct subscription *next_ready;
} subscription_t;

/* All under the lock of the dialog states. */
static shared_map_t *subscriptions;
static struct
{
	subscription_t *ready;
	size_t ending;
} * shared;

static void make_ready(subscription_t *subscription)
{
	if(subscription->is_ready || subscription->is_awaited)
		return;
	subscription->is_ready = true;
	subscription->next_ready = shared->ready;
	shared->ready = subscription;
}

static void end(subscription_t *subscription, const char *reason)
{
	if(subscription->end_reason)
		return;
	subscription->end_reason = reason;
	shared->ending++;
	make_ready(subscription);
}

static void drop_change(subscription_t *subscription)
{
	change_t *first = subscription->changes;

	if(!(subscription->changes = first->next))
		subscription->changes_end = &subscription->changes;
	shm_free(first);
}

static void drop_changes(subscription_t *subscription)
{
	while(subscription->changes)
		drop_change(subscription);
}

static span_t copy_text(char **next, span_t text)
{
	span_t copy = {*next, text.len};

	*next = mempcpy(*next, text.s, text.len);
	return copy;
}

/* One that cannot be told all is asked to subscribe anew. */
static void queue(subscription_t *subscription, const dialog_state_t *state)
{
	change_t *change =
			!subscription->changes || memory_is_ample() ? shm_malloc(
					sizeof(*change) + state->id.len + state->call_id.len
					+ state->local_tag.len + state->remote_tag.len)
														: NULL;
	char *next;

	if(!change) {
		drop_changes(subscription);
		subscription->wants_full = false;
		end(subscription, "deactivated");
		return;
	}
	next = (char *)(change + 1);
	*change = (change_t){NULL, *state};
	change->state.id = copy_text(&next, state->id);
	change->state.call_id = copy_text(&next, state->call_id);
	change->state.local_tag = copy_text(&next, state->local_tag);
	change->state.remote_tag = copy_text(&next, state->remote_tag);
	*subscription->changes_end = change;
	subscription->changes_end = &change->next;
	make_ready(subscription);
}

/* An LRF knows only the caller's tag, and may give it under either name. The
 * callee's changes with each PSAP that is tried. */
static bool watches(
		const subscription_t *subscription, const dialog_state_t *state)
{
	bool names_any = false;

	for(size_t i = 0; i < COUNT_OF(subscription->tag); i++) {
		span_t tag = span_of(subscription->tag[i]);

		if(tag.len
				&& (span_equals(tag, state->local_tag)
						|| span_equals(tag, state->remote_tag)))
			return true;
		names_any = names_any || tag.len;
	}
	return !names_any || !state->local_tag.len;
}

static void report_to(span_t key, const dialog_state_t *state)
{
	for(subscription_t *subscription = map_find(subscriptions, key);
			subscription; subscription = map_find_next(subscription)) {
		if(subscription->end_reason || !watches(subscription, state))
			continue;
		queue(subscription, state);
		subscription->live_calls += state->stage == DIALOG_TRYING;
		if(state->stage == DIALOG_TERMINATED && !--subscription->live_calls
				&& key.len)
			end(subscription, "noresource");
	}
}

static void on_change(const dialog_state_t *state)
{
	if(!map_count(subscriptions))
		return;
	report_to(SPAN_NONE, state);
	report_to(state->call_id, state);
}

static void queue_if_watched(const dialog_state_t *state, void *context)
{
	subscription_t *subscription = context;

	if(!watches(subscription, state))
		return;
	queue(subscription, state);
	subscription->live_calls++;
}

static void start_over(subscription_t *subscription, long seconds)
{
	span_t call_id = map_key(subscription);

	drop_changes(subscription);
	subscription->live_calls = 0;
	subscription->wants_full = true;
	subscription->expires_at = clock_ms() + 1000 * seconds;
	dialog_states_each(call_id, queue_if_watched, subscription);
	if(call_id.len && !subscription->live_calls) {
		queue(subscription, &(dialog_state_t){SPAN("ended"), call_id, SPAN_NONE,
									SPAN_NONE, DIALOG_TERMINATED, 0});
		end(subscription, "noresource");
	} else if(!seconds) {
		end(subscription, "timeout");
	}
	subscription->full_count = 0;
	for(const change_t *each = subscription->changes; each; each = each->next)
		subscription->full_count++;
	make_ready(subscription);
}

static void forget(subscription_t *subscription)
{
	drop_changes(subscription);
	shared->ending -= subscription->end_reason != NULL;
	map_remove(subscriptions, subscription);
}

/* RFC 6665 4.2.2: a subscriber that is gone, or knows nothing of it, loses it.
 */
static void note_outcome(subscription_t *subscription, bool is_delivered)
{
	dialog_states_lock();
	subscription->is_awaited = false;
	if(!is_delivered || subscription->has_ended)
		forget(subscription);
	else if(subscription->changes || subscription->wants_full
			|| subscription->end_reason)
		make_ready(subscription);
	dialog_states_unlock();
}

static void on_result(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(type != TMCB_LOCAL_COMPLETED)
		return;
	note_outcome(*event->param, event->code < 300);
	notifier_send();
}

/* A dialog stands in a document once. */
static bool is_among(const change_t *first, const change_t *change)
{
	while(!span_equals(first->state.id, change->state.id))
		first = first->next;
	return first != change;
}

/* At most, since each character of a text may have to be escaped. */
static size_t size_in_document(const dialog_state_t *state)
{
	const span_t texts[] = {
			state->call_id, state->local_tag, state->remote_tag};
	size_t size = 150;

	for(size_t i = 0; i < COUNT_OF(texts); i++)
		for(size_t k = 0; k < texts[i].len; k++)
			size += char_in(texts[i].s[k], "<>&\"") ? strlen("&quot;") : 1;
	return size;
}

static bool full_state_fits(const subscription_t *subscription)
{
	const change_t *change = subscription->changes;
	size_t bytes = 0;

	for(size_t i = 0; change && i < subscription->full_count; i++) {
		bytes += size_in_document(&change->state);
		change = change->next;
	}
	return bytes <= FULL_STATE_BYTES;
}

/* How many of the first changes one partial document takes. */
static size_t count_for_partial(const subscription_t *subscription)
{
	const change_t *change = subscription->changes;
	size_t count = 0, bytes = 0;

	for(; change && count < MOST_IN_NOTIFY; change = change->next, count++) {
		if(bytes >= NOTIFY_BYTES || is_among(subscription->changes, change))
			break;
		bytes += size_in_document(&change->state);
	}
	return count;
}

/* A subscriber takes each call that a full document lacks for ended. So a state
 * that fits no message goes in partial ones. */
static void write_changes(text_t *body, subscription_t *subscription)
{
	bool is_full = subscription->wants_full && full_state_fits(subscription);
	size_t count = is_full ? subscription->full_count
						   : count_for_partial(subscription);
	xmlNode *root = dialog_info_new(span_of(subscription->dialog.local_uri),
			subscription->version++, is_full);

	for(; count && subscription->changes; count--) {
		dialog_info_add(root, &subscription->changes->state);
		drop_change(subscription);
	}
	subscription->wants_full = false;
	xml_write(root, body);
}

static void write_notify(
		text_t *headers, text_t *body, subscription_t *subscription)
{
	long seconds = (subscription->expires_at - clock_ms() + 999) / 1000;

	write_changes(body, subscription);
	subscription->has_ended =
			subscription->end_reason && !subscription->changes;
	if(subscription->has_ended)
		text_printf(headers, "Subscription-State: terminated;reason=%s\r\n",
				subscription->end_reason);
	else
		text_printf(headers, "Subscription-State: active;expires=%ld\r\n",
				seconds > 0 ? seconds : 1);
	text_put(headers, "Content-Type: " DIALOG_INFO_TYPE "\r\n");
	subscription->dialog.cseq++;
}

void notifier_send(void)
{
	static char body_buffer[MESSAGE_MAX];
	static event_dialog_t dialog;

	while(shared->ready) {
		char header_buffer[256];
		text_t headers = TEXT_ON(header_buffer), body = TEXT_ON(body_buffer);
		subscription_t *subscription;

		dialog_states_lock();
		if((subscription = shared->ready)) {
			shared->ready = subscription->next_ready;
			subscription->is_ready = false;
			subscription->is_awaited = true;
			write_notify(&headers, &body, subscription);
			dialog = subscription->dialog;
		}
		dialog_states_unlock();
		if(subscription
				&& !event_dialog_send(&dialog,
						(own_request_t){"NOTIFY", 0, text_span(&headers),
								text_span(&body), on_result, subscription}))
			note_outcome(subscription, false);
	}
}

static uint64_t name_of(span_t call_id, span_t subscriber_tag)
{
	return span_hash(call_id, span_hash(subscriber_tag, 0));
}

static bool has_room_for(span_t call_id)
{
	size_t count = 0;

	for(const subscription_t *other = map_find(subscriptions, call_id); other;
			other = map_find_next(other))
		count += !other->end_reason;
	return count < (call_id.len ? MOST_FOR_ONE_CALL : MOST_FOR_ALL_CALLS)
		   && shared->ending < MOST_THAT_END && memory_is_ample();
}

/* The tag under which the call has a record; empty if it has none. */
static span_t stored_tag(const watched_t *watched)
{
	char key[CALL_KEY_MAX];

	for(size_t i = 0; i < COUNT_OF(watched->tag); i++)
		if(watched->call_id.len
				&& store_has(STORE_CALLS,
						call_key(watched->call_id, watched->tag[i], key)))
			return watched->tag[i];
	return SPAN_NONE;
}

notifier_result_t notifier_add(
		const event_dialog_t *dialog, const watched_t *watched, long seconds)
{
	span_t tag = stored_tag(watched);
	subscription_t *subscription;

	dialog_states_lock();
	if((subscription = has_room_for(watched->call_id)
							   ? map_add(subscriptions, watched->call_id)
							   : NULL)) {
		subscription->dialog = *dialog;
		subscription->name =
				name_of(span_of(dialog->call_id), span_of(dialog->remote_tag));
		subscription->changes_end = &subscription->changes;
		for(size_t i = 0; i < COUNT_OF(watched->tag); i++)
			span_copy(watched->tag[i], subscription->tag[i], EVENT_ID_MAX);
		if(tag.len)
			dialog_states_adopt(watched->call_id, tag);
		start_over(subscription, seconds);
	}
	dialog_states_unlock();
	stats_count(subscription ? STAT_subscriptions : STAT_subscriptions_refused);
	return subscription ? NOTIFIER_OK : NOTIFIER_FULL;
}

notifier_result_t notifier_refresh(sip_msg_t *subscribe, long seconds)
{
	uint64_t name =
			name_of(message_call_id(subscribe), message_tag(subscribe, "From"));
	notifier_result_t result = NOTIFIER_UNKNOWN;

	dialog_states_lock();
	for_each_value(subscription_t, subscription, subscriptions) {
		if(subscription->name != name || subscription->end_reason)
			continue;
		event_dialog_learn(&subscription->dialog, subscribe);
		start_over(subscription, seconds);
		result = NOTIFIER_OK;
	}
	dialog_states_unlock();
	return result;
}

void notifier_expire(void)
{
	long now = clock_ms();

	dialog_states_lock();
	for_each_value(subscription_t, subscription, subscriptions) {
		if(subscription->expires_at <= now)
			end(subscription, "timeout");
	}
	dialog_states_unlock();
	dialog_states_expire();
}

bool notifier_init(void)
{
	return (subscriptions = map_new(sizeof(subscription_t)))
		   && (shared = shm_mallocxz(sizeof(*shared)))
		   && dialog_states_init(on_change, notifier_send);
}
