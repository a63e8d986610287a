/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "eatf.h"

#include <stdatomic.h>

#include "../../sip/field.h"
#include "../call/call_events.h"
#include "../call/call_open.h"
#include "../call/relay.h"
#include "../call/reply_380.h"
#include "../glue/transaction.h"
#include "../hops/next_hop.h"
#include "../runtime/clock.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../send/branch_tasks.h"
#include "egress.h"
#include "responses.h"

/* It makes our URI the second one, and numbers the detour. */
#define RETURN_PARAM "eatf"
#define RECENT 4096
/* The PSAPs are given up on first. */
#define RING_MARGIN 15000

typedef struct
{
	unsigned serial;
	bool goes_round;
} detour_t;

static struct
{
	atomic_uint serial, came_back[RECENT];
} * shared;

bool eatf_init(void)
{
	return !*params.eatf || (shared = shm_mallocxz(sizeof(*shared)));
}

static bool has_come_back(const call_t *call)
{
	const detour_t *detour = call->role_state;

	return shared->came_back[detour->serial % RECENT] == detour->serial;
}

/* For an EATF that has said 100, and then nothing. */
static bool give_up_if_stuck(const branch_task_t *task, tm_cell_t *t)
{
	if(has_come_back(task->subject) || branch_status(t, task->branch) > 100)
		return false;
	if(clock_ms() - task->began < params.hop_timeout)
		return !transaction_has_final_answer(t);
	return branch_task_expire(task, t);
}

static void edit_response(sip_msg_t *request, sip_msg_t *response)
{
	const call_t *call = call_current();

	responses_edit_for_caller(request, response,
			call ? span_of(call->emergency.number) : SPAN_NONE);
}

static void edit_branch(call_t *call, sip_msg_t *request)
{
	const detour_t *detour = call->role_state;
	const tm_cell_t *t = transaction_current();
	char buffer[3 * URI_MAX], second_buffer[2 * URI_MAX], self[URI_MAX];
	text_t routes = TEXT_ON(buffer), second = TEXT_ON(second_buffer);

	text_add(&second, message_self_uri(request, self));
	text_printf(&second, ";" RETURN_PARAM "=%u", detour->serial);
	if(!detour->goes_round) {
		uri_add_route(&routes, span_of(params.eatf));
		egress_set_charging(request,
				message_header(request, "P-Charging-Vector"),
				span_of(call->icid));
		egress_assert_identity(request, SPAN_NONE);
		branch_task_start(&(branch_task_t){.step = give_up_if_stuck,
				.transaction = transaction_id(t),
				.branch = transaction_branch_count(t),
				.subject = call});
	}
	deadline_tell(request, call->current);
	uri_add_route(&routes, text_span(&second));
	message_set(request, "Route", text_span(&routes));
}

static bool start(call_t *call, sip_msg_t *msg, span_t uri)
{
	const int longest = params.ring_timeout + RING_MARGIN;
	/* The call is routed when it comes back, so this attempt has all its time.
	 */
	const ways_t none = {.usual_progress = longest};

	if(!call_begin_lookup(call, msg, "eatf", uri, params.hop_timeout))
		return false;
	if(!call_start_attempt(call, msg, call->current,
			   (patience_t){params.hop_timeout, longest, longest}, none))
		return false;
	/* The PSAPs' raised timer holds for the whole detour. */
	if(params.progress_timeout > USUAL_PROGRESS_TIMEOUT)
		deadline_give_way(&call->deadline, call->current, longest);
	call->current->is_last = ((detour_t *)call->role_state)->goes_round;
	return message_set_target(msg, SPAN_NONE, uri);
}

/* To ourselves, as though it had come back: only a request route can begin the
 * call's dialog. */
static bool go_round(sip_msg_t *msg)
{
	call_t *call = call_current();
	detour_t *detour = call->role_state;
	flow_t self = flow_to(&msg->rcv.dst_ip, msg->rcv.dst_port, PROTO_UDP);
	char buffer[URI_MAX];
	text_t uri = TEXT_ON(buffer);

	if(detour->goes_round)
		return false;
	if(udp_listen && !find_si(&self.address, self.port, PROTO_UDP))
		self = flow_to(&udp_listen->address, udp_listen->port_no, PROTO_UDP);
	detour->goes_round = true;
	stats_count(STAT_eatf_failures);
	LOG_LIMITED(LOG_SERVER, LM_WARN,
			"call %s: the EATF has failed, and is gone round\n",
			PRINTABLE(message_call_id(msg)));
	flow_write_uri(&uri, &self);
	set_force_socket(msg, find_si(&self.address, self.port, PROTO_UDP));
	return start(call, msg, text_span(&uri));
}

/* Once it has come back, an answer is that of our own routing. */
static void on_failure(sip_msg_t *request)
{
	call_t *call = call_current();
	int status;

	if(call_end_attempt(call, &status) && has_come_back(call))
		return;
	if(!go_round(request) || !relay_request(request))
		reply_380_send(request, SPAN_NONE, SPAN_NONE, SPAN_NONE);
}

static const role_t role = {.state_size = sizeof(detour_t),
		.leaves_dialog = true,
		.edit_branch = edit_branch,
		.on_unhandled_failure = on_failure,
		.prepare_next = go_round};

static bool names_equipment(sip_msg_t *msg)
{
	span_t features, instance;

	field_uri(message_header(msg, "Contact"), &features);
	return field_param(features, "+sip.instance", &instance)
		   && (span_starts(instance, "<urn:gsma:imei:")
				   || span_starts(instance, "<urn:device-id:meid:"));
}

static bool note_return(sip_msg_t *msg)
{
	span_t routes = message_header(msg, "Route"), top, number;
	uint64_t serial;
	uri_t uri;

	if(!field_next(&routes, ',', &top) || !uri_parse(field_uri(top, NULL), &uri)
			|| !field_param(uri.params, RETURN_PARAM, &number))
		return next_hop_is_source(span_of(params.eatf), msg);
	if(span_to_uint(number, 10, &serial))
		shared->came_back[serial % RECENT] = (unsigned)serial;
	return true;
}

bool eatf_prepare(sip_msg_t *msg)
{
	call_t *call;

	if(!shared || msg->REQ_METHOD != METHOD_INVITE || note_return(msg)
			|| !names_equipment(msg)
			|| next_hop_state(span_of(params.eatf)).is_avoided
			|| !(call = call_open(msg)) || !call_set_role(call, &role))
		return false;
	((detour_t *)call->role_state)->serial = ++shared->serial;
	call_make_icid(call);
	transaction_edit_responses(msg, edit_response);
	return start(call, msg, span_of(params.eatf));
}
