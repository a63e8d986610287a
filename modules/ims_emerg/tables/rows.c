/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rows.h"

#include <stdlib.h>

typedef struct
{
	uint32_t kind, scope, text, len;
	target_t target;
} row_t;

static row_key_t key_of(const snapshot_t *snapshot, const row_t *row)
{
	return (row_key_t){row->kind, row->scope,
			{snapshot_string(snapshot, row->text), row->len}};
}

/* The slot that holds the key's row number plus one, or the empty slot where it
 * belongs. */
static uint32_t *find_slot(const snapshot_t *snapshot, row_key_t key)
{
	uint32_t *slots = SNAPSHOT_ITEMS(snapshot, SECTION_ROW_SLOTS, uint32_t);
	size_t mask = snapshot->section[SECTION_ROW_SLOTS].count - 1;
	size_t i = span_hash(key.text,
					   (uint64_t)key.scope << 24 | (uint64_t)key.kind << 16)
			   & mask;

	for(; slots[i]; i = (i + 1) & mask) {
		row_key_t held = key_of(snapshot,
				SNAPSHOT_ITEMS(snapshot, SECTION_ROWS, row_t) + slots[i] - 1);
		if(held.kind == key.kind && held.scope == key.scope
				&& span_equals(held.text, key.text))
			break;
	}
	return &slots[i];
}

const target_t *rows_find(const snapshot_t *snapshot, row_key_t key)
{
	uint32_t number = snapshot->section[SECTION_ROW_SLOTS].count
							  ? *find_slot(snapshot, key)
							  : 0;

	return number ? &SNAPSHOT_ITEMS(snapshot, SECTION_ROWS, row_t)[number - 1]
							 .target
				  : NULL;
}

/* Keeps the slots a power of two, and at most half full. */
static bool make_room(snapshot_t *snapshot)
{
	section_t *slots = &snapshot->section[SECTION_ROW_SLOTS], larger = {0};
	size_t count = snapshot->section[SECTION_ROWS].count;

	if(2 * (count + 1) <= slots->count)
		return true;
	if(!section_grow(
			   &larger, slots->count ? 2 * slots->count : 64, sizeof(uint32_t)))
		return false;
	free(slots->data);
	*slots = larger;
	for(uint32_t i = 0; i < count; i++)
		*find_slot(snapshot,
				key_of(snapshot, SNAPSHOT_ITEMS(snapshot, SECTION_ROWS, row_t)
										 + i)) = i + 1;
	return true;
}

bool rows_add(snapshot_t *snapshot, row_key_t key, target_t target)
{
	section_t *rows = &snapshot->section[SECTION_ROWS];
	uint32_t text = snapshot_add_string(snapshot, key.text);
	row_t *row;

	if(text == NO_INDEX || !make_room(snapshot)
			|| !(row = section_grow(rows, 1, sizeof(*row))))
		return false;
	*row = (row_t){key.kind, key.scope, text, (uint32_t)key.text.len, target};
	*find_slot(snapshot, key) = (uint32_t)rows->count;
	return true;
}

const target_t *rows_at(
		const snapshot_t *snapshot, size_t index, row_kind_t *kind)
{
	const row_t *rows = SNAPSHOT_ITEMS(snapshot, SECTION_ROWS, row_t);

	if(index >= snapshot->section[SECTION_ROWS].count)
		return NULL;
	*kind = rows[index].kind;
	return &rows[index].target;
}

uint32_t rows_find_service(const snapshot_t *snapshot, const urn_t *urn)
{
	const target_t *found = rows_find(
			snapshot, (row_key_t){ROW_SERVICE, 0, span_of(urn->text)});

	return found ? found->value : NO_INDEX;
}

const char *rows_service_name(const snapshot_t *snapshot, uint32_t service)
{
	const row_t *rows = SNAPSHOT_ITEMS(snapshot, SECTION_ROWS, row_t);

	for(size_t i = 0; i < snapshot->section[SECTION_ROWS].count; i++)
		if(rows[i].kind == ROW_SERVICE && rows[i].target.value == service)
			return snapshot_string(snapshot, rows[i].text);
	return "";
}
