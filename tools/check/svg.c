/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "svg.h"

#include <stdio.h>
#include <stdlib.h>

#include "body/xml.h"
#include "check/overlaps.h"
#include "tables/psaps.h"

#define WIDTH 960.0
#define MAX_HEIGHT 720.0
#define MARGIN 12.0
#define CAPTION 26.0
#define FONT 10.0
#define SAMPLES 64

typedef struct
{
	const snapshot_t *snapshot;
	GEOSContextHandle_t geos;
	uint32_t service;
	xmlNode *layer;
	/* Longitudes west of the seam are drawn a turn further east, so that a
	 * country across 180 degrees stays whole. */
	double seam, west, north, x_scale, y_scale, top;
	double shift; /* of the polygon being drawn */
	FILE *path;
	size_t overlaps;
} map_t;

static void set_number(xmlNode *node, const char *name, double value)
{
	char buffer[32];
	text_t text = TEXT_ON(buffer);

	text_printf(&text, "%.1f", value);
	xml_set(node, name, buffer);
}

static double x_of(const map_t *map, double lon)
{
	return MARGIN + (lon + map->shift - map->west) * map->x_scale;
}

static double y_of(const map_t *map, double lat)
{
	return map->top + (map->north - lat) * map->y_scale;
}

static void set_shift(map_t *map, const GEOSGeometry *polygon)
{
	double west = 0;

	GEOSGeom_getXMin_r(map->geos, polygon, &west);
	map->shift = west < map->seam ? 360 : 0;
}

/* A vertex within half a pixel of the last one drawn is left out. */
static void trace_ring(map_t *map, const GEOSGeometry *ring)
{
	const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(map->geos, ring);
	double lon = 0, lat = 0, x = 0, y = 0;
	unsigned count = 0;

	GEOSCoordSeq_getSize_r(map->geos, sequence, &count);
	for(unsigned i = 0;
			i < count
			&& GEOSCoordSeq_getXY_r(map->geos, sequence, i, &lon, &lat);
			i++) {
		if(i && hypot(x_of(map, lon) - x, y_of(map, lat) - y) < 0.5)
			continue;
		x = x_of(map, lon);
		y = y_of(map, lat);
		(void)fprintf(map->path, "%c%.1f %.1f", i ? 'L' : 'M', x, y);
	}
	(void)fputc('Z', map->path);
}

static bool trace_polygon(const GEOSGeometry *polygon, void *context)
{
	map_t *map = context;

	set_shift(map, polygon);
	trace_ring(map, GEOSGetExteriorRing_r(map->geos, polygon));
	for(int i = 0; i < GEOSGetNumInteriorRings_r(map->geos, polygon); i++)
		trace_ring(map, GEOSGetInteriorRingN_r(map->geos, polygon, i));
	return true;
}

static xmlNode *draw(
		map_t *map, const GEOSGeometry *geometry, const char *title)
{
	xmlNode *node = xml_add(map->layer, "path", NULL);
	char *data = NULL;
	size_t size;

	if(geometry && (map->path = open_memstream(&data, &size))) {
		polygons_each(map->geos, geometry, trace_polygon, map);
		if(fclose(map->path) == 0)
			xml_set(node, "d", data);
	}
	free(data);
	xml_add(node, "title", title);
	return node;
}

/* Hues a golden angle apart, and none near the red of the overlaps. */
static void set_colour(xmlNode *node, uint32_t psap)
{
	double hue = (45 + fmod(psap * 0.618034, 1) * 260) * RADIANS_PER_DEGREE,
		   level = 195 + 12.0 * (psap % 3);
	char buffer[16];
	text_t text = TEXT_ON(buffer);

	text_put(&text, "#");
	for(int channel = 0; channel < 3; channel++)
		text_printf(&text, "%02x",
				(unsigned)(level + 35 * cos(hue - channel * 2 * M_PI / 3)));
	xml_set(node, "fill", buffer);
}

static void draw_area(map_t *map, uint32_t index)
{
	const area_t *area = areas_of_polygon(map->snapshot, index);
	char buffer[2 * AREA_LABEL_MAX + PSAP_ID_MAX], label[AREA_LABEL_MAX];
	text_t title = TEXT_ON(buffer);
	GEOSGeometry *polygon = overlay_polygon(map->geos, map->snapshot, index);

	text_printf(&title, "%s: %s", areas_label(map->snapshot, area, label),
			psaps_id(map->snapshot, area->psap));
	set_colour(draw(map, polygon, buffer), area->psap);
	GEOSGeom_destroy_r(map->geos, polygon);
}

/* Moves a position to the middle of the longest stretch of its latitude in
 * which the area wins. Gives that in degrees. */
static double find_room(const map_t *map, uint32_t index, position_t *at)
{
	box_t box = areas_polygon(map->snapshot, index)->box;
	double step = ((double)box.east - box.west) / POINT_UNITS / SAMPLES;
	int run = 0, longest = 0;

	for(int i = 0; i < SAMPLES; i++) {
		position_t sample = {
				at->lat, box.west / POINT_UNITS + (i + 0.5) * step};
		run = areas_find(map->snapshot, sample, 0, map->service)
							  == areas_of_polygon(map->snapshot, index)
					  ? run + 1
					  : 0;
		if(run > longest) {
			longest = run;
			at->lon = sample.lon - (run - 1) * step / 2;
		}
	}
	return longest * step;
}

/* Only where the PSAP's id fits. */
static void draw_label(map_t *map, uint32_t index)
{
	const char *id = psaps_id(
			map->snapshot, areas_of_polygon(map->snapshot, index)->psap);
	GEOSGeometry *polygon = overlay_polygon(map->geos, map->snapshot, index);
	position_t at;
	xmlNode *node;

	if(polygon && overlay_inner_position(map->geos, polygon, &at)
			&& find_room(map, index, &at) * map->x_scale
					   >= 0.45 * FONT * (double)strlen(id)) {
		set_shift(map, polygon);
		node = xml_add(map->layer, "text", id);
		set_number(node, "x", x_of(map, at.lon));
		set_number(node, "y", y_of(map, at.lat) + FONT / 3);
	}
	GEOSGeom_destroy_r(map->geos, polygon);
}

static void draw_overlaps(map_t *map)
{
	flaws_t flaws = flaws_new(map->geos);

	overlaps_find(map->snapshot, map->service, &flaws);
	for(size_t i = 0; i < flaws.pieces.count; i++) {
		const piece_t *piece = (piece_t *)flaws.pieces.data + i;
		char buffer[3 * AREA_LABEL_MAX], one[AREA_LABEL_MAX],
				other[AREA_LABEL_MAX];
		text_t title = TEXT_ON(buffer);
		text_printf(&title, "%s overlaps %s",
				areas_label(map->snapshot, piece->later, one),
				areas_label(map->snapshot, piece->earlier, other));
		if(piece->geometry)
			draw(map, piece->geometry, buffer);
	}
	map->overlaps = flaws.flaws.count;
	flaws_clear(&flaws);
}

/* Gives the map's height; 0 if the service has no area. */
static double fit(map_t *map, const uint32_t *order, size_t count)
{
	double west[2] = {INFINITY, INFINITY}, east[2] = {-INFINITY, -INFINITY},
		   south = 90, squeeze;
	int turned;

	map->north = -90;
	for(size_t i = 0; i < count; i++) {
		box_t box = areas_polygon(map->snapshot, order[i])->box;
		for(turned = 0; turned <= 1; turned++) {
			double shift = turned && box.west < 0 ? 360 : 0;
			west[turned] = fmin(west[turned], box.west / POINT_UNITS + shift);
			east[turned] = fmax(east[turned], box.east / POINT_UNITS + shift);
		}
		south = fmin(south, box.south / POINT_UNITS);
		map->north = fmax(map->north, box.north / POINT_UNITS);
	}
	turned = east[1] - west[1] < east[0] - west[0] - 1;
	map->seam = turned ? 0 : -360;
	map->west = west[turned];
	squeeze = fmax(cos((south + map->north) / 2 * RADIANS_PER_DEGREE), 0.05);
	map->y_scale = fmin(
			(WIDTH - 2 * MARGIN)
					/ fmax((east[turned] - west[turned]) * squeeze, 1e-6),
			MAX_HEIGHT / fmax(map->north - south, 1e-6));
	map->x_scale = map->y_scale * squeeze;
	return (map->north - south) * map->y_scale;
}

/* The one that wins is drawn last. */
static int by_rank(const void *a, const void *b, void *snapshot)
{
	const area_t *one = areas_of_polygon(snapshot, *(const uint32_t *)a),
				 *other = areas_of_polygon(snapshot, *(const uint32_t *)b);

	return areas_prefers(one, other) - areas_prefers(other, one);
}

static void add_layer(map_t *map, xmlNode *root, const char *style)
{
	map->layer = xml_add(root, "g", NULL);
	xml_set(map->layer, "style", style);
}

static void draw_service(map_t *map, xmlNode *root, uint32_t *order)
{
	char buffer[URN_MAX + 128];
	text_t caption = TEXT_ON(buffer);
	size_t count = 0;
	xmlNode *node;
	double height;

	for(uint32_t i = 0; i < areas_polygon_count(map->snapshot); i++)
		if(areas_of_polygon(map->snapshot, i)->service == map->service)
			order[count++] = i;
	if(!count)
		return;
	qsort_r(order, count, sizeof(*order), by_rank, (void *)map->snapshot);
	map->top += CAPTION;
	height = fit(map, order, count);
	add_layer(map, root,
			"stroke:#555;stroke-width:0.5;stroke-linejoin:round;fill-rule:"
			"evenodd");
	for(size_t i = 0; i < count; i++)
		draw_area(map, order[i]);
	add_layer(map, root,
			"fill:#e11;fill-opacity:0.45;stroke:#d00;stroke-width:1.5;stroke-"
			"linejoin:round;fill-rule:evenodd");
	draw_overlaps(map);
	add_layer(map, root,
			"font:10px sans-serif;text-anchor:middle;pointer-events:none");
	for(size_t i = 0; i < count; i++)
		draw_label(map, order[i]);
	text_printf(&caption, "%s, coloured by PSAP; overlaps, in red: %zu",
			rows_service_name(map->snapshot, map->service), map->overlaps);
	node = xml_add(root, "text", buffer);
	xml_set(node, "style", "font:14px sans-serif");
	set_number(node, "x", MARGIN);
	set_number(node, "y", map->top - MARGIN);
	map->top += height + MARGIN;
}

bool svg_write(const snapshot_t *snapshot, const char *path)
{
	xmlNode *root = xml_new("svg", "http://www.w3.org/2000/svg"),
			*paper = xml_add(root, "rect", NULL);
	uint32_t *order = calloc(areas_polygon_count(snapshot) + 1, sizeof(*order));
	map_t map = {.snapshot = snapshot, .top = MARGIN};
	bool written = (map.geos = GEOS_init_r()) && root && order;

	for(; written && map.service < snapshot->services; map.service++)
		draw_service(&map, root, order);
	set_number(root, "width", WIDTH);
	set_number(root, "height", map.top);
	xml_set(paper, "width", "100%");
	xml_set(paper, "height", "100%");
	xml_set(paper, "fill", "#fff");
	if(written) {
		FILE *file = fopen(path, "w");
		written = file && xmlDocFormatDump(file, root->doc, 1) > 0;
		written = file && fclose(file) == 0 && written;
	}
	xmlFreeDoc(root ? root->doc : NULL);
	GEOS_finish_r(map.geos);
	free(order);
	return written;
}
