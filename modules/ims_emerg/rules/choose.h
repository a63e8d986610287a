/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which PSAPs get a call, and in which order. */
#ifndef IMS_EMERG_RULES_CHOOSE_H
#define IMS_EMERG_RULES_CHOOSE_H

#include "../sip/pani.h"
#include "../tables/psaps.h"

#define CHOICE_MAX_CHAIN 16
#define CHOICE_MAX (2 * CHOICE_MAX_CHAIN)
/* A centre in a gap between areas looks at least this far, in metres. */
#define CHOICE_MIN_REACH 100

typedef enum
{
	SOURCE_GEO,
	SOURCE_CIVIC,
	SOURCE_ACCESS,
	SOURCE_CELL,
	SOURCE_LRF,
	SOURCE_LOST,
	SOURCE_DEFAULT,
	SOURCES
} source_t;

extern const char *const source_names[SOURCES];

typedef struct
{
	const urn_t *urn;
	const location_t *location;
	const access_t *access;
	double precise_radius; /* a shape up to this wide, in metres, is precise */
} question_t;

typedef struct
{
	uint32_t psap[CHOICE_MAX];
	size_t count;
	size_t chain; /* how many of them are the chosen PSAP and its backups */
	source_t source;
	char row[224]; /* "cells.csv:12" */
} choice_t;

/* False if the tables have no PSAP for the call, not even a default. */
bool choose_psaps(const snapshot_t *snapshot, const question_t *question,
		choice_t *choice);

/* The position that a row gives for the caller's access id or cell. */
bool choose_position(const snapshot_t *snapshot, const urn_t *urn,
		const access_t *access, shape_t *shape);

#endif
