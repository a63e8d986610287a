/* SPDX-License-Identifier: GPL-2.0-or-later */
/* psaps.csv: the emergency centres, and how each is reached. */
#ifndef IMS_EMERG_TABLES_PSAPS_H
#define IMS_EMERG_TABLES_PSAPS_H

#include "psap_form.h"

#define PSAP_ID_MAX 512

/* A range of reference numbers, all of one length. */
typedef struct
{
	uint64_t first, count;
	uint8_t digits;
	bool global; /* written with "+" */
} key_range_t;

typedef struct
{
	uint32_t id, name, uri, bgcf, ibcf, backup_id; /* strings */
	psap_templates_t templates;
	psap_form_t form;
	uint32_t backup; /* an index, or NO_INDEX */
	uint32_t line;	 /* 0 if only an area names it */
	bool is_default;
	key_range_t keys;
} psap_t;

void psaps_load(loader_t *loader, span_t text);

/* The PSAP with this URI, added with the URI as its id if no row has it. */
bool psaps_add_by_uri(
		loader_t *loader, span_t uri, span_t name, uint32_t *index);

static inline const psap_t *psaps_at(const snapshot_t *snapshot, uint32_t index)
{
	return SNAPSHOT_ITEMS(snapshot, SECTION_PSAPS, psap_t) + index;
}

static inline uint32_t psaps_count(const snapshot_t *snapshot)
{
	return (uint32_t)snapshot->section[SECTION_PSAPS].count;
}

static inline const char *psaps_id(const snapshot_t *snapshot, uint32_t index)
{
	return snapshot_string(snapshot, psaps_at(snapshot, index)->id);
}

/* Each gives an index or NO_INDEX. An id matches in any letter case. */
uint32_t psaps_find(const snapshot_t *snapshot, span_t id);
uint32_t psaps_find_uri(const snapshot_t *snapshot, span_t uri);
uint32_t psaps_find_default(const snapshot_t *snapshot, uint32_t service);

#endif
