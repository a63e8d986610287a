/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "choose.h"

#include "../tables/access.h"
#include "../tables/areas.h"
#include "../tables/cells.h"
#include "../tables/civic.h"
#include "../tables/details.h"
#include "../tables/sector.h"

const char *const source_names[SOURCES] = {
		"geo", "civic", "access", "cell", "lrf", "lost", "script", "default"};

/* The requested service and its parents, as far as the tables know them. */
typedef struct
{
	uint32_t service[URN_MAX / 2];
	size_t count;
} lineage_t;

typedef struct
{
	const snapshot_t *snapshot;
	const question_t *question;
	lineage_t lineage;
	size_t generation; /* the service being tried */
	civic_key_t civic;
	choice_t *choice;
	uint32_t chosen;
} chooser_t;

static void find_lineage(
		const snapshot_t *snapshot, urn_t urn, lineage_t *lineage)
{
	lineage->count = 0;
	do {
		uint32_t service = rows_find_service(snapshot, &urn);
		if(service != NO_INDEX)
			lineage->service[lineage->count++] = service;
	} while(urn_to_parent(&urn));
}

static uint32_t service_of(const chooser_t *chooser)
{
	return chooser->lineage.service[chooser->generation];
}

static bool decide(chooser_t *chooser, source_t source, table_id_t table,
		uint32_t line, uint32_t psap)
{
	text_t row = TEXT_ON(chooser->choice->row);

	text_put(&row, table_files[table]);
	text_put(&row, ":");
	text_add_number(&row, line);
	chooser->choice->source = source;
	chooser->choice->code = details_find(chooser->snapshot, table, line).code;
	chooser->chosen = psap;
	return true;
}

/* A row with no code has its area's. `area` may be NULL. */
static bool take_code(chooser_t *chooser, const area_t *area)
{
	if(area && !chooser->choice->code)
		chooser->choice->code = area->code;
	return true;
}

static bool name_area(
		chooser_t *chooser, const area_t *area, const char *before)
{
	text_t row = {chooser->choice->row, strlen(chooser->choice->row),
			sizeof(chooser->choice->row), false};

	text_put(&row, before);
	text_put(&row,
			areas_label(chooser->snapshot, area, (char[AREA_LABEL_MAX]){0}));
	return take_code(chooser, area);
}

static bool by_shape(chooser_t *chooser, bool precise)
{
	const shape_t *shape = &chooser->question->location->shape;
	const area_t *area;

	if(shape->kind == SHAPE_NONE
			|| precise != (shape->radius <= chooser->question->precise_radius))
		return false;
	area = areas_find(chooser->snapshot, shape->centre,
			fmax(shape->radius, SECTOR_MIN_REACH), service_of(chooser));
	return area
		   && decide(chooser, SOURCE_GEO, TABLE_AREAS, area->line, area->psap)
		   && name_area(chooser, area, " ");
}

static bool by_civic(chooser_t *chooser, bool precise)
{
	const target_t *row = chooser->question->location->has_civic ? civic_find(
								  chooser->snapshot, &chooser->civic, precise,
								  service_of(chooser))
																 : NULL;

	return row
		   && decide(chooser, SOURCE_CIVIC, TABLE_CIVIC, row->line, row->value);
}

/* What identifies the caller's place in the access network. */
typedef enum
{
	PLACE_CELL = CELLS_CELL,
	PLACE_AREA = CELLS_AREA,
	PLACE_NETWORK = CELLS_NETWORK,
	PLACE_ACCESS_ID
} place_t;

static const target_t *find_place(const snapshot_t *snapshot,
		const access_t *access, place_t place, uint32_t service)
{
	if(place == PLACE_ACCESS_ID)
		return access->id_rank ? access_find(snapshot, access->id, service)
							   : NULL;
	return access->cell_rank ? cells_find(
				   snapshot, &access->cell, (cells_level_t)place, service)
							 : NULL;
}

/* A position holds for every sub-service, so a parent's row can lead into this
 * service's areas. */
static bool by_place(chooser_t *chooser, place_t place)
{
	source_t source = place == PLACE_ACCESS_ID ? SOURCE_ACCESS : SOURCE_CELL;
	table_id_t table = place == PLACE_ACCESS_ID ? TABLE_ACCESS : TABLE_CELLS;

	for(size_t i = chooser->generation; i < chooser->lineage.count; i++) {
		const target_t *row = find_place(chooser->snapshot,
				chooser->question->access, place, chooser->lineage.service[i]);
		const area_t *area;
		if(!row)
			continue;
		area = sector_area_of(
				chooser->snapshot, table, row, service_of(chooser));
		if(row->value != NO_INDEX)
			return i == chooser->generation
				   && decide(chooser, source, table, row->line, row->value)
				   && take_code(chooser, area);
		return area && decide(chooser, source, table, row->line, area->psap)
			   && name_area(chooser, area, ", areas.geojson ");
	}
	return false;
}

static bool by_location(chooser_t *chooser)
{
	return by_shape(chooser, true) || by_civic(chooser, true)
		   || by_place(chooser, PLACE_ACCESS_ID)
		   || by_place(chooser, PLACE_CELL) || by_shape(chooser, false)
		   || by_place(chooser, PLACE_AREA) || by_civic(chooser, false)
		   || by_place(chooser, PLACE_NETWORK);
}

static void append(choice_t *choice, uint32_t psap, tier_t tier, size_t limit)
{
	for(size_t i = 0; i < choice->count; i++)
		if(choice->psap[i] == psap)
			return;
	if(choice->count >= limit)
		return;
	choice->tier[choice->count] = tier;
	choice->psap[choice->count++] = psap;
}

/* RFC 6881 15: a test call must not spill over to a centre that did not ask for
 * tests. */
static void append_chain(
		chooser_t *chooser, uint32_t psap, tier_t tier, size_t limit)
{
	append(chooser->choice, psap, tier, CHOICE_MAX);
	if(urn_is_test(chooser->question->urn))
		return;
	for(int i = 0;
			i < CHOICE_MAX_CHAIN
			&& (psap = psaps_at(chooser->snapshot, psap)->backup) != NO_INDEX;
			i++)
		append(chooser->choice, psap, tier, limit);
}

static bool by_default(chooser_t *chooser)
{
	uint32_t psap = psaps_find_default(chooser->snapshot, service_of(chooser));

	return psap != NO_INDEX
		   && decide(chooser, SOURCE_DEFAULT, TABLE_PSAPS,
				   psaps_at(chooser->snapshot, psap)->line, psap);
}

static bool for_any_generation(chooser_t *chooser, bool (*rule)(chooser_t *))
{
	for(chooser->generation = 0; chooser->generation < chooser->lineage.count;
			chooser->generation++)
		if(rule(chooser))
			return true;
	return false;
}

bool choose_psaps(const snapshot_t *snapshot, const question_t *question,
		choice_t *choice)
{
	chooser_t chooser;

	chooser.snapshot = snapshot;
	chooser.question = question;
	chooser.choice = choice;
	choice->count = 0;
	find_lineage(snapshot, *question->urn, &chooser.lineage);
	if(question->location->has_civic)
		civic_make_key(&question->location->civic, &chooser.civic);
	for(size_t i = 0; i < question->added_count; i++)
		append_chain(
				&chooser, question->added[i], TIER_SCRIPT, CHOICE_MAX_CHAIN);

	choice->code = 0;
	if(for_any_generation(&chooser, by_location)
			|| for_any_generation(&chooser, by_default))
		append_chain(&chooser, chooser.chosen,
				choice->source == SOURCE_DEFAULT ? TIER_DEFAULT : TIER_LOCATION,
				choice->count + CHOICE_MAX_CHAIN);
	for(size_t i = 0; i < chooser.lineage.count; i++) {
		uint32_t psap =
				psaps_find_default(snapshot, chooser.lineage.service[i]);
		/* Leaves room for the defaults that follow. */
		if(psap != NO_INDEX)
			append_chain(&chooser, psap, TIER_LAST_RESORT, CHOICE_MAX - 4);
	}
	return choice->count > 0;
}

estimate_t choose_position(
		const snapshot_t *snapshot, const urn_t *urn, const access_t *access)
{
	/* A row says nothing of its reach, so these are the usual ones of a
	 * building and of a cell. */
	static const struct
	{
		place_t place;
		double radius;
		const char *method;
	} places[] = {
			{PLACE_ACCESS_ID, 100, "Derived"}, {PLACE_CELL, 3000, "Cell"}};
	estimate_t estimate = {.method = NULL};
	lineage_t lineage;

	find_lineage(snapshot, *urn, &lineage);
	for(size_t p = 0; p < COUNT_OF(places); p++) {
		for(size_t i = 0; i < lineage.count; i++) {
			const target_t *row = find_place(
					snapshot, access, places[p].place, lineage.service[i]);
			details_t details;
			if(!row || !point_is_fix(row->position))
				continue;
			details = details_find(snapshot,
					places[p].place == PLACE_CELL ? TABLE_CELLS : TABLE_ACCESS,
					row->line);
			estimate.method = places[p].method;
			estimate.shape =
					details_sector(&details, row->position, &estimate.sector)
							? sector_shape(&estimate.sector)
							: (shape_t){SHAPE_CIRCLE,
									point_position(row->position),
									places[p].radius};
			return estimate;
		}
	}
	return estimate;
}
