/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "texts.h"

#include <stdatomic.h>

#include "core/mem/shm_mem.h"

#include "../call/detection.h"
#include "../runtime/clock.h"
#include "../state/signing.h"

#define RECENT 8192
/* TS 24.011's TR2M gives a phone 20 s for its report. */
#define REPORT_WITHIN_MS 60000

/* Each text has the place that its digest gives. */
static struct
{
	_Atomic uint64_t digest;
	atomic_long until;
} * delivered;

bool texts_init(void)
{
	delivered = shm_mallocxz(RECENT * sizeof(*delivered));
	return delivered != NULL;
}

/* A phone may write the URI's parameters anew. */
static uint64_t digest_of(span_t call_id, span_t sender)
{
	return signing_short_digest(call_id, span_cut(&sender, ";"));
}

static void note_sender(sip_msg_t *msg, span_t value)
{
	uint64_t digest = digest_of(message_call_id(msg), field_uri(value, NULL));

	delivered[digest % RECENT].digest = digest;
	delivered[digest % RECENT].until = clock_ms() + REPORT_WITHIN_MS;
}

/* TS 24.341 5.3.2.4: the report goes to the text's asserted identity. */
void texts_note_delivery(sip_msg_t *msg)
{
	span_t value;

	note_sender(msg, message_header(msg, "From"));
	for_each_header(header, msg, "P-Asserted-Identity") {
		for(span_t list = header_value(header); field_next(&list, ',', &value);)
			note_sender(msg, value);
	}
}

static bool answers_delivery(sip_msg_t *report)
{
	uint64_t digest = digest_of(message_header(report, "In-Reply-To"),
			span_of_str(report->first_line.u.request.uri));

	if(span_holds(span_of_str(report->first_line.u.request.uri), "maddr"))
		return false;
	return delivered[digest % RECENT].digest == digest
		   && delivered[digest % RECENT].until > clock_ms();
}

bool texts_may_pass(sip_msg_t *msg)
{
	sms_kind_t kind = detection_of_sms(msg);

	if(kind == SMS_REPORT)
		return answers_delivery(msg);
	return kind == SMS_TO_EMERGENCY_NUMBER;
}
