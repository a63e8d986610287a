/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "params.h"

#include "core/globals.h"

#include "../../sip/text.h"

params_t params = {
		.tables_dir = "",
		.self_uri = "",
		.plmn = "",
		.reason = "Emergency call: please try again",
		.precise_radius = 5000,
		.network_provided = 1,
		.no_bearer_access = "",
		.trusted = "",
		.ioi = "",
		.hop_timeout = USUAL_HOP_TIMEOUT,
		.progress_timeout = USUAL_PROGRESS_TIMEOUT,
		.ring_timeout = 180000,
		.setup_timeout = USUAL_SETUP_TIMEOUT,
		.final_statuses = "",
		.ecscf_set = "",
		.key_file = "",
		.event_callback = "",
		.db_url = "",
		.core = "",
		.usrloc = "",
		.rtpengine_flags = "",
		.end_route = "",
		.network = "",
		.emergency_identity = "",
		.resource_priority = "",
		.callback_psaps = "",
		.keep_interval = 25,
		.callback_window = 1800,
		.origination_id = "",
		.unregistered = 1,
		.eatf = "",
		.cpc = "",
		.oli = "",
		.privacy_keeps = "",
		.rx_realm = "",
		.rx_timeout = USUAL_RX_TIMEOUT,
		.rx_priority = 15,
		.s8hr_networks = "",
		.bgcf = "",
		.emergency_number = "112",
		.audit_file = "",
		.failure_hold = 30,
		.call_lifetime = 43200,
		.restore_charging = 1,
		.audit = 1,
		.lrf = "",
		.lost_url = "",
		.location_hosts = "",
		.ca_file = "",
		.client_cert = "",
		.client_key = "",
		.lookup_timeout = USUAL_LOOKUP_TIMEOUT,
		.max_lookups = 1000,
		.held_trusted = "",
		.location_url = "",
		.lease_guard = 300,
		.node = 1,
		.nodes = 1,
		.pcscf = "",
		.pcscf_identity = "",
		.other_pcscfs = "",
		.cs_trunk = "",
		.identity = "",
		.auth_user = "",
		.password = "",
		.register_expires = 3600,
};

const char *params_run_path(const char *name, char buffer[PATH_MAX])
{
	text_t path = text_on(buffer, PATH_MAX);

	if(name[0] != '/')
		text_printf(&path, "%s/", runtime_dir);
	text_put(&path, name);
	return buffer;
}

long params_probe_patience(void)
{
	long by_interval = 1500L * params.probe_interval;
	long by_timeout = 2L * params.hop_timeout;

	return by_interval < by_timeout ? by_interval : by_timeout;
}
