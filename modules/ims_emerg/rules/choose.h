/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which PSAPs get a call, and in which order. */
#ifndef IMS_EMERG_RULES_CHOOSE_H
#define IMS_EMERG_RULES_CHOOSE_H

#include "../sip/pani.h"
#include "../tables/psaps.h"

#define CHOICE_MAX_CHAIN 16
#define CHOICE_MAX (3 * CHOICE_MAX_CHAIN)
#define CHOICE_MAX_ADDED 8

typedef enum
{
	SOURCE_GEO,
	SOURCE_CIVIC,
	SOURCE_ACCESS,
	SOURCE_CELL,
	SOURCE_LRF,
	SOURCE_LOST,
	SOURCE_SCRIPT,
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
	uint32_t added[CHOICE_MAX_ADDED]; /* the PSAPs that the script puts first */
	size_t added_count;
} question_t;

/* Why a PSAP is tried, the best reason first. Its backups share its tier. */
typedef enum
{
	TIER_SCRIPT,
	TIER_SERVER,
	TIER_LOCATION,
	TIER_SERVER_DEFAULT,
	TIER_DEFAULT,
	TIER_LAST_RESORT
} tier_t;

typedef struct
{
	uint32_t psap[CHOICE_MAX];
	tier_t tier[CHOICE_MAX];
	size_t count;
	uint32_t code; /* a string */
	source_t source;
	char row[224]; /* "cells.csv:12" */
} choice_t;

/* False if the tables have no PSAP for the call, not even a default. */
bool choose_psaps(const snapshot_t *snapshot, const question_t *question,
		choice_t *choice);

typedef struct
{
	shape_t shape;
	sector_t sector;	/* which that shape stands for, if it has a range */
	const char *method; /* as PIDF-LO names it */
} estimate_t;

/* The position that a row gives for the caller's access id or cell. It is
 * zeroed if there is none. */
estimate_t choose_position(
		const snapshot_t *snapshot, const urn_t *urn, const access_t *access);

#endif
