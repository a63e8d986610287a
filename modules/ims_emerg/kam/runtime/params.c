/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "params.h"

#include "core/dprint.h"
#include "core/globals.h"
#include "core/name_alias.h"

#include "../../body/held.h"
#include "../../rules/url.h"
#include "../../sip/subnet.h"
#include "../../sip/uri.h"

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
		.hop_timeout = 2000,
		.progress_timeout = 5000,
		.ring_timeout = 180000,
		.setup_timeout = 12000,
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
		.rx_timeout = 500,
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
		.lookup_timeout = 1000,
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
	long by_interval = 1500L * params.probe_interval,
		 by_timeout = 2L * params.hop_timeout;

	return by_interval < by_timeout ? by_interval : by_timeout;
}

static bool require(
		bool holds, const char *name, const char *value, const char *wanted)
{
	if(!holds)
		LM_ERR("parameter %s is \"%s\", but must be %s\n", name,
				PRINTABLE(span_of(value)), wanted);
	return holds;
}

static bool at_least(const char *name, int value, int least)
{
	if(value < least)
		LM_ERR("parameter %s is %d, but must be at least %d\n", name, value,
				least);
	return value >= least;
}

static bool within(const char *name, int value, int least, int most)
{
	if(value > most)
		LM_ERR("parameter %s is %d, but must be at most %d\n", name, value,
				most);
	return value <= most && at_least(name, value, least);
}

static bool is_sip_uri(const char *name, const char *value)
{
	uri_t uri;

	return require(!*value
						   || (uri_is_routable(span_of(value), &uri)
								   && uri.scheme != URI_TEL),
			name, value, "a SIP URI");
}

static bool are_subnets(const char *name, const char *value)
{
	return require(!subnet_list_fault(span_of(value)).len, name, value,
			"a list of subnets such as 10.0.0.0/8,2001:db8::/32");
}

static bool is_token(const char *name, const char *value)
{
	return require(
			!*value || (uri_is_clean(span_of(value)) && !strpbrk(value, ",;=")),
			name, value, "one word with no separators");
}

static bool is_url(const char *name, const char *value)
{
	CURLU *url = url_parse(span_of(value));

	curl_url_cleanup(url);
	return require(!*value || url, name, value, "an http or https URL");
}

/* tm's clock ticks 16 times a second. */
#define SHORTEST_TIMEOUT 100

/* So that a Route or an OPTIONS that names us by `self_uri` counts as ours. */
static bool add_self_alias(void)
{
	uri_t self;

	return !uri_parse(span_of(params.self_uri), &self)
		   || add_alias((char *)self.host.s, (int)self.host.len,
					  (unsigned short)uri_port(&self), 0)
					  >= 0;
}

static bool are_servers(const char *name, const char *value,
		bool (*is_server)(const char *, const char *))
{
	span_t list = span_of(value), entry;
	char buffer[URL_MAX];

	for(int count = 1; span_next_word(&list, " ", &entry); count++)
		if(!require(count <= PARAMS_MAX_SERVERS && strlen(value) < URL_MAX,
				   name, value, "a list of up to 8 servers, parted by spaces")
				|| !span_copy(entry, buffer, sizeof(buffer))
				|| !is_server(name, buffer))
			return false;
	return true;
}

static bool is_file(const char *name, const char *value)
{
	return require(!*value || access(value, R_OK) == 0, name, value,
			"a file that can be read");
}

static bool check_lookups(void)
{
	return are_servers("lrf", params.lrf, is_sip_uri)
		   && are_servers("lost_url", params.lost_url, is_url)
		   && is_url("location_url", params.location_url)
		   && require(url_hosts_are_valid(span_of(params.location_hosts)),
				   "location_hosts", params.location_hosts,
				   "a list of hosts such as lis.example.org,127.0.0.1:8081")
		   && is_file("ca_file", params.ca_file)
		   && is_file("client_cert", params.client_cert)
		   && is_file("client_key", params.client_key)
		   && require(*params.client_cert || !*params.client_key, "client_cert",
				   params.client_cert, "set with client_key")
		   && are_subnets("held_trusted", params.held_trusted)
		   && at_least(
				   "lookup_timeout", params.lookup_timeout, SHORTEST_TIMEOUT)
		   && at_least("max_lookups", params.max_lookups, 1)
		   && at_least("lease_guard", params.lease_guard, 0)
		   && at_least("node", params.node, 1)
		   && at_least("nodes", params.nodes, params.node);
}

static bool check_rx(void)
{
	return is_token("rx_realm", params.rx_realm)
		   && at_least("rx_timeout", params.rx_timeout, 0)
		   && within("rx_priority", params.rx_priority, 0, 15)
		   && require(!plmn_list_fault(span_of(params.s8hr_networks)).len,
				   "s8hr_networks", params.s8hr_networks,
				   "a list of countries and networks such as 262,232-01");
}

static bool check_identities(void)
{
	span_t keeps = span_of(params.privacy_keeps), oli = span_of(params.oli);

	return is_token("origination_id", params.origination_id)
		   && is_token("cpc", params.cpc)
		   && require(!oli.len || (oli.len == 2 && span_is_digits(oli)), "oli",
				   params.oli, "two digits")
		   && require(!keeps.len || span_is(keeps, "identity")
							  || span_is(keeps, "location"),
				   "privacy_keeps", params.privacy_keeps,
				   "identity, location or empty");
}

static bool check_gateway(void)
{
	span_t others = span_of(params.other_pcscfs), entry;
	uri_t uri;

	while(span_next_word(&others, ", ", &entry))
		if(!require(uri_is_routable(entry, &uri) && uri.scheme != URI_TEL,
				   "other_pcscfs", params.other_pcscfs, "a list of SIP URIs"))
			return false;
	return is_sip_uri("pcscf", params.pcscf)
		   && is_sip_uri("pcscf_identity", params.pcscf_identity)
		   && is_sip_uri("cs_trunk", params.cs_trunk)
		   && is_sip_uri("identity", params.identity)
		   && require(!*params.password || *params.auth_user, "auth_user",
				   params.auth_user, "set with a password")
		   && at_least("register_expires", params.register_expires, 1);
}

bool params_check(void)
{
	return require(plmn_parse(span_of(params.plmn), &params.home), "plmn",
				   params.plmn,
				   "a list of up to 64 networks such as 310-410,232-01")
		   && is_sip_uri("self_uri", params.self_uri)
		   && are_subnets("trusted", params.trusted)
		   && is_token("ioi", params.ioi) && is_sip_uri("core", params.core)
		   && are_subnets("network", params.network)
		   && is_token("resource_priority", params.resource_priority)
		   && at_least("keep_interval", params.keep_interval, 0)
		   && at_least("callback_window", params.callback_window, 1)
		   && is_sip_uri("bgcf", params.bgcf)
		   && require(
				   span_is_digits(span_of(params.emergency_number))
						   && strlen(params.emergency_number) < DIAL_NUMBER_MAX,
				   "emergency_number", params.emergency_number, "digits")
		   && at_least("probe_interval", params.probe_interval, 0)
		   && at_least("max_calls_per_source", params.max_calls_per_source, 0)
		   && require(!*params.ecscf_set
							  || span_is_digits(span_of(params.ecscf_set)),
				   "ecscf_set", params.ecscf_set,
				   "the number of a dispatcher set")
		   && at_least("failure_hold", params.failure_hold, 0)
		   && at_least("call_lifetime", params.call_lifetime, 1)
		   && at_least("precise_radius", params.precise_radius, 0)
		   && at_least("hop_timeout", params.hop_timeout, SHORTEST_TIMEOUT)
		   && at_least("progress_timeout", params.progress_timeout,
				   SHORTEST_TIMEOUT)
		   && at_least("ring_timeout", params.ring_timeout, SHORTEST_TIMEOUT)
		   && at_least("setup_timeout", params.setup_timeout, SHORTEST_TIMEOUT)
		   && is_sip_uri("eatf", params.eatf) && check_identities()
		   && check_rx() && check_lookups() && check_gateway()
		   && add_self_alias();
}
