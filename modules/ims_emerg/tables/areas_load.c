/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "areas_load.h"

#include <stdlib.h>

#include "areas.h"
#include "details.h"
#include "geojson.h"
#include "geometry.h"
#include "psaps.h"
#include "target.h"
#include "values.h"

typedef struct
{
	loader_t *loader;
	GEOSContextHandle_t geos;
	uint32_t features;
	/* Of the feature being added. */
	double size;
	box_t box;
} packer_t;

/* In an equal-area projection about the ring's own first vertex, which keeps
 * areas and gives equal shapes equal sizes. */
static double ring_size(const point_t *v, uint32_t edges)
{
	double twice = 0, x = 0, y = 0;

	for(uint32_t i = 1; i <= edges; i++) {
		double next_x = ((double)v[i].x - v[0].x) / POINT_UNITS;
		double next_y =
				(sin(v[i].y / POINT_UNITS * RADIANS_PER_DEGREE)
						- sin(v[0].y / POINT_UNITS * RADIANS_PER_DEGREE))
				/ RADIANS_PER_DEGREE;
		twice += x * next_y - next_x * y;
		x = next_x;
		y = next_y;
	}
	return fabs(twice) / 2 * METRES_PER_DEGREE * METRES_PER_DEGREE;
}

static bool add_ring(
		packer_t *packer, const GEOSGeometry *source, polygon_t *polygon)
{
	loader_t *loader = packer->loader;
	const section_t *sections = loader->snapshot->section;
	const GEOSCoordSequence *sequence =
			GEOSGeom_getCoordSeq_r(packer->geos, source);
	ring_t ring = {(uint32_t)sections[SECTION_VERTICES].count, 0,
				   (uint32_t)sections[SECTION_BOXES].count},
		   *added;
	unsigned count = 0;
	point_t *vertices;
	box_t *boxes;

	if(!sequence || !GEOSCoordSeq_getSize_r(packer->geos, sequence, &count)
			|| count < 2)
		return loader_no_memory(loader);
	if(ring.first_vertex + (size_t)count > AREAS_MAX_VERTICES) {
		loader->stopped = true;
		return loader_error(loader, "more than the limit of %u vertices",
				AREAS_MAX_VERTICES);
	}
	ring.edges = count - 1;
	if(!(vertices = loader_grow(
				 loader, SECTION_VERTICES, count, sizeof(*vertices)))
			|| !(boxes = loader_grow(loader, SECTION_BOXES,
						 boxtree_size(ring_runs(&ring)), sizeof(*boxes)))
			|| !(added = loader_grow(loader, SECTION_RINGS, 1, sizeof(*added))))
		return false;
	for(unsigned i = 0; i < count; i++) {
		position_t position = {0, 0};
		GEOSCoordSeq_getXY_r(
				packer->geos, sequence, i, &position.lon, &position.lat);
		vertices[i] = point_of(position);
		if(i > 0)
			box_include(&boxes[(i - 1) / RING_RUN], box_of(vertices[i]));
		if(i % RING_RUN == 0 && i < ring.edges)
			boxes[i / RING_RUN] = box_of(vertices[i]);
	}
	boxtree_build(boxes, ring_runs(&ring));
	box_include(&polygon->box, boxes[boxtree_size(ring_runs(&ring)) - 1]);
	packer->size +=
			(polygon->rings++ ? -1 : 1) * ring_size(vertices, ring.edges);
	*added = ring;
	return true;
}

static bool add_polygon(const GEOSGeometry *source, void *context)
{
	packer_t *packer = context;
	const section_t *sections = packer->loader->snapshot->section;
	polygon_t polygon = {BOX_EMPTY, (uint32_t)sections[SECTION_AREAS].count,
					  (uint32_t)sections[SECTION_RINGS].count, 0},
			  *added;

	if(!add_ring(packer, GEOSGetExteriorRing_r(packer->geos, source), &polygon))
		return false;
	for(int i = 0; i < GEOSGetNumInteriorRings_r(packer->geos, source); i++)
		if(!add_ring(packer, GEOSGetInteriorRingN_r(packer->geos, source, i),
				   &polygon))
			return false;
	box_include(&packer->box, polygon.box);
	if((added = loader_grow(
				packer->loader, SECTION_POLYGONS, 1, sizeof(*added))))
		*added = polygon;
	return added != NULL;
}

#define NUMBER_TEXT_MAX 32

/* A GIS may have made a number of an id; `buffer` then gets its digits. */
static span_t property(
		json_t *properties, const char *name, char buffer[NUMBER_TEXT_MAX])
{
	json_t *value = geojson_member(properties, name);
	text_t text = text_on(buffer, NUMBER_TEXT_MAX);

	if(json_is_string(value))
		return span_trim(span_of(json_string_value(value)));
	if(json_is_number(value))
		text_printf(&text, "%.15g", json_number_value(value));
	else if(value && !json_is_null(value))
		text_put(&text, "(not a text)");
	return text_span(&text);
}

static span_t either_property(json_t *properties, const char *name,
		const char *other, char buffer[NUMBER_TEXT_MAX])
{
	span_t value = property(properties, name, buffer);

	return value.len ? value : property(properties, other, buffer);
}

static time_t read_time(loader_t *loader, json_t *properties, const char *name,
		const char *label)
{
	char buffer[NUMBER_TEXT_MAX];
	span_t text = property(properties, name, buffer);
	time_t time = text.len ? value_time(text) : 0;

	if(time < 0)
		loader_warn(loader,
				"%s: %s \"%s\" is ignored; write it as 2026-01-31T12:00:00Z",
				label, name, PRINTABLE(text));
	return time < 0 ? 0 : time;
}

static bool read_service(
		loader_t *loader, span_t name, const char *label, area_t *area)
{
	urn_t urn;

	if(urn_is_nenas(name)
			&& (span_holds(name, "agencyLocator")
					|| span_holds(name, ":additionalData"))) {
		loader_warn(loader, "%s is left out: %s takes no calls", label,
				PRINTABLE(name));
		return false;
	}
	if(!value_service(loader, name, &area->kind))
		return false;
	area->service = area->kind;
	return !urn_is_nenas(name) || !urn_parse_name(name, &urn)
		   || !urn_to_called_service(&urn, &area->is_stand_in)
		   || value_service(loader, span_of(urn.text), &area->service);
}

static bool read_properties(loader_t *loader, json_t *properties, span_t name,
		const char *label, area_t *area)
{
	char buffer[NUMBER_TEXT_MAX];
	span_t value;

	area->code =
			details_read_code(loader, property(properties, "code", buffer));
	area->effective = read_time(loader, properties, "Effective", label);
	area->expires = read_time(loader, properties, "Expire", label);
	if(!read_service(loader,
			   either_property(properties, "service", "ServiceURN", buffer),
			   label, area))
		return false;
	if((value = property(properties, "psap", buffer)).len)
		return target_read_psap(loader, value, &area->psap);
	if((value = property(properties, "ServiceURI", buffer)).len)
		return psaps_add_by_uri(loader, value, name, &area->psap);
	return loader_error(
			loader, "%s has neither a psap nor a ServiceURI property", label);
}

static void add_area(packer_t *packer, const GEOSGeometry *geometry,
		area_t *area, const char *label)
{
	loader_t *loader = packer->loader;
	const section_t *polygons = &loader->snapshot->section[SECTION_POLYGONS];
	size_t first = polygons->count;
	area_t *added;

	packer->size = 0;
	packer->box = BOX_EMPTY;
	if(!polygons_each(packer->geos, geometry, add_polygon, packer))
		return;
	if(polygons->count == first) {
		loader_warn(loader, "%s is empty, and is left out", label);
		return;
	}
	if(((const polygon_t *)polygons->data)[first].box.north < -60 * POINT_UNITS)
		loader_warn(loader,
				"%s lies in the Antarctic; are latitude and longitude swapped?",
				label);
	/* Rounded, so that equal areas tie and the file's order decides. */
	area->size = (float)packer->size;
	if((added = loader_grow(loader, SECTION_AREAS, 1, sizeof(*added))))
		*added = *area;
	loader->snapshot->rows[TABLE_AREAS]++;
}

static void add_feature(loader_t *loader, json_t *feature, void *context)
{
	packer_t *packer = context;
	json_t *properties = geojson_member(feature, "properties"),
		   *source = geojson_member(feature, "geometry");
	char buffer[NUMBER_TEXT_MAX], label[AREA_LABEL_MAX];
	span_t name = either_property(properties, "DsplayName", "name", buffer);
	area_t area = {.line = loader->line, .feature = ++packer->features};

	size_t finding = loader->report->kept[REPORT_WARNING];
	GEOSGeometry *geometry;
	bool named;

	area.name = loader_string(loader, span_of(PRINTABLE(name)));
	areas_label(loader->snapshot, &area, label);
	if(!source) {
		loader_error(loader,
				"%s is not a GeoJSON Feature: it has no geometry member",
				label);
		return;
	}
	if(json_is_null(source)) {
		loader_warn(loader, "%s has a null geometry, and is left out", label);
		return;
	}
	named = read_properties(loader, properties, name, label, &area);
	if(!(geometry = geometry_read(loader, packer->geos, source, label)))
		return;
	if(named) {
		add_area(packer, geometry, &area, label);
		report_place(loader->report, REPORT_WARNING, finding, packer->box);
	}
	GEOSGeom_destroy_r(packer->geos, geometry);
}

/* The distance along a Hilbert curve, on which neighbours in order are
 * neighbours in space. */
static uint64_t hilbert(const box_t *box)
{
	uint32_t x = (uint32_t)(box->west / 2 + box->east / 2) + 0x80000000U,
			 y = (uint32_t)(box->south / 2 + box->north / 2) + 0x80000000U;
	uint64_t distance = 0;

	for(uint32_t bit = 0x80000000U; bit; bit >>= 1) {
		bool right = x & bit, up = y & bit;
		distance = distance * 4 + ((right ? 3U : 0U) ^ up);
		if(!up) {
			uint32_t turned = right ? ~y : y;
			y = right ? ~x : x;
			x = turned;
		}
	}
	return distance;
}

static int by_curve(const void *a, const void *b)
{
	uint64_t one = hilbert(&((const polygon_t *)a)->box),
			 other = hilbert(&((const polygon_t *)b)->box);

	return (one > other) - (one < other);
}

static void index_polygons(loader_t *loader)
{
	snapshot_t *snapshot = loader->snapshot;
	polygon_t *polygons = SNAPSHOT_ITEMS(snapshot, SECTION_POLYGONS, polygon_t);
	size_t count = snapshot->section[SECTION_POLYGONS].count;
	box_t *boxes;

	snapshot->polygon_tree = (uint32_t)snapshot->section[SECTION_BOXES].count;
	if(!count
			|| !(boxes = loader_grow(loader, SECTION_BOXES, boxtree_size(count),
						 sizeof(*boxes))))
		return;
	qsort(polygons, count, sizeof(*polygons), by_curve);
	for(size_t i = 0; i < count; i++)
		boxes[i] = polygons[i].box;
	boxtree_build(boxes, count);
}

void areas_load(loader_t *loader, span_t text)
{
	packer_t packer = {.loader = loader, .geos = GEOS_init_r()};

	if(!packer.geos) {
		loader_no_memory(loader);
		return;
	}
	geojson_read(loader, text, add_feature, &packer);
	GEOS_finish_r(packer.geos);
	index_polygons(loader);
}
