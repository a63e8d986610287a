/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "geometry.h"

#include <stdlib.h>

#include "geojson.h"
#include "validity.h"

typedef struct
{
	loader_t *loader;
	GEOSContextHandle_t geos;
	const char *label;
	section_t polygons; /* of GEOSGeometry *, owned until they are collected */
	bool repaired;
} builder_t;

static void note_repair(builder_t *builder, const char *fault)
{
	if(!builder->repaired)
		loader_warn(builder->loader, "%s is invalid and was repaired: %s",
				builder->label, fault);
	builder->repaired = true;
}

static bool read_vertex(builder_t *builder, json_t *json, xy_t *vertex)
{
	json_t *x = json_array_get(json, 0), *y = json_array_get(json, 1);

	if(!json_is_number(x) || !json_is_number(y))
		return loader_error(builder->loader,
				"%s: a position is not [longitude, latitude]; does the nesting "
				"fit the type?",
				builder->label);
	*vertex = (xy_t){json_number_value(x), json_number_value(y)};
	if(fabs(vertex->x) <= 360 && fabs(vertex->y) <= 90)
		return true;
	return loader_error(builder->loader, "%s: [%g, %g] is not on Earth: %s",
			builder->label, vertex->x, vertex->y,
			fabs(vertex->x) <= 90 && fabs(vertex->y) <= 180
					? "latitude and longitude are swapped; GeoJSON has "
					  "longitude first"
					: "the coordinates look like metres; ims-emerg-import with "
					  "--crs reprojects them");
}

/* Makes an edge that jumps over half the globe take the short way across 180
 * degrees, unless that opens the ring (a polar cap) or flattens it (a box
 * around the world). */
static void unwrap(xy_t *ring, size_t count, const double *near)
{
	double shift = 0, previous = ring[0].x;
	bool has_width = false;

	for(size_t i = 1; i < count; i++) {
		double step = ring[i].x - ring[i - 1].x;
		shift -= fabs(step) > 180 ? copysign(360, step) : 0;
		has_width = has_width || longitude_wrap(step) != 0;
	}
	if(shift != 0 || !has_width)
		return;
	/* A hole goes to its shell's side. */
	shift = near ? 360 * round((*near - ring[0].x) / 360) : 0;
	for(size_t i = 0; i < count; i++) {
		double step = ring[i].x - previous;
		previous = ring[i].x;
		shift -= fabs(step) > 180 ? copysign(360, step) : 0;
		ring[i].x += shift;
	}
}

/* `ring` stays NULL for one with too few vertices to enclose anything. */
static bool read_ring(builder_t *builder, json_t *json, const double *near,
		GEOSGeometry **ring)
{
	size_t count = json_array_size(json);
	xy_t *vertices = calloc(count + 1, sizeof(*vertices));
	bool read =
			json_is_array(json)
			|| loader_error(builder->loader,
					"%s: a ring is not an array of positions", builder->label);

	*ring = NULL;
	if(!vertices)
		return loader_no_memory(builder->loader);
	for(size_t i = 0; read && i < count; i++)
		read = read_vertex(builder, json_array_get(json, i), &vertices[i]);
	if(read && count
			&& (vertices[0].x != vertices[count - 1].x
					|| vertices[0].y != vertices[count - 1].y)) {
		note_repair(builder, "a ring was not closed");
		vertices[count++] = vertices[0];
	}
	if(read && count < 4) {
		note_repair(builder, "a ring has too few points");
	} else if(read) {
		unwrap(vertices, count, near);
		vertices[count - 1] = vertices[0];
		*ring = polygons_ring(builder->geos, vertices, count);
		read = *ring || loader_no_memory(builder->loader);
	}
	free(vertices);
	return read;
}

/* Takes the polygon over. */
static bool keep(builder_t *builder, section_t *list, GEOSGeometry *geometry)
{
	GEOSGeometry **slot =
			geometry ? section_grow(list, 1, sizeof(GEOSGeometry *)) : NULL;

	if(slot)
		*slot = geometry;
	else if(geometry)
		GEOSGeom_destroy_r(builder->geos, geometry);
	return slot || loader_no_memory(builder->loader);
}

static void discard(builder_t *builder, section_t *list)
{
	for(size_t i = 0; i < list->count; i++)
		GEOSGeom_destroy_r(builder->geos, ((GEOSGeometry **)list->data)[i]);
	free(list->data);
	*list = (section_t){0};
}

/* Makes a polygon of the rings, the first of which is its shell, and empties
 * the list. */
static bool keep_polygon(builder_t *builder, section_t *rings)
{
	GEOSGeometry **all = rings->data;
	unsigned holes = (unsigned)rings->count - 1;

	rings->count = 0;
	return keep(builder, &builder->polygons,
			GEOSGeom_createPolygon_r(builder->geos, all[0], all + 1, holes));
}

static bool read_polygon(builder_t *builder, json_t *json)
{
	section_t rings = {0};
	GEOSGeometry *ring;
	double west = 0, east = 0, middle = 0;
	bool read = json_is_array(json)
				|| loader_error(builder->loader,
						"%s: coordinates are not an array of rings",
						builder->label);

	for(size_t i = 0;
			read && i < json_array_size(json) && (i == 0 || rings.count); i++) {
		read = read_ring(builder, json_array_get(json, i), i ? &middle : NULL,
					   &ring)
			   && (!ring || keep(builder, &rings, ring));
		if(read && ring && i == 0
				&& GEOSGeom_getXMin_r(builder->geos, ring, &west)
				&& GEOSGeom_getXMax_r(builder->geos, ring, &east))
			middle = (west + east) / 2;
	}
	if(read && rings.count)
		read = keep_polygon(builder, &rings);
	discard(builder, &rings);
	return read;
}

static bool read_geometry(builder_t *builder, json_t *json)
{
	span_t type = span_of(json_string_value(geojson_member(json, "type")));
	bool collection = span_is(type, "GeometryCollection"), read = true;
	json_t *members =
			geojson_member(json, collection ? "geometries" : "coordinates");

	if(span_is(type, "Polygon"))
		return read_polygon(builder, members);
	if(!collection && !span_is(type, "MultiPolygon"))
		return loader_error(builder->loader,
				"%s: geometry \"%s\" is not a Polygon or MultiPolygon",
				builder->label, PRINTABLE(type));
	if(!json_is_array(members))
		return loader_error(builder->loader,
				"%s: the geometry has no coordinates", builder->label);
	for(size_t i = 0; read && i < json_array_size(members); i++) {
		json_t *member = json_array_get(members, i);
		span_t kind =
				span_of(json_string_value(geojson_member(member, "type")));
		/* Clipping in a GIS leaves stray points and lines in collections. */
		if(collection
				&& (span_find(kind, SPAN("Point"))
						|| span_find(kind, SPAN("LineString"))))
			continue;
		read = collection ? read_geometry(builder, member)
						  : read_polygon(builder, member);
	}
	return read;
}

static GEOSGeometry *collect(builder_t *builder, int type)
{
	GEOSGeometry *all = GEOSGeom_createCollection_r(builder->geos, type,
			builder->polygons.data, (unsigned)builder->polygons.count);

	builder->polygons.count = 0;
	return all;
}

/* By structure, so that where two parts overlap the area is their union and not
 * a hole. Takes the geometry over. */
static GEOSGeometry *made_valid(builder_t *builder, GEOSGeometry *geometry)
{
	GEOSContextHandle_t geos = builder->geos;
	GEOSMakeValidParams *params;
	GEOSGeometry *valid = NULL;
	char *reason;

	if(!geometry || validity_holds(geos, geometry))
		return geometry;
	reason = GEOSisValidReason_r(geos, geometry);
	note_repair(builder, reason ? reason : "unknown fault");
	GEOSFree_r(geos, reason);
	if((params = GEOSMakeValidParams_create_r(geos))) {
		GEOSMakeValidParams_setMethod_r(
				geos, params, GEOS_MAKE_VALID_STRUCTURE);
		GEOSMakeValidParams_setKeepCollapsed_r(geos, params, 0);
		valid = GEOSMakeValidWithParams_r(geos, geometry, params);
		GEOSMakeValidParams_destroy_r(geos, params);
	}
	GEOSGeom_destroy_r(geos, geometry);
	return valid;
}

typedef struct
{
	builder_t *builder;
	double shift; /* degrees to the west */
	section_t rings;
} shifting_t;

static bool keep_shifted_ring(
		const xy_t *vertices, size_t count, bool is_hole, void *context)
{
	shifting_t *shifting = context;
	xy_t *moved = calloc(count, sizeof(*moved));
	GEOSGeometry *ring;

	if(!moved)
		return false;
	for(size_t i = 0; i < count; i++) {
		moved[i].x = fmax(-180, fmin(180, vertices[i].x - shifting->shift));
		moved[i].y = vertices[i].y;
	}
	ring = polygons_ring(shifting->builder->geos, moved, count);
	free(moved);
	return keep(shifting->builder, &shifting->rings, ring);
}

static bool keep_shifted(const GEOSGeometry *polygon, void *context)
{
	shifting_t *shifting = context;
	builder_t *builder = shifting->builder;
	bool is_kept = polygons_each_ring(
						   builder->geos, polygon, keep_shifted_ring, shifting)
				   && keep_polygon(builder, &shifting->rings);

	discard(builder, &shifting->rings);
	return is_kept;
}

/* Cuts at 180 degrees and brings each piece back into the usual range. Takes
 * the geometry over. */
static GEOSGeometry *folded(builder_t *builder, GEOSGeometry *geometry)
{
	GEOSContextHandle_t geos = builder->geos;
	double west = 0, east = 0;
	bool cut = true;

	if(!geometry || GEOSisEmpty_r(geos, geometry)
			|| !GEOSGeom_getXMin_r(geos, geometry, &west)
			|| !GEOSGeom_getXMax_r(geos, geometry, &east)
			|| (west >= -180 && east <= 180))
		return geometry;
	for(int turn = -2; turn <= 2 && cut; turn++) {
		double shift = 360.0 * turn;
		shifting_t shifting = {.builder = builder, .shift = shift};
		GEOSGeometry *window = polygons_rectangle(
				geos, (xy_t){shift - 180, -91}, (xy_t){shift + 180, 91});
		GEOSGeometry *piece =
				window ? GEOSIntersection_r(geos, geometry, window) : NULL;
		cut = piece && polygons_each(geos, piece, keep_shifted, &shifting);
		GEOSGeom_destroy_r(geos, piece);
		GEOSGeom_destroy_r(geos, window);
	}
	GEOSGeom_destroy_r(geos, geometry);
	return cut ? collect(builder, GEOS_GEOMETRYCOLLECTION) : NULL;
}

GEOSGeometry *geometry_read(loader_t *loader, GEOSContextHandle_t geos,
		json_t *geometry, const char *label)
{
	builder_t builder = {loader, geos, label, {0}, false};
	GEOSGeometry *result = NULL;

	if(read_geometry(&builder, geometry)) {
		result = folded(&builder,
				made_valid(&builder, collect(&builder, GEOS_MULTIPOLYGON)));
		if(!result)
			loader_error(loader, "%s is invalid beyond repair", label);
	}
	discard(&builder, &builder.polygons);
	return result;
}
