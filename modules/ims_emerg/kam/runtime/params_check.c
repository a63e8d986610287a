/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "params_check.h"

#include <unistd.h>

#include "core/dprint.h"
#include "core/name_alias.h"

#include "../../body/held.h"
#include "../../rules/failover.h"
#include "../../rules/url.h"
#include "../../sip/subnet.h"
#include "../../sip/uri.h"
#include "params.h"

/* tm's clock ticks 16 times a second. */
#define SHORTEST_TIMEOUT 100
#define SHORTEST_DEADLINE 1000

static int faults;

static void refuse(const char *name, const char *value, const char *wanted)
{
	LM_ERR("parameter %s is \"%s\", but must be %s\n", name,
			PRINTABLE(span_of(value)), wanted);
	faults++;
}

static void check_least(const char *name, int value, int least)
{
	if(value >= least)
		return;
	LM_ERR("parameter %s is %d, but must be at least %d\n", name, value, least);
	faults++;
}

static void check_most(const char *name, int value, int most)
{
	if(value <= most)
		return;
	LM_ERR("parameter %s is %d, but must be at most %d\n", name, value, most);
	faults++;
}

static bool is_sip_uri(span_t text)
{
	uri_t uri;

	return uri_is_routable(text, &uri) && uri.scheme != URI_TEL;
}

static void check_sip_uri(const char *name, const char *value)
{
	if(*value && !is_sip_uri(span_of(value)))
		refuse(name, value, "a SIP URI");
}

static void check_subnets(const char *name, const char *value)
{
	if(subnet_list_fault(span_of(value)).len)
		refuse(name, value,
				"a list of subnets such as 10.0.0.0/8,2001:db8::/32");
}

static void check_token(const char *name, const char *value)
{
	if(!*value)
		return;
	if(!uri_is_clean(span_of(value)) || strpbrk(value, ",;="))
		refuse(name, value, "one word with no separators");
}

static void check_url(const char *name, const char *value)
{
	CURLU *url = url_parse(span_of(value));

	if(*value && !url)
		refuse(name, value, "an http or https URL");
	curl_url_cleanup(url);
}

static void check_file(const char *name, const char *value)
{
	if(*value && access(value, R_OK) != 0)
		refuse(name, value, "a file that can be read");
}

static void check_servers(const char *name, const char *value,
		void (*check_server)(const char *name, const char *server))
{
	span_t list = span_of(value), entry;
	char server[URL_MAX];

	for(int count = 1; span_next_word(&list, " ", &entry); count++) {
		if(count > PARAMS_MAX_SERVERS || strlen(value) >= URL_MAX) {
			refuse(name, value, "a list of up to 8 servers, parted by spaces");
			return;
		}
		span_copy(entry, server, sizeof(server));
		check_server(name, server);
	}
}

static void check_common(void)
{
	const char *number = params.emergency_number;

	if(!plmn_parse(span_of(params.plmn), &params.home))
		refuse("plmn", params.plmn,
				"a list of up to 64 networks such as 310-410,232-01");
	if(!span_is_digits(span_of(number)) || strlen(number) >= DIAL_NUMBER_MAX)
		refuse("emergency_number", number, "digits");
	check_sip_uri("self_uri", params.self_uri);
	check_subnets("trusted", params.trusted);
	check_token("ioi", params.ioi);
	check_least("probe_interval", params.probe_interval, 0);
	check_least("max_calls_per_source", params.max_calls_per_source, 0);
	check_least("failure_hold", params.failure_hold, 0);
	check_least("call_lifetime", params.call_lifetime, 1);
	check_least("hop_timeout", params.hop_timeout, SHORTEST_TIMEOUT);
	check_least("progress_timeout", params.progress_timeout, SHORTEST_TIMEOUT);
	check_least("ring_timeout", params.ring_timeout, SHORTEST_TIMEOUT);
	check_least("setup_timeout", params.setup_timeout, SHORTEST_TIMEOUT);
	if(params.call_deadline)
		check_least("call_deadline", params.call_deadline, SHORTEST_DEADLINE);
	if(!failover_list_is_valid(span_of(params.final_statuses)))
		refuse("final_statuses", params.final_statuses,
				"a list of statuses from 300 to 699, such as 6xx,486");
}

static void check_pcscf(void)
{
	check_sip_uri("core", params.core);
	check_subnets("network", params.network);
	check_token("resource_priority", params.resource_priority);
	check_token("origination_id", params.origination_id);
	check_least("keep_interval", params.keep_interval, 0);
	check_least("callback_window", params.callback_window, 1);
	if(*params.ecscf_set && !span_is_digits(span_of(params.ecscf_set)))
		refuse("ecscf_set", params.ecscf_set, "the number of a dispatcher set");
}

static void check_rx(void)
{
	check_token("rx_realm", params.rx_realm);
	check_least("rx_timeout", params.rx_timeout, 0);
	check_least("rx_priority", params.rx_priority, 0);
	check_most("rx_priority", params.rx_priority, 15);
	if(plmn_list_fault(span_of(params.s8hr_networks)).len)
		refuse("s8hr_networks", params.s8hr_networks,
				"a list of countries and networks such as 262,232-01");
}

static void check_ecscf(void)
{
	span_t keeps = span_of(params.privacy_keeps);
	span_t oli = span_of(params.oli);

	check_sip_uri("bgcf", params.bgcf);
	check_sip_uri("eatf", params.eatf);
	check_least("precise_radius", params.precise_radius, 0);
	check_token("cpc", params.cpc);
	if(oli.len && (oli.len != 2 || !span_is_digits(oli)))
		refuse("oli", params.oli, "two digits");
	if(keeps.len && !span_is(keeps, "identity") && !span_is(keeps, "location"))
		refuse("privacy_keeps", params.privacy_keeps,
				"identity, location or empty");
}

static void check_lookups(void)
{
	check_servers("lrf", params.lrf, check_sip_uri);
	check_servers("lost_url", params.lost_url, check_url);
	if(!url_hosts_are_valid(span_of(params.location_hosts)))
		refuse("location_hosts", params.location_hosts,
				"a list of hosts such as lis.example.org,127.0.0.1:8081");
	check_file("ca_file", params.ca_file);
	check_file("client_cert", params.client_cert);
	check_file("client_key", params.client_key);
	if(*params.client_key && !*params.client_cert)
		refuse("client_cert", params.client_cert, "set with client_key");
	check_least("lookup_timeout", params.lookup_timeout, SHORTEST_TIMEOUT);
	check_least("max_lookups", params.max_lookups, 1);
}

static void check_lrf(void)
{
	check_url("location_url", params.location_url);
	check_subnets("held_trusted", params.held_trusted);
	check_least("lease_guard", params.lease_guard, 0);
	check_least("node", params.node, 1);
	check_least("nodes", params.nodes, params.node);
}

static void check_gateway(void)
{
	span_t others = span_of(params.other_pcscfs), entry;

	while(span_next_word(&others, ", ", &entry)) {
		if(!is_sip_uri(entry)) {
			refuse("other_pcscfs", params.other_pcscfs, "a list of SIP URIs");
			break;
		}
	}
	check_sip_uri("pcscf", params.pcscf);
	check_sip_uri("pcscf_identity", params.pcscf_identity);
	check_sip_uri("cs_trunk", params.cs_trunk);
	check_sip_uri("identity", params.identity);
	if(*params.password && !*params.auth_user)
		refuse("auth_user", params.auth_user, "set with a password");
	check_least("register_expires", params.register_expires, 1);
}

/* With this alias, a Route or an OPTIONS that names `self_uri` counts as ours.
 */
static bool add_self_alias(void)
{
	uri_t self;

	if(!uri_parse(span_of(params.self_uri), &self))
		return true;
	return add_alias((char *)self.host.s, (int)self.host.len,
				   (unsigned short)uri_port(&self), 0)
		   >= 0;
}

bool params_check(void)
{
	check_common();
	check_pcscf();
	check_rx();
	check_ecscf();
	check_lookups();
	check_lrf();
	check_gateway();
	return faults == 0 && add_self_alias();
}
