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

static str xavp_name = str_init("ims_emerg_pcrf");

static pcrf_question_t *question_in(const sr_xavp_t *xavp)
{
	return xavp && xavp->val.type == SR_XTYPE_SPTR ? xavp->val.v.vptr : NULL;
}

const pcrf_question_t *pcrf_question(void)
{
	return question_in(xavp_get(&xavp_name, NULL));
}

static void take_location(const user_location_t *location)
{
	cell_id_t cell = location->cell;
	char buffer[128];
	text_t entry = TEXT_ON(buffer);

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
	question->outcome = *outcome;
	if(call_current())
		call_end_lookup(call_current(), outcome->verdict == RX_GRANTED);
	if(outcome->has_location)
		take_location(&outcome->location);
	if(question->subject.wants_identities)
		take_subscriber(msg, &outcome->subscriber);
}

/* The timeout makes tm cancel the branch and run the failure route. A hop that
 * has said nothing yet would be taken for dead. */
static bool cancel_for_refusal(const branch_task_t *task, tm_cell_t *t)
{
	pcrf_question_t *question =
			t->xavps_list ? question_in(xavp_get(&xavp_name, t->xavps_list))
						  : NULL;
	int branch = t->nr_of_outgoings - 1;

	if(!question || !transaction_branch_is_open(t, branch))
		return false;
	question->outcome.verdict = RX_REFUSED;
	if(t->uac[branch].request.flags & F_RB_REPLIED)
		transaction_expire_branch(t, branch);
	return true;
}

static void on_refusal(const suspension_t *point)
{
	branch_task_start(&(branch_task_t){.step = cancel_for_refusal,
			.index = point->index,
			.label = point->label});
}

static void on_response(tm_cell_t *t, int type, struct tmcb_params *event)
{
	const pcrf_question_t *question = *event->param;

	if(type == TMCB_RESPONSE_READY && event->code >= (is_invite(t) ? 300 : 200))
		rx_dialogs_end_request(t->uas.request, span_of(question->session));
	else if(type == TMCB_RESPONSE_FWDED && is_invite(t) && event->code > 100
			&& event->code < 300)
		rx_dialogs_add(
				t->uas.request, span_of(question->session), &question->subject);
}

static pcrf_question_t *new_question(
		sip_msg_t *msg, const call_t *call, bool wants_identities)
{
	pcrf_question_t *question = shm_mallocxz(sizeof(*question));

	if(!question)
		return NULL;
	if(!diameter_write_session_id(&(text_t){
			   question->session, 0, sizeof(question->session), false})
			|| !xavp_add_value(&xavp_name,
					&(sr_xval_t){.type = SR_XTYPE_SPTR, .v.vptr = question},
					NULL)) {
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

/* A call has been admitted already. Nothing limits the REGISTERs. */
static bool suspend(sip_msg_t *msg, call_t *call, pcrf_question_t *question,
		suspension_t *point)
{
	int patience = params.rx_timeout + SUSPENSION_GRACE;

	if((!call && !memory_is_ample())
			|| (!transaction_current() && tm_api.t_newtran(msg) <= 0))
		return false;
	if(call ? !call_begin_lookup(call, msg, "pcrf", SPAN_NONE, patience)
			: tm_api.set_fr(msg, (unsigned)patience, (unsigned)patience) < 0)
		return false;
	return tm_api.register_tmcb(NULL, transaction_current(),
				   TMCB_RESPONSE_READY | TMCB_RESPONSE_FWDED, on_response,
				   question, NULL)
				   > 0
		   && suspension_begin(point, msg);
}

bool pcrf_ask(sip_msg_t *msg, call_t *call, bool wants_identities, span_t route)
{
	pcrf_question_t *question = params.rx && !pcrf_question() ? new_question(
										msg, call, wants_identities)
															  : NULL;
	rx_event_t *event =
			question ? rx_new_event(RX_EVENT_BEGIN, span_of(question->session))
					 : NULL;
	bool is_invite = msg->REQ_METHOD == METHOD_INVITE;

	if(!event)
		return false;
	event->subject = question->subject;
	event->waiter = (rx_waiter_t){.deadline = clock_ms() + params.rx_timeout,
			.hand_over = hand_over,
			.on_refusal = is_invite && call && !call->emergency.marked
								  ? on_refusal
								  : NULL};
	event->sdp.is_offer = true;
	sdp_parse_streams(
			is_invite ? body_sdp(msg) : SPAN_NONE, &event->sdp.streams);
	if(!suspension_set_route(&event->waiter.point, route)
			|| !suspend(msg, call, question, &event->waiter.point)) {
		rx_discard(event);
		return false;
	}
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
