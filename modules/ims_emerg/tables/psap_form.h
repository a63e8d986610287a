/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The columns of psaps.csv that say what a PSAP can take. */
#ifndef IMS_EMERG_TABLES_PSAP_FORM_H
#define IMS_EMERG_TABLES_PSAP_FORM_H

#include "loader.h"

typedef enum
{
	PSAP_LOCATION_PASS,
	PSAP_LOCATION_ADD,
	PSAP_LOCATION_NONE
} psap_location_t;

/* What a PSAP can take, besides its templates. */
typedef struct
{
	psap_location_t location;
	bool gets_both_identities;
	uint32_t max_calls; /* 0 for any number */
} psap_form_t;

/* As strings. */
typedef struct
{
	uint32_t request_uri, headers;
} psap_templates_t;

#define PSAP_FORM_COLUMNS                                                      \
	{"/ sip_request_uri", COLUMN_OPTIONAL},                                    \
			{"/ sip_headers", COLUMN_OPTIONAL},                                \
			{"/ sip_location", COLUMN_OPTIONAL},                               \
			{"/ sip_identity", COLUMN_OPTIONAL},                               \
	{                                                                          \
		"max_calls", false                                                     \
	}

/* The cells are in that order. It reports its own errors. */
void psap_form_read(loader_t *loader, const span_t *cells, psap_form_t *form,
		psap_templates_t *templates);

#endif
