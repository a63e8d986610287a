/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "caller.h"

#include "core/xavp.h"

#include "../../rules/identity.h"
#include "../routing/detection.h"
#include "registrations.h"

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

	if(sos && !is_emergency)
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

/* A long request comes over TCP from the port that registered over UDP, and a
 * short one the other way round. */
static json_t *registrations_of_port(flow_t flow)
{
	json_t *bindings = registrations_of(&flow);

	if(json_array_size(bindings) || !flow_swap_transport(&flow))
		return bindings;
	json_decref(bindings);
	return registrations_of(&flow);
}

const caller_t *caller_of(sip_msg_t *msg)
{
	static caller_t caller;
	const sr_xavp_t *given = xavp_get(&xavp_name, NULL);
	flow_t flow = flow_of(msg);
	json_t *bindings, *binding, *best = NULL;
	int best_fitness = 0;
	size_t i;

	if(given && given->val.type == SR_XTYPE_SPTR)
		return given->val.v.vptr;
	caller.normal = caller.emergency = false;
	bindings = registrations_of_port(flow);
	json_array_foreach(bindings, i, binding) {
		int fit = fitness(binding, msg, detection_of(msg) != NULL);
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
	return &caller;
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
