/* SPDX-License-Identifier: GPL-2.0-or-later */
/* phones.csv: what a gateway knows of the plain SIP phones behind it. */
#ifndef IMS_EMERG_TABLES_PHONES_H
#define IMS_EMERG_TABLES_PHONES_H

#include "../sip/subnet.h"
#include "../sip/uri.h"
#include "loader.h"

/* Each text may be empty. */
typedef struct
{
	location_t location;
	char uri[URI_MAX];	 /* of its location */
	char access[256];	 /* a P-Access-Network-Info value */
	char equipment[128]; /* a URN */
	char callback[32];	 /* a global number */
} phone_t;

void phones_load(loader_t *loader, span_t text);

/* A row for the user wins over one without, and then the narrowest subnet.
 * False, leaving the phone zeroed, if there is none. */
bool phones_find(const snapshot_t *snapshot, span_t user, subnet_t address,
		phone_t *phone);

#endif
