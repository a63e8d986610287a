/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "diameter.h"

#include <stdatomic.h>

#include "modules/cdp/cdp_load.h"

#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../runtime/str_span.h"

/* After a failure no request is tried for this long, since cdp logs two errors
 * for each that it has no peer for. */
#define PAUSE_MS 250
/* After this many requests with no word from the PCRF, they are slowed down as
 * after a failure. To a PCRF that reads nothing, cdp queues until the memory is
 * full, and then makes us wait. */
#define MOST_UNHEARD 2000

static struct cdp_binds cdp;
static void (*receiver)(const diameter_message_t *);
/* Requests since the PCRF's last message. */
static atomic_int *unheard;

bool diameter_bind(void)
{
	if(load_cdp_api(&cdp) != 0)
		return false;
	unheard = shm_mallocxz(sizeof(*unheard));
	return unheard != NULL;
}

static span_t session_of(const AAAMessage *message)
{
	return message->sessionId ? span_of_str(message->sessionId->data)
							  : SPAN_NONE;
}

static bool is_ours(span_t session)
{
	return session.len < DIAMETER_ID_MAX
		   && span_find(session, SPAN(DIAMETER_SESSION_MARK));
}

static bool is_open(span_t session)
{
	const AAASession *found = cdp.AAAGetSession(str_of_span(session));

	if(found)
		cdp.AAASessionsUnlock(found->hash);
	return found;
}

/* The flags are set after the AVP is made, since cdp overrides those of the
 * AVPs that it knows. */
static bool append(AAAMessage *message, avp_type_t name, span_t value)
{
	AAA_AVP *avp = cdp.AAACreateAVP(name.code, 0, name.vendor, (char *)value.s,
			value.len, AVP_DUPLICATE_DATA);

	if(!avp)
		return false;
	avp->flags = (name.vendor ? AVP_VENDOR : 0)
				 | (name.is_mandatory ? AVP_MANDATORY : 0);
	cdp.AAAAddAVPToMessage(message, avp, message->avpList.tail);
	return true;
}

static bool append_all(AAAMessage *message, span_t avps)
{
	avp_type_t name;
	span_t value;

	while(avp_next(&avps, &name, &value))
		if(!append(message, name, value))
			return false;
	return true;
}

static span_t avps_of(const AAAMessage *message)
{
	return span_skip(span_of_str(message->buf), AAA_MSG_HDR_SIZE);
}

static AAAMessage *new_request(rx_command_t command, span_t session)
{
	return cdp.AAACreateRequest(RX_APPLICATION, command, Flag_Proxyable,
			&(AAASession){.id = str_of_span(session)});
}

/* An answer is built as a request, with its header changed. AAACreateResponse()
 * never returns for a request with Proxy-Info, and gives an ASA a
 * Destination-Realm. */
static AAAMessage *new_answer(const AAAMessage *request, uint32_t result)
{
	AAAMessage *answer = new_request(request->commandCode,
			session_of(request).len ? session_of(request) : SPAN("?"));
	span_t avps = avps_of(request), value;
	char buffer[16];
	text_t code = TEXT_ON(buffer);

	if(!answer)
		return NULL;
	answer->flags = request->flags & Flag_Proxyable;
	answer->hopbyhopId = request->hopbyhopId;
	answer->endtoendId = request->endtoendId;
	avp_add_number(&code, RX_RESULT_CODE, result);
	append_all(answer, text_span(&code));
	while(avp_next_named(&avps, RX_PROXY_INFO, &value))
		append(answer, RX_PROXY_INFO, value);
	return answer;
}

/* Passes a message on to the receiver. False if its session is not ours. */
static bool receive(const AAAMessage *message)
{
	*unheard = 0;
	if(!is_ours(session_of(message)))
		return false;
	receiver(&(diameter_message_t){message->commandCode, message->endtoendId,
			session_of(message), avps_of(message)});
	return true;
}

/* Answers an RAR or ASR. NULL leaves the request to other modules, as for a
 * session that is open and not ours. */
static AAAMessage *answer(AAAMessage *request, void *unused)
{
	span_t session = session_of(request);
	bool is_known;

	if(request->applicationId != RX_APPLICATION
			|| (request->commandCode != RX_RE_AUTH
					&& request->commandCode != RX_ABORT_SESSION))
		return NULL;
	is_known = session.len && is_open(session);
	if(!receive(request) && is_known)
		return NULL;
	return new_answer(
			request, is_known ? RESULT_SUCCESS : RESULT_UNKNOWN_SESSION);
}

/* We must free an answer, but cdp still reads it after this has returned. So
 * each is freed when the next comes. */
static void on_answer(AAAMessage *message, void *unused)
{
	static AAAMessage *previous;

	if(message->commandCode != RX_AA
			&& message->commandCode != RX_SESSION_TERMINATION)
		return;
	if(!receive(message))
		return;
	cdp.AAAFreeMessage(&previous);
	previous = message;
}

void diameter_listen(void (*receive_message)(const diameter_message_t *))
{
	receiver = receive_message;
	cdp.AAAAddRequestHandler(answer, NULL);
	cdp.AAAAddResponseHandler(on_answer, NULL);
}

typedef struct
{
	char host[DIAMETER_ID_MAX], realm[DIAMETER_ID_MAX];
} own_names_t;

/* cdp tells its own names only in a message. */
static const own_names_t *own_names(void)
{
	static own_names_t names;
	AAAMessage *sample = names.host[0] ? NULL : new_request(RX_AA, SPAN("?"));

	if(sample) {
		span_copy(span_of_str(sample->orig_host->data), names.host,
				sizeof(names.host));
		span_copy(span_of_str(sample->orig_realm->data), names.realm,
				sizeof(names.realm));
		cdp.AAAFreeMessage(&sample);
	}
	return &names;
}

span_t diameter_realm(void)
{
	return span_of(*params.rx_realm ? params.rx_realm : own_names()->realm);
}

const char *diameter_own_host(void)
{
	return own_names()->host;
}

/* The session has no type, so that cdp runs no state machine and no timer of
 * its own on it. */
void diameter_open_session(span_t session)
{
	const AAASession *made = cdp.AAAMakeSession(
			RX_APPLICATION, UNKNOWN_SESSION, str_of_span(session));

	if(made)
		cdp.AAASessionsUnlock(made->hash);
}

void diameter_close_session(span_t session)
{
	AAASession *found = cdp.AAAGetSession(str_of_span(session));

	if(found)
		cdp.AAADropSession(found);
}

/* cdp takes a peer that has announced Rx as 3GPP's only for a request that
 * names the vendor, and one that has not only for a request that does not. Rx
 * has no place for that AVP, so it is marked as one to ignore. */
static bool send_as(diameter_message_t *request, bool names_vendor)
{
	AAAMessage *message = new_request(request->command, request->session);
	char buffer[32];
	text_t vendor = TEXT_ON(buffer);
	bool is_whole;

	if(!message)
		return false;
	request->serial = message->endtoendId;
	avp_add_number(&vendor, RX_VENDOR_ID, VENDOR_3GPP);
	avp_add_number(&vendor, RX_AUTH_APPLICATION_ID, RX_APPLICATION);
	is_whole = append_all(message, request->avps);
	if(is_whole && names_vendor)
		is_whole = append(
				message, RX_VENDOR_SPECIFIC_APPLICATION_ID, text_span(&vendor));
	if(is_whole)
		return cdp.AAASendMessage(message, NULL, NULL);
	cdp.AAAFreeMessage(&message);
	return false;
}

bool diameter_send(diameter_message_t *request)
{
	static bool names_vendor = true, has_failed;
	static long tried_at;

	if((has_failed || *unheard >= MOST_UNHEARD)
			&& clock_ms() - tried_at < PAUSE_MS)
		return false;
	tried_at = clock_ms();
	has_failed = !send_as(request, names_vendor);
	if(has_failed && send_as(request, !names_vendor)) {
		names_vendor = !names_vendor;
		has_failed = false;
	}
	if(!has_failed)
		*unheard += 1;
	return !has_failed;
}
