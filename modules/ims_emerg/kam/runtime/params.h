/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The module's parameters. docs/reference/ describes each. */
#ifndef IMS_EMERG_KAM_RUNTIME_PARAMS_H
#define IMS_EMERG_KAM_RUNTIME_PARAMS_H

#include <limits.h>

#include "../../rules/detect.h"

/* The defaults of the timers, in milliseconds. One that is set higher counts as
 * raised, and the call's deadline gives way to it. */
#define USUAL_DEADLINE 10000
#define USUAL_HOP_TIMEOUT 2000
#define USUAL_PROGRESS_TIMEOUT 5000
#define USUAL_SETUP_TIMEOUT 12000
#define USUAL_GATEWAY_SETUP_TIMEOUT 15000
#define USUAL_LOOKUP_TIMEOUT 1000
#define USUAL_RX_TIMEOUT 500

typedef struct
{
	char *tables_dir, *self_uri, *plmn, *reason;
	int precise_radius, geolocation_routing, network_provided;
	char *no_bearer_access;
	char *trusted, *ioi, *event_callback;
	int contact_plain_sos, metrics;
	int hop_timeout, progress_timeout, ring_timeout, setup_timeout;
	int call_deadline; /* 0 if it is not set */
	char *final_statuses;
	int probe_interval, max_calls_per_source;
	char *ecscf_set, *key_file;
	char *db_url;
	char *core, *network, *emergency_identity, *resource_priority,
			*callback_psaps;
	char *usrloc, *rtpengine_flags, *end_route;
	int keep_interval, callback_window;
	char *origination_id;
	int unregistered, unlocated_all_numbers;
	char *eatf, *cpc, *oli, *privacy_keeps;
	int honour_privacy;
	char *rx_realm, *s8hr_networks;
	int rx, rx_timeout, rx_priority;
	char *bgcf, *emergency_number, *audit_file;
	int failure_hold, call_lifetime, restore_charging, audit, audit_personal;
	char *lrf, *lost_url, *location_hosts, *ca_file, *client_cert, *client_key;
	int lookup_timeout, max_lookups;
	char *held_trusted, *location_url;
	int lease_guard, node, nodes;
	char *pcscf, *pcscf_identity, *other_pcscfs, *cs_trunk, *identity,
			*auth_user, *password;
	int cs_first, register_expires, reg_event;
	plmn_list_t home; /* `plmn`, parsed */
} params_t;

extern params_t params;

/* The path of a file that a parameter names. A relative name is taken from
 * Kamailio's run directory. */
const char *params_run_path(const char *name, char buffer[PATH_MAX]);

/* For how many milliseconds probes go unanswered before a server counts as
 * dead. */
long params_probe_patience(void);

/* The most servers that `lrf` or `lost_url` may list. */
#define PARAMS_MAX_SERVERS 8

#endif
