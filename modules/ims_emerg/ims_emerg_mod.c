/* SPDX-License-Identifier: GPL-2.0-or-later */
/* IMS emergency calls for Kamailio: export tables and life cycle. */
#include <libxml/parser.h>

#include "core/pt.h"
#include "core/rpc_lookup.h"
#include "core/sr_module.h"

#include "kam/call/blame.h"
#include "kam/call/detection.h"
#include "kam/call/hang_up.h"
#include "kam/call/late_answer.h"
#include "kam/call/monitor.h"
#include "kam/call/relay.h"
#include "kam/call/trying.h"
#include "kam/ecscf/cdr.h"
#include "kam/ecscf/eatf.h"
#include "kam/ecscf/in_dialog.h"
#include "kam/ecscf/lrf_client.h"
#include "kam/ecscf/notifier.h"
#include "kam/ecscf/route.h"
#include "kam/ecscf/sessions.h"
#include "kam/ecscf/subscribe.h"
#include "kam/glue/chunked.h"
#include "kam/glue/core_settings.h"
#include "kam/glue/prometheus.h"
#include "kam/glue/received.h"
#include "kam/glue/rtpengine_health.h"
#include "kam/glue/suspension.h"
#include "kam/glue/tcp_limits.h"
#include "kam/glue/usrloc.h"
#include "kam/hops/next_hop.h"
#include "kam/http/client.h"
#include "kam/lrf/held_server.h"
#include "kam/lrf/askers.h"
#include "kam/lrf/lease_file.h"
#include "kam/lrf/leases.h"
#include "kam/lrf/sip_server.h"
#include "kam/lrf/subscriber.h"
#include "kam/message/body_parts.h"
#include "kam/pcscf/caller.h"
#include "kam/pcscf/dialogs.h"
#include "kam/pcscf/forward.h"
#include "kam/pcscf/media.h"
#include "kam/pcscf/ordinary.h"
#include "kam/pcscf/phone_path.h"
#include "kam/pcscf/pool.h"
#include "kam/pcscf/pool_list.h"
#include "kam/pcscf/psap_callback.h"
#include "kam/pcscf/registrations.h"
#include "kam/pcscf/s8hr.h"
#include "kam/pcscf/sos_register.h"
#include "kam/pcscf/texts.h"
#include "kam/pcscf/trust_boundary.h"
#include "kam/policy/rx_process.h"
#include "kam/psap/audit_log.h"
#include "kam/psap/lookup.h"
#include "kam/psap/psap_choice.h"
#include "kam/psap/steering.h"
#include "kam/runtime/apis.h"
#include "kam/runtime/clock.h"
#include "kam/runtime/log_limit.h"
#include "kam/runtime/log_queue.h"
#include "kam/runtime/params.h"
#include "kam/runtime/shared_map.h"
#include "kam/runtime/stats.h"
#include "kam/script/conditions.h"
#include "kam/script/event_routes.h"
#include "kam/script/metrics.h"
#include "kam/script/psap_calls.h"
#include "kam/script/rpc_calls.h"
#include "kam/script/rpc_explain.h"
#include "kam/script/rpc_hops.h"
#include "kam/script/rpc_lost.h"
#include "kam/script/rpc_psaps.h"
#include "kam/script/rpc_registrations.h"
#include "kam/script/rpc_stats.h"
#include "kam/script/rpc_tables.h"
#include "kam/script/send_380.h"
#include "kam/script/variables.h"
#include "kam/script/wrappers.h"
#include "kam/send/kept_answers.h"
#include "kam/state/database.h"
#include "kam/state/live_tables.h"
#include "kam/state/token.h"
#include "kam/ue/dialog.h"
#include "kam/ue/domain_selection.h"
#include "kam/ue/inbound.h"
#include "kam/ue/registration.h"
#include "kam/ue/timer.h"

#include "kam/call/call_events.h"
#include "kam/hops/probes.h"
#include "kam/hops/resolver.h"
#include "kam/runtime/params_check.h"

#define REQUESTS (REQUEST_ROUTE | FAILURE_ROUTE)

/* clang-format off */
/* KEMI has no optional arguments, so each form has a name of its own there. */
#define FUNCTIONS(X) \
	X(ims_emerg_detect, ims_emerg_detect, 0, detection_run, ANY_ROUTE) \
	X(ims_emerg_is_of_call, ims_emerg_is_of_call, 0, detection_is_of_call, REQUEST_ROUTE) \
	X(ims_send_380, ims_send_380, 0, send_380, REQUESTS) \
	X(ims_send_380, ims_send_380_reason, 1, send_380_reason, REQUESTS) \
	X(ims_send_380, ims_send_380_mode, 2, send_380_mode, REQUESTS) \
	X(ims_emerg_relay, ims_emerg_relay, 0, relay_request, REQUESTS) \
	X(ims_emerg_service_in, ims_emerg_service_in, 1, condition_service_in, ANY_ROUTE) \
	X(ims_emerg_access_in, ims_emerg_access_in, 1, condition_access_in, ANY_ROUTE) \
	X(ims_emerg_network_in, ims_emerg_network_in, 1, condition_network_in, ANY_ROUTE) \
	X(ims_emerg_source_in, ims_emerg_source_in, 1, condition_source_in, ANY_ROUTE) \
	X(ims_emerg_update_metrics, ims_emerg_update_metrics, 0, metrics_update, ANY_ROUTE) \
	X(ims_emerg_cs_media, ims_emerg_cs_media, 0, condition_has_cs_media, ANY_ROUTE) \
	X(ims_3gpp_remove, ims_3gpp_remove, 0, body_remove_3gpp, ANY_ROUTE) \
	X(ims_3gpp_insert_info, ims_3gpp_insert_info, 1, body_put_service_info, ANY_ROUTE) \
	X(ims_3gpp_insert_alternative, ims_3gpp_insert_alternative, 2, body_put_alternative, ANY_ROUTE) \
	X(pcscf_emerg_forward, pcscf_emerg_forward, 1, pcscf_forward, REQUESTS) \
	X(pcscf_emerg_forward_by_scscf, pcscf_emerg_forward_by_scscf, 1, pcscf_forward_by_scscf, REQUESTS) \
	X(pcscf_emerg_forward_down, pcscf_emerg_forward_down, 1, pcscf_forward_to_down, REQUESTS) \
	X(pcscf_emerg_ask_pcrf, pcscf_emerg_ask_pcrf, 1, pcscf_ask_pcrf, REQUEST_ROUTE) \
	X(pcscf_emerg_is_s8hr, pcscf_emerg_is_s8hr, 0, s8hr_applies, REQUESTS) \
	X(pcscf_emerg_accept_register, pcscf_emerg_accept_register, 0, s8hr_accept_register, REQUESTS) \
	X(pcscf_emerg_refuse_register, pcscf_emerg_refuse_register, 1, sos_register_refuse, REQUESTS) \
	X(pcscf_emerg_set_caller, pcscf_emerg_set_caller, 3, caller_set, REQUEST_ROUTE) \
	X(pcscf_emerg_route_dialog, pcscf_emerg_route_dialog, 0, dialogs_route, REQUEST_ROUTE) \
	X(pcscf_emerg_follow_media, pcscf_emerg_follow_media, 0, pcscf_follow_media, REQUESTS) \
	X(pcscf_emerg_secure_responses, pcscf_emerg_secure_responses, 0, phone_path_secure_responses, REQUEST_ROUTE) \
	X(pcscf_emerg_secure_request, pcscf_emerg_secure_request, 0, phone_path_secure_request, REQUEST_ROUTE) \
	X(pcscf_emerg_register, pcscf_emerg_register, 0, registrations_relay, REQUEST_ROUTE) \
	X(pcscf_emerg_to_core, pcscf_emerg_to_core, 0, ordinary_to_core, REQUEST_ROUTE) \
	X(pcscf_emerg_to_phone, pcscf_emerg_to_phone, 0, ordinary_to_phone, REQUEST_ROUTE) \
	X(pcscf_emerg_from_psap, pcscf_emerg_from_psap, 0, psap_callback_is_from_psap, REQUESTS) \
	X(pcscf_emerg_called_lately, pcscf_emerg_called_lately, 0, psap_callback_is_expected, REQUESTS) \
	X(ims_emerg_screen, ims_emerg_screen, 0, trust_boundary_screen, REQUEST_ROUTE) \
	X(ims_emerg_is_trusted, ims_emerg_is_trusted, 0, message_is_trusted, ANY_ROUTE) \
	X(ims_emerg_is_our_dialog, ims_emerg_is_our_dialog, 0, token_is_our_dialog, REQUEST_ROUTE) \
	X(ecscf_begin_call, ecscf_begin_call, 0, ecscf_begin_call, REQUESTS) \
	X(ecscf_begin_cdr, ecscf_begin_cdr, 0, cdr_begin, REQUEST_ROUTE) \
	X(ecscf_withhold_caller, ecscf_withhold_caller, 0, ecscf_withhold_caller, REQUESTS) \
	X(ecscf_assert_imei_number, ecscf_assert_imei_number, 0, ecscf_assert_imei_number, REQUESTS) \
	X(ecscf_answer_stands, ecscf_answer_stands, 0, call_answer_stands, FAILURE_ROUTE) \
	X(ims_emerg_answer_stands, ims_emerg_answer_stands, 0, call_answer_stands, FAILURE_ROUTE) \
	X(ecscf_in_dialog, ecscf_in_dialog, 0, in_dialog_route, REQUEST_ROUTE) \
	X(ecscf_answer_subscribe, ecscf_answer_subscribe, 0, subscribe_answer, REQUEST_ROUTE) \
	X(ecscf_to_eatf, ecscf_to_eatf, 0, eatf_prepare, REQUEST_ROUTE) \
	X(ims_emerg_fetch_location, ims_emerg_fetch_location, 1, lookup_location, REQUESTS) \
	X(ims_emerg_ask_lost, ims_emerg_ask_lost, 1, lookup_lost, REQUESTS) \
	X(ecscf_ask_lrf, ecscf_ask_lrf, 0, lrf_client_ask, REQUESTS) \
	X(ecscf_take_lrf_answer, ecscf_take_lrf_answer, 0, lrf_client_take_answer, REQUESTS) \
	X(ue_emerg_ordinary, ue_emerg_ordinary, 0, domain_select_ordinary, REQUEST_ROUTE) \
	X(ue_emerg_take_380, ue_emerg_take_380, 0, domain_take_380, FAILURE_ROUTE) \
	X(ue_emerg_register_first, ue_emerg_register_first, 1, domain_register_first, REQUESTS) \
	X(ue_emerg_next, ue_emerg_next, 0, domain_select_next, REQUESTS) \
	X(ue_emerg_route_dialog, ue_emerg_route_dialog, 0, dialog_route, REQUEST_ROUTE) \
	X(ue_emerg_take_notify, ue_emerg_take_notify, 0, registration_take_notify, REQUEST_ROUTE) \
	X(ue_emerg_from_pcscf, ue_emerg_from_pcscf, 0, inbound_is_from_pcscf, REQUEST_ROUTE) \
	X(ue_emerg_to_caller, ue_emerg_to_caller, 0, inbound_to_caller, REQUEST_ROUTE) \
	X(lrf_send_300, lrf_send_300, 0, lrf_send_300, REQUESTS) \
	X(lrf_take_event, lrf_take_event, 0, lrf_take_event, REQUEST_ROUTE) \
	X(lrf_answer_notify, lrf_answer_notify, 0, subscriber_answer_notify, REQUEST_ROUTE) \
	X(lrf_trust_held_client, lrf_trust_held_client, 0, held_server_trust_client, REQUEST_ROUTE | EVENT_ROUTE) \
	X(lrf_answer_held, lrf_answer_held, 0, held_server_answer, REQUEST_ROUTE | EVENT_ROUTE) \
	X(ims_emerg_set_location, ims_emerg_set_location, 1, steering_set_location, REQUESTS) \
	X(ecscf_add_psap, ecscf_add_psap, 1, steering_add_psap, REQUESTS) \
	X(ecscf_defer_psap, ecscf_defer_psap, 1, steering_defer_psap, REQUESTS) \
	X(ecscf_route_psap, ecscf_route_psap, 0, ecscf_route_psap, REQUESTS) \
	X(ecscf_next_psap, ecscf_next_psap, 0, ecscf_next_psap, REQUESTS)

FUNCTIONS(SCRIPT_WRAPPER)

static cmd_export_t commands[] = {FUNCTIONS(SCRIPT_COMMAND) {0}};

static sr_kemi_t kemi_functions[] = {FUNCTIONS(SCRIPT_KEMI) {.func = NULL}};

#define TEXT(name) {#name, PARAM_STRING, &params.name}
#define NUMBER(name) {#name, PARAM_INT, &params.name}
#define HANDLED(name, function) {#name, PARAM_STRING | PARAM_USE_FUNC, (void *)(function)}

static param_export_t parameters[] = {
	TEXT(tables_dir),
	TEXT(self_uri),
	TEXT(plmn),
	TEXT(reason),
	TEXT(no_bearer_access),
	TEXT(trusted),
	TEXT(ioi),
	TEXT(key_file),
	TEXT(db_url),
	TEXT(core),
	TEXT(network),
	TEXT(emergency_identity),
	TEXT(resource_priority),
	TEXT(callback_psaps),
	TEXT(bgcf),
	TEXT(emergency_number),
	TEXT(audit_file),
	TEXT(event_callback),
	NUMBER(metrics),
	NUMBER(audit),
	NUMBER(audit_personal),
	NUMBER(failure_hold),
	NUMBER(call_lifetime),
	NUMBER(restore_charging),
	TEXT(lrf),
	TEXT(lost_url),
	TEXT(location_hosts),
	TEXT(ca_file),
	TEXT(client_cert),
	TEXT(client_key),
	TEXT(held_trusted),
	TEXT(location_url),
	NUMBER(lookup_timeout),
	NUMBER(max_lookups),
	NUMBER(lease_guard),
	NUMBER(node),
	NUMBER(nodes),
	TEXT(pcscf),
	TEXT(pcscf_identity),
	TEXT(other_pcscfs),
	TEXT(cs_trunk),
	TEXT(identity),
	TEXT(auth_user),
	TEXT(password),
	NUMBER(cs_first),
	NUMBER(register_expires),
	NUMBER(reg_event),
	NUMBER(keep_interval),
	NUMBER(callback_window),
	NUMBER(precise_radius),
	NUMBER(geolocation_routing),
	NUMBER(network_provided),
	NUMBER(contact_plain_sos),
	TEXT(usrloc),
	TEXT(rtpengine_flags),
	TEXT(end_route),
	TEXT(origination_id),
	NUMBER(unregistered),
	NUMBER(unlocated_all_numbers),
	TEXT(eatf),
	TEXT(cpc),
	TEXT(oli),
	NUMBER(honour_privacy),
	TEXT(privacy_keeps),
	NUMBER(rx),
	TEXT(rx_realm),
	NUMBER(rx_timeout),
	NUMBER(rx_priority),
	TEXT(s8hr_networks),
	HANDLED(ecscf_list, pool_list_note),
	TEXT(ecscf_set),
	NUMBER(probe_interval),
	NUMBER(max_calls_per_source),
	NUMBER(call_deadline),
	TEXT(final_statuses),
	NUMBER(hop_timeout),
	NUMBER(progress_timeout),
	NUMBER(ring_timeout),
	NUMBER(setup_timeout),
	{0}
};

#define RPC(name, function, flags, help) \
	{"ims_emerg." name, function, (const char *[]){help, NULL}, flags}

static rpc_export_t rpc_commands[] = {
	RPC("reload", tables_rpc_reload, 0, "Load the tables again"),
	RPC("tables", tables_rpc_describe, 0, "Describe the live tables"),
	RPC("check", tables_rpc_check, RET_ARRAY, "Check tables, and change nothing: [dir]"),
	RPC("explain", explain_rpc, 0, "Say where a call would go: key=value ..."),
	RPC("stats", stats_rpc, 0, "Show the counters"),
	RPC("calls", calls_rpc_list, RET_ARRAY, "List emergency calls"),
	RPC("release", calls_rpc_release, 0, "End a call: <Call-ID>"),
	RPC("psaps", psaps_rpc_list, RET_ARRAY, "List PSAPs and their state"),
	RPC("psap_state", psaps_rpc_set, 0, "Set a PSAP's state: <id> up|down"),
	RPC("hops", hops_rpc, RET_ARRAY, "List next hops and their state"),
	RPC("lost_flush", lost_rpc_flush, 0, "Drop the cached LoST mappings"),
	RPC("registrations", registrations_rpc, RET_ARRAY, "List registrations"),
	{0}
};

static pv_export_t variables[] = {
	{.name = str_init("emerg"), .type = PVT_OTHER, .getf = variables_get,
		.parse_name = variables_parse_name},
	{.name = str_init("emerg_calls"), .type = PVT_OTHER, .getf = psap_calls_get,
		.parse_name = psap_calls_parse_name},
	{.name = str_init("emerg_event"), .type = PVT_OTHER, .getf = event_variable_get,
		.parse_name = event_variable_parse_name},
	{.getf = NULL}
};
/* clang-format on */

static void expire_state(void)
{
	notifier_expire();
	subscriber_tick();
}

static void keep_hops(void)
{
	next_hop_keep(span_of(params.eatf));
	choice_keep_hops();
	lrf_client_keep_hops();
	http_keep_hosts();
	pool_keep_hops();
	ordinary_keep_hops();
	domain_keep_hops();
}

static bool start_monitor(void)
{
	return monitor_init(keep_hops, expire_state);
}

typedef struct
{
	const char *name; /* completes "cannot ..." */
	bool (*run)(void);
} step_t;

/* clang-format off */
/* Each step may use those before it. */
static const step_t init_steps[] = {
	{"accept the parameters", params_check},
	{"bind to tm, sl and rr", apis_bind},
	{"let long messages in", core_default_message_size},
	{"let all header names in", core_accept_all_header_names},
	{"have broken header lines taken out", received_init},
	{"fit TCP to the limit of open files", tcp_limits_init},
	{"register the counters", stats_init},
	{"set up the log's queue", log_queue_init},
	{"set up the log's limits", log_limit_init},
	{"set up the audit log", audit_log_init},
	{"set up the event routes", event_routes_init},
	{"set up the metrics", prometheus_init},
	{"set up the call records", cdr_init},
	{"set up the signing key", signing_init},
	{"set up the stores in htable", store_init},
	{"set up the database", database_init},
	{"set up the monitor", start_monitor},
	{"set up the list of next hops", endpoints_init},
	{"set up the probes", probes_init},
	{"set up the resolver", resolver_init},
	{"set up the list of open calls", open_calls_init},
	{"set up the count of refusals", blame_init},
	{"set up the list of E-CSCFs", pool_init},
	{"set up detection", detection_init},
	{"follow calls in tm and sl", call_events_init},
	{"have emergency INVITEs answered with 100", trying_init},
	{"let calls end with no memory", hang_up_init},
	{"set up the list of answers", kept_answers_init},
	{"watch for late answers", late_answer_init},
	{"follow dialogs", sessions_init},
	{"set up the E-CSCF's notifier", notifier_init},
	{"set up the way to the EATF", eatf_init},
	{"watch for chunked HTTP requests", chunked_init},
	{"set up the way to the LRF", lrf_client_init},
	{"set up the LRF's subscriptions", subscriber_init},
	{"set up the LRF's list of E-CSCFs", askers_init},
	{"set up the lease file", lease_file_init},
	{"follow registrations", registrations_init},
	{"set up the list of texts", texts_init},
	{"follow texts to phones", ordinary_init},
	{"set up media handling", media_init},
	{"set up the resuming of calls", suspension_init},
	{"set up HTTP lookups", http_init},
	{"set up Rx", rx_init},
	{"set up the gateway's registration", registration_init},
	{"set up the gateway's timer", ue_timer_init},
	{"load the tables", live_init},
};

static const step_t fork_steps[] = {
	{"start the log process", log_queue_fork},
	{"start the monitor process", monitor_fork},
	{"start the HTTP process", http_fork},
	{"start the database process", database_fork},
	{"start the Rx process", rx_fork},
	{"start the audit process", audit_log_fork},
	{"start the lease file's process", lease_file_fork},
	{"start the rtpengine process", rtpengine_health_fork},
	{"start the events process", event_routes_fork},
};
/* clang-format on */

static int run_steps(const step_t *steps, size_t count)
{
	for(size_t i = 0; i < count; i++) {
		if(!steps[i].run()) {
			LM_ERR("start-up failed: cannot %s\n", steps[i].name);
			return -1;
		}
	}
	return 0;
}

static int mod_init(void)
{
	clock_init();
	xmlInitParser();
	caller_init();
	pool_list_check();
	return run_steps(init_steps, COUNT_OF(init_steps));
}

static int child_init(int rank)
{
	if(rank == PROC_INIT) {
		database_restore();
		leases_restore();
		usrloc_bind();
		rx_listen();
	}
	if(rank == PROC_MAIN)
		return run_steps(fork_steps, COUNT_OF(fork_steps));
	if(process_no != 0)
		log_queue_use();
	return 0;
}

static void mod_destroy(void)
{
	map_stop_locking();
	log_queue_destroy();
	lease_file_destroy();
	audit_log_destroy();
	database_destroy();
}

/* All other symbols are hidden: modules share one symbol space. */
#pragma GCC visibility push(default)

MODULE_VERSION

struct module_exports exports = {
		.name = "ims_emerg",
		.dlflags = DEFAULT_DLFLAGS,
		.cmds = commands,
		.params = parameters,
		.rpc_methods = rpc_commands,
		.pv_items = variables,
		.init_mod_f = mod_init,
		.init_child_f = child_init,
		.destroy_mod_f = mod_destroy,
};

int mod_register(char *path, int *dlflags, void *p1, void *p2)
{
	sr_kemi_modules_add(kemi_functions);
	return 0;
}

#pragma GCC visibility pop
