/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "caller.h"

#include "core/xavp.h"

#include "../../rules/identity.h"
#include "../base/params.h"
#include "../routing/detection.h"
#include "registrations.h"
#include "usrloc.h"

/* An XAVP, so that a failure route still has it. */
static str xavp_name = str_init("ims_emerg_caller");

static span_t preferred_identities(sip_msg_t *msg)
{
	static char buffer[4096];
	text_t text = TEXT_ON(buffer);

	return message_header_list(msg, "P-Preferred-Identity", &text);
}

/* From only chooses among the users that this very flow has registered. */
static int fitness(const json_t *binding, sip_msg_t *msg, bool is_emergency)
{
	span_t identities = record_text(binding, "identities");
	bool sos = record_number(binding, "sos");

	if(sos && !is_emergency && !detection_is_text(msg))
		return 0;
	return 1 + (sos == is_emergency)
		   + 2
					 * (identity_match(identities, message_header(msg, "From"))
									 .len
							 > 0)
		   + 4
					 * (identity_match(identities, preferred_identities(msg))
									 .len
							 > 0);
}

/* A list that is too long loses its last identities, and not the default one.
 */
static void copy_identities(caller_t *caller, span_t list)
{
	text_t text = TEXT_ON(caller->identities);
	span_t value;

	while(field_next(&list, ',', &value)) {
		span_t uri = field_uri(value, NULL);
		if(uri_is_clean(uri))
			text_printf(&text, text.len ? ",<%.*s>" : "<%.*s>", SPAN_FMT(uri));
	}
}

/* It knows the registrations from before our last start, but not their kind. */
static void add_stored(caller_t *caller, const usrloc_contact_t *stored)
{
	bool is_new = !caller->normal && !caller->emergency;

	if(!caller->identities[0])
		copy_identities(caller, span_of(stored->identities));
	caller->normal =
			caller->normal || is_new
			|| (!stored->is_for_emergency && !*params.emergency_identity);
	caller->emergency =
			caller->emergency || (is_new && stored->is_for_emergency);
}

const caller_t *caller_of(sip_msg_t *msg)
{
	static caller_t caller;
	const sr_xavp_t *given = xavp_get(&xavp_name, NULL);
	json_t *bindings, *binding, *best = NULL;
	usrloc_contact_t stored;
	int best_fitness = 0;
	bool is_stored;
	size_t i;

	if(given && given->val.type == SR_XTYPE_SPTR)
		return given->val.v.vptr;
	caller.normal = caller.emergency = false;
	is_stored = usrloc_find_sender(msg, &stored);
	bindings = registrations_of_port(flow_of(msg));
	json_array_foreach(bindings, i, binding) {
		int fit = fitness(binding, msg, detection_of(msg) != NULL);
		/* The network has ended it, or the request came without IPsec. */
		if(!is_stored && record_number(binding, "in_usrloc"))
			continue;
		*(record_number(binding, "sos") ? &caller.emergency : &caller.normal) =
				true;
		if(fit > best_fitness) {
			best = binding;
			best_fitness = fit;
		}
	}
	copy_identities(&caller, record_text(best, "identities"));
	span_copy(record_text(best, "path"), caller.path, sizeof(caller.path));
	span_copy(record_text(best, "service_route"), caller.service_route,
			sizeof(caller.service_route));
	json_decref(bindings);
	if(is_stored)
		add_stored(&caller, &stored);
	return &caller;
}

/* The store would take a request without IPsec for the phone's that its Via
 * names. */
bool caller_is_for_emergency_only(sip_msg_t *msg)
{
	const caller_t *caller = caller_of(msg);
	usrloc_contact_t claimed;
	flow_t flow;

	if(caller->normal || caller->emergency || !msg->via1)
		return caller->emergency && !caller->normal;
	flow = flow_to(&msg->rcv.src_ip, (unsigned short)msg->via1->port, 0);
	return usrloc_find(&flow, span_of_str(msg->via1->host), &claimed)
		   && claimed.association.port && claimed.is_for_emergency;
}

bool caller_may_send(sip_msg_t *msg)
{
	const caller_t *caller = caller_of(msg);

	return caller->normal || (caller->emergency && detection_is_text(msg));
}

bool caller_assert_identity(sip_msg_t *msg)
{
	const caller_t *caller = caller_of(msg);
	char buffer[sizeof(caller->identities) + 8];
	text_t asserted = TEXT_ON(buffer);

	if(!caller->normal && !caller->emergency)
		return true;
	identity_write_asserted(
			&asserted, span_of(caller->identities), preferred_identities(msg));
	return message_remove(msg, "P-Preferred-Identity")
		   && message_add(msg, "P-Asserted-Identity", text_span(&asserted));
}

bool caller_set(sip_msg_t *msg, span_t kind, span_t identities, span_t path)
{
	sr_xval_t value = {.type = SR_XTYPE_SPTR};
	caller_t *caller;

	if(!span_is(kind, "normal") && !span_is(kind, "emergency")
			&& !span_is(kind, "none")) {
		LM_ERR("kind \"%s\" is not normal, emergency or none\n",
				PRINTABLE(kind));
		return false;
	}
	if(!(value.v.vptr = caller = shm_mallocxz(sizeof(*caller))))
		return false;
	caller->normal = span_is(kind, "normal");
	caller->emergency = span_is(kind, "emergency");
	copy_identities(caller, identities);
	if(span_find(path, SPAN("<")))
		path = field_uri(path, NULL);
	if(uri_is_clean(path))
		span_copy(path, caller->path, sizeof(caller->path));
	if(xavp_add_value(&xavp_name, &value, NULL))
		return true;
	shm_free(caller);
	return false;
}
