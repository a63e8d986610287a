/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "caller.h"

#include "core/xavp.h"

#include "../../rules/identity.h"
#include "../../sip/number_params.h"
#include "../call/detection.h"
#include "../glue/usrloc.h"
#include "../runtime/params.h"
#include "registrations.h"
#include "texts.h"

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

	if(sos && !is_emergency && !texts_may_pass(msg))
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

static const caller_t *given_caller(void)
{
	const sr_xavp_t *given = xavp_get(&xavp_name, NULL);

	return given && given->val.type == SR_XTYPE_SPTR ? given->val.v.vptr : NULL;
}

/* The registered address need not be among the identities. */
static void find_home(caller_t *caller, span_t aor)
{
	span_t identities = span_of(caller->identities), value;

	while(field_next(&identities, ',', &value))
		if(home_network_of_uri(field_uri(value, NULL), &caller->home))
			return;
	if(!home_network_of_uri(aor, &caller->home))
		caller->home.mcc = 0;
}

static const caller_t *look_up(
		sip_msg_t *msg, bool is_emergency, caller_t *caller)
{
	json_t *bindings, *binding, *best = NULL;
	usrloc_contact_t stored;
	bool is_stored = usrloc_find_sender(msg, &stored);
	int best_fitness = 0;
	size_t i;

	caller->normal = caller->emergency = false;
	bindings = registrations_of_port(flow_of(msg));
	json_array_foreach(bindings, i, binding) {
		int fit = fitness(binding, msg, is_emergency);

		/* The network has ended it, or the request came without IPsec. */
		if(!is_stored && record_number(binding, "in_usrloc"))
			continue;
		*(record_number(binding, "sos") ? &caller->emergency
										: &caller->normal) = true;
		if(fit > best_fitness) {
			best = binding;
			best_fitness = fit;
		}
	}
	copy_identities(caller, record_text(best, "identities"));
	span_copy(record_text(best, "path"), caller->path, sizeof(caller->path));
	span_copy(record_text(best, "service_route"), caller->service_route,
			sizeof(caller->service_route));
	if(is_stored)
		add_stored(caller, &stored);
	find_home(caller, record_text(best, "aor"));
	json_decref(bindings);
	return caller;
}

const caller_t *caller_of(sip_msg_t *msg)
{
	static caller_t caller;

	return given_caller() ? given_caller()
						  : look_up(msg, detection_of(msg) != NULL, &caller);
}

/* Without `core` or `usrloc` no registration is learnt. */
static void describe(sip_msg_t *msg, origin_t *origin)
{
	static caller_t found;
	const caller_t *caller = given_caller();

	if(!caller && !*params.core && !*params.usrloc)
		return;
	if(!caller)
		caller = look_up(msg, true, &found);
	origin->is_known = true;
	origin->home = caller->home;
	origin->has_all_numbers = !caller->emergency
							  && (!caller->normal
									  || (params.unlocated_all_numbers
											  && !origin->access->cell_rank));
}

void caller_init(void)
{
	detection_use_registrations(describe);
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

	return caller->normal || (caller->emergency && texts_may_pass(msg));
}

/* TS 24.229 5.2.10.3 step 4. Level A: the registration has shown that the
 * number is this user's. */
static bool attest(sip_msg_t *msg, span_t asserted)
{
	static char buffer[MESSAGE_MAX];
	text_t verified = TEXT_ON(buffer);

	if(!number_params_add(
			   &verified, asserted, SPAN("verstat=TN-Validation-Passed")))
		return message_add(msg, "P-Asserted-Identity", asserted);
	return message_add(msg, "P-Asserted-Identity", text_span(&verified))
		   && message_add(msg, "Attestation-Info", SPAN("A"))
		   && message_add(
				   msg, "Origination-Id", span_of(params.origination_id));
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
		   && (*params.origination_id && detection_of(msg)
						   ? attest(msg, text_span(&asserted))
						   : message_add(msg, "P-Asserted-Identity",
								   text_span(&asserted)));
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
	find_home(caller, SPAN_NONE);
	detection_forget();
	if(span_find(path, SPAN("<")))
		path = field_uri(path, NULL);
	if(uri_is_clean(path))
		span_copy(path, caller->path, sizeof(caller->path));
	if(xavp_add_value(&xavp_name, &value, NULL))
		return true;
	shm_free(caller);
	return false;
}
