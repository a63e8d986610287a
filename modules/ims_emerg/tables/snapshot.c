/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "snapshot.h"

#include <stdlib.h>

const char *const table_names[TABLES] = {
		"numbers", "psaps", "areas", "cells", "access", "civic", "phones"};
const char *const table_files[TABLES] = {"numbers.csv", "psaps.csv",
		"areas.geojson", "cells.csv", "access.csv", "civic.csv", "phones.csv"};

void *section_grow(section_t *section, size_t count, size_t item_size)
{
	size_t needed = section->count + count;
	char *first;

	if(needed >= NO_INDEX)
		return NULL;
	if(needed > section->capacity || !section->data) {
		size_t capacity = needed + section->count / 2 + 16;
		void *data = realloc(section->data, capacity * item_size);
		if(!data)
			return NULL;
		*section = (section_t){data, section->count, capacity, item_size};
	}
	first = (char *)section->data + section->count * item_size;
	section->count = needed;
	return memset(first, 0, count * item_size);
}

const char *snapshot_string(const snapshot_t *snapshot, uint32_t offset)
{
	return offset ? SNAPSHOT_ITEMS(snapshot, SECTION_STRINGS, char) + offset
				  : "";
}

uint32_t snapshot_add_string(snapshot_t *snapshot, span_t text)
{
	section_t *strings = &snapshot->section[SECTION_STRINGS];
	char *copy;

	if(!text.len)
		return 0;
	if(!strings->count && !section_grow(strings, 1, 1))
		return NO_INDEX;
	if(!(copy = section_grow(strings, text.len + 1, 1)))
		return NO_INDEX;
	memcpy(copy, text.s, text.len);
	return (uint32_t)(copy - (char *)strings->data);
}

/* Each section starts on a cache line, so that no cell or box straddles two. */
#define ALIGNMENT 64

size_t snapshot_flat_size(const snapshot_t *snapshot)
{
	size_t size = sizeof(*snapshot);

	for(int id = 0; id < SECTIONS; id++)
		size += snapshot->section[id].count * snapshot->section[id].item_size
				+ ALIGNMENT;
	return size;
}

const snapshot_t *snapshot_flatten(const snapshot_t *snapshot, void *block)
{
	snapshot_t *flat = block;
	char *next = (char *)(flat + 1);

	*flat = *snapshot;
	for(int id = 0; id < SECTIONS; id++) {
		section_t *section = &flat->section[id];
		size_t size = section->count * section->item_size;
		next += -(uintptr_t)next % ALIGNMENT;
		if(size)
			memcpy(next, section->data, size);
		section->data = next;
		section->capacity = section->count;
		next += size;
	}
	return flat;
}

void snapshot_clear(snapshot_t *snapshot)
{
	for(int id = 0; id < SECTIONS; id++)
		free(snapshot->section[id].data);
	memset(snapshot, 0, sizeof(*snapshot));
}
