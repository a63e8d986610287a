/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "subscriber.h"

#include "core/rand/kam_rand.h"

#include "../../body/dialog_info.h"
#include "../../sip/charging.h"
#include "../../sip/contact.h"
#include "../../sip/field.h"
#include "../call/call_key.h"
#include "../glue/reply.h"
#include "../glue/sent_request.h"
#include "../psap/audit.h"
#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/memory.h"
#include "../runtime/params.h"
#include "../runtime/shared_map.h"
#include "../runtime/stats.h"
#include "../send/event_dialog.h"
#include "askers.h"
#include "leases.h"

#define SECONDS 86400
#define MOST_DIALOGS 8
/* An E-CSCF may not know the call yet, or may be restarting. */
#define MOST_TRIES 4
#define RETRY_MS 2000
/* After a dialog that was never answered, another PSAP's may follow. */
#define NEXT_DIALOG_MS 3000

typedef enum
{
	STEP_NONE,
	STEP_SUBSCRIBE,
	STEP_REFRESH,
	STEP_END
} step_t;

/* A call has one for each E-CSCF that has asked. Its key is that of the call's
 * leases, which its Call-ID starts with. */
typedef struct
{
	event_dialog_t dialog;
	char ecscf[URI_MAX], try[TRY_MAX];
	uint64_t call_id, live[MOST_DIALOGS]; /* as hashes; 0 for none */
	bool was_confirmed, has_rung;
	int tries;
	step_t step;
	long due, gives_up_at;
	long last_notify; /* its CSeq */
} subscription_t;

static shared_map_t *subscriptions;

bool subscriber_init(void)
{
	return (subscriptions = map_new(sizeof(subscription_t)));
}

static span_t key_in(span_t call_id)
{
	return span_cut(&call_id, "-");
}

/* With the lock. */
static subscription_t *find(span_t call_id)
{
	subscription_t *subscription = map_find(subscriptions, key_in(call_id));

	while(subscription && !span_is(call_id, subscription->dialog.call_id))
		subscription = map_find_next(subscription);
	return subscription;
}

static void plan(subscription_t *subscription, step_t step, long delay)
{
	subscription->step = step;
	subscription->due = clock_ms() + delay;
}

static bool is_due(const subscription_t *subscription, long now)
{
	return subscription->step != STEP_NONE && subscription->due <= now;
}

static void plan_refresh(subscription_t *subscription, span_t expires)
{
	if(expires.len && subscription->step != STEP_END)
		plan(subscription, STEP_REFRESH,
				500 * contact_parse(SPAN_NONE, expires).expires);
}

static void end_leases(const subscription_t *subscription)
{
	askers_note_end(map_key(subscription), span_of(subscription->try));
}

/* Only a 481 says that the call is over. Without that its number stays leased,
 * for it must not serve two. */
static void note_failure(subscription_t *subscription, int status)
{
	if(subscription->tries < MOST_TRIES
			&& (status == 408 || status == 481 || status / 100 == 5)) {
		plan(subscription, STEP_SUBSCRIBE, RETRY_MS);
		return;
	}
	stats_count(STAT_subscriptions_refused);
	if(status == 481)
		end_leases(subscription);
	else
		LOG_LIMITED(LOG_NO_NUMBER, LM_WARN,
				"%s gives no subscription to a call (status %d), so its "
				"numbers stay leased for call_lifetime\n",
				subscription->ecscf, status);
	map_remove(subscriptions, subscription);
}

static void on_result(tm_cell_t *t, int type, struct tmcb_params *event)
{
	subscription_t *subscription;

	if(type != TMCB_LOCAL_COMPLETED)
		return;
	map_lock(subscriptions);
	subscription = find(sent_request_header(t, 0, "Call-ID"));
	if(subscription && subscription->step != STEP_END) {
		if(event->code >= 300) {
			note_failure(subscription, event->code);
		} else {
			event_dialog_learn(&subscription->dialog, event->rpl);
			plan_refresh(subscription, message_header(event->rpl, "Expires"));
		}
	}
	map_unlock(subscriptions);
}

static void begin_dialog(subscription_t *subscription)
{
	event_dialog_t *dialog = &subscription->dialog;
	text_t call_id = TEXT_ON(dialog->call_id), tag = TEXT_ON(dialog->local_tag),
		   routes = TEXT_ON(dialog->routes);

	text_printf(&call_id, "%.*s-%x%lx", SPAN_FMT(map_key(subscription)),
			(unsigned)kam_rand(), clock_ms());
	text_printf(&tag, "%x", (unsigned)kam_rand());
	uri_add_route(&routes, span_of(subscription->ecscf));
	memcpy(dialog->target, dialog->remote_uri, sizeof(dialog->target));
	dialog->remote_tag[0] = '\0';
	subscription->last_notify = -1;
	subscription->tries++;
}

/* With the lock, which it releases. */
static void take_step(subscription_t *subscription)
{
	static event_dialog_t dialog;
	bool ends = subscription->step == STEP_END;
	char buffer[128];
	text_t headers = TEXT_ON(buffer);

	if(subscription->step == STEP_SUBSCRIBE)
		begin_dialog(subscription);
	subscription->dialog.cseq++;
	subscription->step = STEP_NONE;
	dialog = subscription->dialog;
	if(ends) {
		end_leases(subscription);
		map_remove(subscriptions, subscription);
	}
	map_unlock(subscriptions);
	text_printf(&headers, "Expires: %d\r\nAccept: " DIALOG_INFO_TYPE "\r\n",
			ends ? 0 : SECONDS);
	event_dialog_send(
			&dialog, (own_request_t){"SUBSCRIBE", 0, text_span(&headers),
							 SPAN_NONE, ends ? NULL : on_result, NULL});
}

/* RFC 4235 3.2 matches to-tag against the notifier's local tag, the caller's.
 */
static bool write_event(event_dialog_t *dialog, sip_msg_t *invite)
{
	text_t event = TEXT_ON(dialog->event);
	span_t call_id = message_call_id(invite), tag = message_tag(invite, "From");

	text_put(&event, "dialog;call-id=");
	if(span_is_token(call_id))
		text_add(&event, call_id);
	else
		field_quote(&event, call_id);
	if(span_is_token(tag))
		text_printf(&event, ";to-tag=%.*s", SPAN_FMT(tag));
	return !event.overflow;
}

/* The E-CSCF is where the request came from, at the port that its Via names. */
static flow_t sender_of(sip_msg_t *invite)
{
	return flow_to(&invite->rcv.src_ip, (unsigned short)invite->via1->port,
			invite->rcv.proto);
}

static bool describe(subscription_t *subscription, sip_msg_t *invite)
{
	event_dialog_t *dialog = &subscription->dialog;
	span_t caller = message_header(invite, "P-Asserted-Identity").len
							? audit_caller(invite)
							: SPAN_NONE;
	text_t ecscf = TEXT_ON(subscription->ecscf),
		   contact = TEXT_ON(dialog->contact);
	char self[URI_MAX];

	dialog->peer = sender_of(invite);
	flow_write_uri(&ecscf, &dialog->peer);
	message_write_contact(&contact, invite);
	span_copy(message_self_uri(invite, self), dialog->local_uri,
			sizeof(dialog->local_uri));
	if(!uri_is_clean(caller)
			|| !span_copy(
					caller, dialog->remote_uri, sizeof(dialog->remote_uri)))
		span_copy(text_span(&ecscf), dialog->remote_uri,
				sizeof(dialog->remote_uri));
	if(!span_copy(charging_icid(message_header(invite, "P-Charging-Vector")),
			   dialog->icid, sizeof(dialog->icid))
			|| !dialog->icid[0])
		span_copy(map_key(subscription), dialog->icid, sizeof(dialog->icid));
	subscription->call_id = span_hash(message_call_id(invite), 0);
	subscription->gives_up_at = clock_ms() + 1000L * params.call_lifetime;
	return write_event(dialog, invite);
}

/* With the lock. */
static subscription_t *find_at(span_t key, flow_t ecscf)
{
	subscription_t *subscription = map_find(subscriptions, key);

	while(subscription && !flow_same_port(&subscription->dialog.peer, &ecscf))
		subscription = map_find_next(subscription);
	return subscription;
}

/* The caller tries again by the same E-CSCF, whose one subscription now stands
 * for the new try. */
static void take_over(subscription_t *subscription, span_t try)
{
	if(!span_is(try, subscription->try))
		end_leases(subscription);
	span_copy(try, subscription->try, sizeof(subscription->try));
	if(subscription->step == STEP_END)
		plan(subscription, STEP_REFRESH, 0);
}

void subscriber_start(sip_msg_t *invite, span_t key, span_t try)
{
	subscription_t *subscription;

	map_lock(subscriptions);
	subscription = find_at(key, sender_of(invite));
	if(subscription) {
		take_over(subscription, try);
		map_unlock(subscriptions);
		return;
	}
	subscription = memory_is_ample() ? map_add(subscriptions, key) : NULL;
	if(subscription && describe(subscription, invite)) {
		span_copy(try, subscription->try, sizeof(subscription->try));
		stats_count(STAT_subscriptions);
		plan(subscription, STEP_SUBSCRIBE, 0);
		take_step(subscription);
		return;
	}
	if(subscription)
		map_remove(subscriptions, subscription);
	map_unlock(subscriptions);
}

typedef struct
{
	subscription_t *subscription;
	uint64_t listed[MOST_DIALOGS]; /* the live ones in this NOTIFY */
	size_t listed_count;
	bool has_terminated;
} notice_t;

static void take_dialog(const dialog_state_t *dialog, void *context)
{
	notice_t *notice = context;
	subscription_t *subscription = notice->subscription;
	uint64_t id = span_hash(dialog->id, 0) | 1;

	if(dialog->call_id.len && subscription->call_id
			&& span_hash(dialog->call_id, 0) != subscription->call_id)
		return;
	for(size_t i = 0; i < MOST_DIALOGS; i++)
		if(subscription->live[i] == id)
			subscription->live[i] = 0;
	notice->has_terminated =
			notice->has_terminated || dialog->stage == DIALOG_TERMINATED;
	subscription->was_confirmed =
			subscription->was_confirmed || dialog->stage == DIALOG_CONFIRMED;
	subscription->has_rung =
			subscription->has_rung || dialog->stage != DIALOG_TERMINATED;
	if(dialog->stage != DIALOG_TERMINATED
			&& notice->listed_count < MOST_DIALOGS)
		notice->listed[notice->listed_count++] = id;
}

/* True if no dialog of the call is left, of those that there were. */
static bool take_dialogs(subscription_t *subscription, span_t body)
{
	notice_t notice = {.subscription = subscription};
	bool is_full;

	if(!dialog_info_parse(body, &is_full, take_dialog, &notice))
		return false;
	for(size_t i = 0; !is_full && i < MOST_DIALOGS; i++)
		if(subscription->live[i] && notice.listed_count < MOST_DIALOGS)
			notice.listed[notice.listed_count++] = subscription->live[i];
	memcpy(subscription->live, notice.listed, sizeof(notice.listed));
	if(notice.listed_count && subscription->step == STEP_END)
		plan(subscription, STEP_REFRESH, 0);
	return !notice.listed_count
		   && (notice.has_terminated || (is_full && subscription->has_rung));
}

static bool says_call_is_over(subscription_t *subscription, sip_msg_t *notify)
{
	span_t state = message_header(notify, "Subscription-State"),
		   reason = SPAN_NONE;

	field_param(state, "reason", &reason);
	return take_dialogs(subscription, message_body(notify))
		   || (span_is(field_head(state), "terminated")
				   && span_is(reason, "noresource"));
}

static void take_notify(subscription_t *subscription, sip_msg_t *notify)
{
	span_t state = message_header(notify, "Subscription-State"),
		   expires = SPAN_NONE;
	bool is_over = says_call_is_over(subscription, notify),
		 has_ended = span_is(field_head(state), "terminated");

	subscription->last_notify = message_cseq(notify);
	event_dialog_learn(&subscription->dialog, notify);
	field_param(state, "expires", &expires);
	if(is_over && has_ended) {
		end_leases(subscription);
		map_remove(subscriptions, subscription);
	} else if(has_ended) {
		note_failure(subscription, 408);
	} else if(is_over) {
		plan(subscription, STEP_END,
				subscription->has_rung && !subscription->was_confirmed
						? NEXT_DIALOG_MS
						: 0);
	} else {
		subscription->tries = 0;
		plan_refresh(subscription, expires);
	}
}

/* One from before our start, or of the other LRF, still tells of the end. */
static bool take_stray_notify(sip_msg_t *notify)
{
	static subscription_t stray;
	span_t key = key_in(message_call_id(notify));
	json_t *record = key.len < CALL_KEY_MAX && !map_find(subscriptions, key)
							 ? leases_open(key, false)
							 : NULL;

	stray = (subscription_t){0};
	/* Nothing says which of several tries it is about. */
	if(record && askers_count(record) <= 1
			&& span_starts(
					message_header(notify, "Subscription-State"), "terminated")
			&& says_call_is_over(&stray, notify))
		leases_end(record);
	if(record)
		leases_close(key, record);
	return record;
}

bool subscriber_answer_notify(sip_msg_t *msg)
{
	subscription_t *subscription;
	bool is_known;

	if(msg->REQ_METHOD != METHOD_NOTIFY
			|| !span_is(field_head(message_header(msg, "Event")), "dialog")
			|| !message_tag(msg, "To").len)
		return false;
	map_lock(subscriptions);
	subscription = find(message_call_id(msg));
	is_known = subscription || take_stray_notify(msg);
	if(subscription && message_cseq(msg) > subscription->last_notify)
		take_notify(subscription, msg);
	map_unlock(subscriptions);
	reply_with_iois(msg, is_known ? 200 : 481,
			is_known ? "OK" : "Subscription Does Not Exist", SPAN_NONE);
	map_lock(subscriptions);
	if((subscription = find(message_call_id(msg)))
			&& is_due(subscription, clock_ms()))
		take_step(subscription);
	else
		map_unlock(subscriptions);
	return true;
}

/* With the lock. */
static subscription_t *first_due(long now)
{
	for_each_value(subscription_t, subscription, subscriptions) {
		if(subscription->gives_up_at <= now)
			subscription->step = STEP_END;
		if(subscription->gives_up_at <= now || is_due(subscription, now))
			return subscription;
	}
	return NULL;
}

void subscriber_tick(void)
{
	long now = clock_ms();
	subscription_t *subscription;

	for(map_lock(subscriptions); (subscription = first_due(now));
			map_lock(subscriptions))
		take_step(subscription);
	map_unlock(subscriptions);
}
