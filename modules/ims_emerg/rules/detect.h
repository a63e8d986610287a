/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Is a request an emergency, and for which service (TS 24.229 5.2.10.1)? */
#ifndef IMS_EMERG_RULES_DETECT_H
#define IMS_EMERG_RULES_DETECT_H

#include "../tables/numbers.h"
#include "home_network.h"

#define PLMN_MAX 64

/* The operator's own networks. */
typedef struct
{
	plmn_t network[PLMN_MAX];
	size_t count;
} plmn_list_t;

typedef struct
{
	urn_t urn;
	char number[DIAL_NUMBER_MAX]; /* empty if none was dialled */
	bool marked; /* the phone sent a URN, so it knows what it is doing */
} emergency_t;

/* Reads "310-410,310-260". */
bool plmn_parse(span_t text, plmn_list_t *list);
bool plmn_list_has(const plmn_list_t *list, plmn_t network);

/* Whether it is in a list of countries and networks such as "232,262-01". */
bool plmn_is_listed(plmn_t network, span_t networks);

/* The first entry of such a list that is neither; empty if there is none. */
span_t plmn_list_fault(span_t networks);

/* Where a caller is, and where it is from. */
typedef struct
{
	const access_t *access;
	/* A P-CSCF knows its registration. Nowhere else do more numbers count than
	 * the local ones and those of the serving cell's network. */
	bool is_known;
	bool has_all_numbers;
	plmn_t home; /* its `mcc` is 0 if it is not known */
} origin_t;

/* With no networks of our own known, nobody is a roamer. */
bool detect_roaming(const plmn_list_t *ours, const origin_t *origin);

/* As plmn_is_listed(), for the serving cell. */
bool detect_network_is_listed(const access_t *access, span_t networks);

/* The origin is asked for only once the number is known to matter somewhere. */
typedef origin_t detect_origin_f(void *context);

bool detect_emergency(const snapshot_t *snapshot, span_t uri,
		const plmn_list_t *ours, detect_origin_f *get_origin, void *context,
		emergency_t *call);

#endif
