/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "reply_380.h"

#include "../../body/ims3gpp.h"
#include "../../rules/contact_380.h"
#include "../glue/reply.h"
#include "../message/facts.h"
#include "../runtime/params.h"
#include "../runtime/stats.h"
#include "../state/token.h"
#include "call.h"
#include "detection.h"

/* NULL if the request is no emergency. */
static const emergency_t *emergency_of(sip_msg_t *msg)
{
	const call_t *call = call_current();

	if(!call)
		return detection_of(msg);
	return call_is_emergency(call) ? &call->emergency : NULL;
}

static void write_contact(text_t *headers, sip_msg_t *msg)
{
	const contact_policy_t policy = {
			span_of(params.no_bearer_access), params.contact_plain_sos};
	const emergency_t *emergency = emergency_of(msg);

	if(!emergency)
		return;
	if(contact_380_is_wanted(&emergency->urn, facts_access(msg), &policy))
		text_printf(headers, "Contact: <%s>\r\n", emergency->urn.text);
}

static bool is_test_call(sip_msg_t *msg)
{
	const emergency_t *emergency = emergency_of(msg);

	return emergency && urn_is_test(&emergency->urn);
}

/* Only version 1 of the body exists, and it is better than no answer whatever
 * Accept says (TS 24.229 5.2.10.5), so Accept is not read. */
bool reply_380_send(sip_msg_t *msg, span_t reason, span_t mode, span_t path)
{
	char header_buffer[TOKEN_MAX + 2 * URI_MAX], body_buffer[IMS3GPP_BODY_MAX],
			self[URI_MAX];
	text_t headers = TEXT_ON(header_buffer), body = TEXT_ON(body_buffer);
	span_t identity = path.len ? path : message_self_uri(msg, self);
	ims3gpp_t content;

	if(!message_is_request(msg) || msg->REQ_METHOD == METHOD_ACK)
		return false;
	if(is_test_call(msg)) {
		CALL_DBG(msg, "a 380 would turn this test call into a real one");
		return reply_send(msg, 404, "Not Found", SPAN_NONE, SPAN_NONE);
	}
	if(!ims3gpp_set_alternative(&content,
			   span_trim(reason).len ? reason : span_of(params.reason), mode))
		LM_ERR("mode \"%s\" is not emergency, emergency-registration or "
			   "ims-emergency; using emergency\n",
				PRINTABLE(mode));
	if(ims3gpp_write(&content, &body))
		text_put(&headers, "Content-Type: " IMS3GPP_TYPE "\r\n");
	if(identity.len)
		text_printf(&headers, "P-Asserted-Identity: <%.*s>\r\n",
				SPAN_FMT(identity));
	write_contact(&headers, msg);
	if(!reply_send(msg, 380, "Alternative Service", text_span(&headers),
			   text_span(&body)))
		return false;
	stats_count(STAT_sent_380);
	return true;
}
