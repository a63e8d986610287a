/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The module's parameters. docs/reference.md describes each. */
#ifndef IMS_EMERG_KAM_PARAMS_H
#define IMS_EMERG_KAM_PARAMS_H

#include "../rules/detect.h"

typedef struct
{
	char *tables_dir, *self_uri, *plmn, *reason;
	int precise_radius, geolocation_routing, network_provided;
	char *no_bearer_access;
	int contact_plain_sos;
	char *trusted, *ioi;
	int hop_timeout, progress_timeout, ring_timeout, setup_timeout;
	char *key_file;
	char *core, *network, *emergency_identity, *resource_priority,
			*callback_psaps;
	int keep_interval, callback_window;
	plmn_list_t home; /* `plmn`, parsed */
} params_t;

extern params_t params;

/* False after logging what is wrong with one. */
bool params_check(void);

#endif
