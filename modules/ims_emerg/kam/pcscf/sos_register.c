/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sos_register.h"

#include "../../body/ims3gpp.h"
#include "../glue/reply.h"
#include "../glue/transaction.h"
#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../send/branch_tasks.h"

/* A phone gives its emergency registration 8 s at the least, for both of its
 * REGISTERs (TS 24.229 7.8). */
#define PATIENCE_MS 4000

static void write_offer(sip_msg_t *msg, text_t *headers, text_t *body)
{
	char self[URI_MAX];
	span_t identity = message_self_uri(msg, self);
	ims3gpp_t content;

	ims3gpp_set_alternative(&content, span_of(params.reason), SPAN_NONE);
	span_copy(SPAN(IMS3GPP_CALL_ANONYMOUSLY), content.action,
			sizeof(content.action));
	if(ims3gpp_write(&content, body))
		text_put(headers,
				"Content-Type: " IMS3GPP_TYPE
				"\r\nContent-Disposition: render;handling=optional\r\n");
	text_printf(headers, "P-Asserted-Identity: <%.*s>\r\n", SPAN_FMT(identity));
}

bool sos_register_refuse(sip_msg_t *msg, span_t status)
{
	char header_buffer[URI_MAX + 256], body_buffer[IMS3GPP_BODY_MAX];
	text_t headers = TEXT_ON(header_buffer), body = TEXT_ON(body_buffer);
	bool is_420 = span_is(status, "420");

	if(is_420)
		text_put(&headers, "Unsupported: sec-agree\r\n");
	else if(!span_is(status, "403"))
		LM_ERR("status \"%s\" is not 403 or 420; using 403\n",
				PRINTABLE(status));
	if(params.unregistered)
		write_offer(msg, &headers, &body);
	return reply_send(msg, is_420 ? 420 : 403,
			is_420 ? "Bad Extension" : "Forbidden", text_span(&headers),
			text_span(&body));
}

/* Has the branch time out after PATIENCE_MS. The phone then gets our answer,
 * and not that of the script's failure route. */
static bool give_up_in_time(const branch_task_t *task, tm_cell_t *t)
{
	int branch = transaction_branch_count(t) - 1;

	if(clock_ms() - task->began < PATIENCE_MS)
		return !transaction_has_final_answer(t);
	if(branch < 0)
		return false;
	branch_disarm_failure_route(t, branch);
	branch_expire(t, branch);
	return branch_is_open(t, branch);
}

static void on_event(tm_cell_t *t, int type, struct tmcb_params *event)
{
	if(type == TMCB_REQUEST_FWDED && !transaction_branch_count(t))
		branch_task_start(&(branch_task_t){
				.step = give_up_in_time, .transaction = transaction_id(t)});
	else if(type == TMCB_ON_FAILURE && !transaction_event_response(event)
			&& !transaction_has_failure_route(t))
		sos_register_refuse(event->req, SPAN("403"));
}

void sos_register_watch(sip_msg_t *request, tm_cell_t *t)
{
	if(*params.resource_priority)
		message_set(request, "Resource-Priority",
				span_of(params.resource_priority));
	tm_api.register_tmcb(request, t, TMCB_REQUEST_FWDED | TMCB_ON_FAILURE,
			on_event, NULL, NULL);
}
