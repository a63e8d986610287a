/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pcrf.h"

#include "../../rules/identity.h"
#include "../glue/transaction.h"
#include "../message/body_parts.h"
#include "../message/facts.h"
#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/memory.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../send/branch_tasks.h"
#include "rx_dialogs.h"
#include "rx_process.h"
#include "session_id.h"

static str xavp_name = str_init("ims_emerg_pcrf");

static pcrf_question_t *question_in(const sr_xavp_t *xavp)
{
	return xavp && xavp->val.type == SR_XTYPE_SPTR ? xavp->val.v.vptr : NULL;
}

const pcrf_question_t *pcrf_question(void)
{
	return question_in(xavp_get(&xavp_name, NULL));
}

/* Makes the PCRF's cell the network-provided access of the request. */
static void take_location(const user_location_t *location)
{
	cell_id_t cell = location->cell;
	char buffer[128];
	text_t entry = TEXT_ON(buffer);

	/* 5G cores write a three-digit MNC in two ways. The one that gives a
	 * network of ours wins. */
	if(!plmn_list_has(&params.home, (plmn_t){cell.mcc, cell.mnc})
			&& plmn_list_has(
					&params.home, (plmn_t){cell.mcc, location->other_mnc}))
		cell.mnc = location->other_mnc;
	pani_write_network_entry(&entry, &cell);
	if(facts_set_network_access(text_span(&entry)))
		stats_count(STAT_rx_locations);
}

static void take_subscriber(sip_msg_t *msg, const subscriber_t *subscriber)
{
	char claimed[IDENTITY_IMEI_MAX];

	if(subscriber->msisdn[0] || subscriber->imsi[0])
		stats_count(STAT_rx_identities);
	if(subscriber->imei[0]
			&& identity_read_imei(message_header(msg, "Contact"), claimed)
			&& strcmp(claimed, subscriber->imei) != 0)
		LOG_LIMITED(LOG_SUBSCRIBER, LM_WARN,
				"call %s: the phone's IMEI is not the one that the PCRF "
				"knows\n",
				PRINTABLE(message_call_id(msg)));
}

static void hand_over(sip_msg_t *msg, const void *result)
{
	pcrf_question_t *question = question_in(xavp_get(&xavp_name, NULL));
	const rx_outcome_t *outcome = result;

	if(!question)
		return;
	CALL_DBG(msg, "the bearer is %s, and the PCRF has given %s cell",
			rx_verdict_names[outcome->verdict],
			outcome->has_location ? "a" : "no");
	question->outcome = *outcome;
	if(call_current())
		call_end_lookup(call_current(), outcome->verdict == RX_GRANTED);
	if(outcome->has_location)
		take_location(&outcome->location);
	if(question->subject.wants_identities)
		take_subscriber(msg, &outcome->subscriber);
}

/* Has the branch time out, so that tm cancels it and runs the failure route. It
 * waits for a response first, since a hop that has sent none would be taken for
 * dead. */
static bool cancel_for_refusal(const branch_task_t *task, tm_cell_t *t)
{
	pcrf_question_t *question = question_in(transaction_xavp(t, &xavp_name));
	int branch = transaction_branch_count(t) - 1;

	if(!question || !branch_is_open(t, branch))
		return false;
	if(question->outcome.verdict != RX_REFUSED)
		CALL_DBG(transaction_request(t),
				"its bearer is refused after all, so it is cancelled");
	question->outcome.verdict = RX_REFUSED;
	if(branch_has_responded(t, branch))
		branch_expire(t, branch);
	return true;
}

static void on_refusal(const suspension_t *point)
{
	branch_task_start(&(branch_task_t){
			.step = cancel_for_refusal, .transaction = point->transaction});
}

/* The session goes on only with a dialog that an INVITE has made. */
static void on_response(tm_cell_t *t, int type, struct tmcb_params *event)
{
	const pcrf_question_t *question = *event->param;
	span_t session = span_of(question->session);
	sip_msg_t *request = transaction_request(t);
	bool makes_dialog =
			transaction_is_invite(t) && event->code > 100 && event->code < 300;

	if(type == TMCB_RESPONSE_FWDED && makes_dialog)
		rx_dialogs_add(request, session, &question->subject);
	if(type == TMCB_RESPONSE_READY && event->code >= 200 && !makes_dialog)
		rx_dialogs_end_request(request, session);
}

static pcrf_question_t *new_question(
		sip_msg_t *msg, const call_t *call, bool wants_identities)
{
	pcrf_question_t *question = shm_mallocxz(sizeof(*question));
	sr_xval_t value = {.type = SR_XTYPE_SPTR, .v.vptr = question};

	if(!question)
		return NULL;
	if(!session_id_make(question->session)
			|| !xavp_add_value(&xavp_name, &value, NULL)) {
		shm_free(question);
		return NULL;
	}
	question->subject = (rx_subject_t){.phone = message_source(msg),
			.urn = call ? call->emergency.urn : (urn_t){URN_SOS},
			.wants_location = call != NULL,
			.wants_identities = wants_identities};
	if(call)
		span_copy(span_of(call->icid), question->subject.icid,
				sizeof(question->subject.icid));
	return question;
}

/* Sets tm's timer, which ends the wait should the Rx process be held up. */
static bool limit_wait(sip_msg_t *msg, call_t *call, long deadline)
{
	int patience = (int)(deadline - clock_ms()) + SUSPENSION_GRACE;

	if(call)
		return call_begin_lookup(call, msg, "pcrf", SPAN_NONE, patience);
	return tm_api.set_fr(msg, (unsigned)patience, (unsigned)patience) >= 0;
}

static bool suspend(sip_msg_t *msg, call_t *call, pcrf_question_t *question,
		rx_waiter_t *waiter)
{
	const int events = TMCB_RESPONSE_READY | TMCB_RESPONSE_FWDED;

	/* A call has passed admission, but nothing else limits REGISTERs. */
	if(!call && !memory_is_ample())
		return false;
	if(!transaction_ensure(msg) || !limit_wait(msg, call, waiter->deadline))
		return false;
	if(tm_api.register_tmcb(
			   NULL, transaction_current(), events, on_response, question, NULL)
			<= 0)
		return false;
	return suspension_begin(&waiter->point, msg);
}

bool pcrf_ask(sip_msg_t *msg, call_t *call, bool wants_identities, span_t route)
{
	bool is_invite = msg->REQ_METHOD == METHOD_INVITE;
	int timeout = params.rx_timeout;
	pcrf_question_t *question;
	rx_event_t *event;

	if(!params.rx || pcrf_question())
		return false;
	question = new_question(msg, call, wants_identities);
	if(!question)
		return false;
	event = rx_new_event(RX_EVENT_BEGIN, span_of(question->session));
	if(!event)
		return false;
	event->subject = question->subject;
	if(call)
		timeout = call_time_for_lookup(call, msg, timeout, USUAL_RX_TIMEOUT);
	event->waiter = (rx_waiter_t){
			.deadline = clock_ms() + timeout, .hand_over = hand_over};
	/* A phone that has marked its call copes with a lost bearer by itself. */
	if(is_invite && call && !call->emergency.marked)
		event->waiter.on_refusal = on_refusal;
	event->sdp.is_offer = true;
	sdp_parse_streams(
			is_invite ? body_sdp(msg) : SPAN_NONE, &event->sdp.streams);
	if(!suspension_set_route(&event->waiter.point, route)
			|| !suspend(msg, call, question, &event->waiter)) {
		CALL_DBG(msg, "it cannot wait for the PCRF, and goes on");
		rx_discard(event);
		return false;
	}
	CALL_DBG(msg, "its Rx session is %s", question->session);
	rx_submit(event);
	return true;
}

void pcrf_edit_request(sip_msg_t *request)
{
	const pcrf_question_t *question = pcrf_question();
	char buffer[160];
	text_t asserted = TEXT_ON(buffer);

	if(!question)
		return;
	message_add(request, "P-Access-Network-Info", facts_network_access());
	if(question->subject.wants_identities)
		identity_write_of_subscriber(&asserted,
				span_of(question->outcome.subscriber.imsi),
				span_of(question->outcome.subscriber.msisdn));
	if(asserted.len && message_remove(request, "P-Preferred-Identity"))
		message_add(request, "P-Asserted-Identity", text_span(&asserted));
}
