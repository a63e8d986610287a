/* SPDX-License-Identifier: GPL-2.0-or-later */
/* lookups TENTH WHOLE: times lookups in two directories of tables, and in
 * prepared GEOS geometries under an STRtree. A line of JSON for each round. */
#include <geos_c.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tables/areas.h"
#include "tables/cells.h"
#include "tables/load.h"
#include "tables/rows.h"

#define QUESTIONS 200000
#define ROUNDS 7

typedef struct
{
	snapshot_t tables;
	uint32_t service;
	position_t position[QUESTIONS];
	cell_id_t cell[QUESTIONS];
} subject_t;

typedef struct
{
	const GEOSPreparedGeometry *prepared;
	const area_t *area;
} outline_t;

typedef struct
{
	GEOSGeometry *point;
	const area_t *found;
} search_t;

static GEOSSTRtree *tree;

static void require(bool holds, const char *what)
{
	if(holds)
		return;
	fprintf(stderr, "lookups: failed to %s\n", what);
	exit(EXIT_FAILURE);
}

/* Cells at random, and positions anywhere in the bounds of a random area. */
static void prepare(subject_t *subject, const char *directory)
{
	static report_t report;
	size_t cursor = 0;
	cells_row_t row;

	require(tables_load(directory, &subject->tables, &report), "load");
	for(size_t seen = 0; cells_next(&subject->tables, &cursor, &row); seen++) {
		size_t place = (size_t)lrand48() % (seen + 1);
		if(seen < QUESTIONS)
			subject->cell[seen] = subject->cell[place];
		if(place < QUESTIONS)
			subject->cell[place] = row.id;
		subject->service = row.service;
	}
	for(size_t i = 0; i < QUESTIONS; i++) {
		box_t box = areas_polygon(&subject->tables,
				(uint32_t)lrand48() % areas_polygon_count(&subject->tables))
							->box;
		subject->position[i] = (position_t){
				.lat = (box.south + drand48() * (box.north - box.south))
					   / POINT_UNITS,
				.lon = (box.west + drand48() * (box.east - box.west))
					   / POINT_UNITS};
	}
}

/* The generated areas have no holes. */
static void plant_tree(const snapshot_t *tables)
{
	static outline_t shapes[10000];

	initGEOS(NULL, NULL);
	tree = GEOSSTRtree_create(10);
	require(areas_polygon_count(tables) <= COUNT_OF(shapes), "hold the areas");
	for(uint32_t i = 0; i < areas_polygon_count(tables); i++) {
		const ring_t *ring = SNAPSHOT_ITEMS(tables, SECTION_RINGS, ring_t)
							 + areas_polygon(tables, i)->first_ring;
		const point_t *points =
				SNAPSHOT_ITEMS(tables, SECTION_VERTICES, point_t)
				+ ring->first_vertex;
		GEOSCoordSequence *line = GEOSCoordSeq_create(ring->edges + 1, 2);
		GEOSGeometry *polygon;

		for(uint32_t n = 0; n <= ring->edges; n++)
			GEOSCoordSeq_setXY(line, n, points[n].x / POINT_UNITS,
					points[n].y / POINT_UNITS);
		polygon = GEOSGeom_createPolygon(
				GEOSGeom_createLinearRing(line), NULL, 0);
		shapes[i] =
				(outline_t){GEOSPrepare(polygon), areas_of_polygon(tables, i)};
		GEOSSTRtree_insert(tree, polygon, &shapes[i]);
	}
}

static void try_shape(void *item, void *context)
{
	const outline_t *shape = item;
	search_t *search = context;

	if(!search->found && GEOSPreparedIntersects(shape->prepared, search->point))
		search->found = shape->area;
}

static const void *by_geos(const subject_t *subject, size_t i)
{
	search_t search = {GEOSGeom_createPointFromXY(subject->position[i].lon,
							   subject->position[i].lat),
			NULL};

	GEOSSTRtree_query(tree, search.point, try_shape, &search);
	GEOSGeom_destroy(search.point);
	return search.found;
}

static const void *by_area(const subject_t *subject, size_t i)
{
	return areas_find(
			&subject->tables, subject->position[i], 0, subject->service);
}

static const void *by_cell(const subject_t *subject, size_t i)
{
	return cells_find(
			&subject->tables, &subject->cell[i], CELLS_CELL, subject->service);
}

static double nanoseconds(const subject_t *subject,
		const void *(*find)(const subject_t *, size_t))
{
	clock_t started = clock();
	size_t found = 0;

	for(size_t i = 0; i < QUESTIONS; i++)
		found += find(subject, i) != NULL;
	require(found > QUESTIONS * 9 / 10, "find what is there");
	return (double)(clock() - started) * 1e9 / CLOCKS_PER_SEC / QUESTIONS;
}

int main(int count, char **arguments)
{
	static subject_t tenth, whole;
	size_t differing = 0;

	require(count == 3, "get two directories");
	prepare(&tenth, arguments[1]);
	prepare(&whole, arguments[2]);
	plant_tree(&whole.tables);
	/* This also has GEOS build its indexes. We round a position to a
	 * centimetre, which can move it over a border. */
	for(size_t i = 0; i < QUESTIONS; i++)
		differing += by_geos(&whole, i) != by_area(&whole, i);
	require(differing < 5, "agree with GEOS");
	for(int round = 0; round < ROUNDS; round++) {
		printf("{\"geos\": %.0f", nanoseconds(&whole, by_geos));
		printf(", \"area\": %.0f", nanoseconds(&whole, by_area));
		printf(", \"area_tenth\": %.0f", nanoseconds(&tenth, by_area));
		printf(", \"cell\": %.0f", nanoseconds(&whole, by_cell));
		printf(", \"cell_tenth\": %.0f}\n", nanoseconds(&tenth, by_cell));
	}
	return 0;
}
