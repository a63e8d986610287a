/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "html.h"

#include <stdio.h>
#include <stdlib.h>

#include "check/overlay.h"
#include "tables/psaps.h"

#define LEAFLET "/usr/share/javascript/leaflet/"
/* A browser stays quick with this many. */
#define MAX_VERTICES 600000
#define MAX_ROWS 10000
/* Of a degree: about a metre. */
#define UNITS 1e5

#define EMBED(name, path)                                                      \
	__asm__(".pushsection .rodata\n.globl " #name "\n" #name                   \
			": .incbin \"" path "\"\n.byte 0\n.popsection");                   \
	extern const char name[]

EMBED(page_head, "tools/check/map.html");
EMBED(page_script, "tools/check/map.js");

static const char *const mark_names[MARKS] = {
		"gap", "overlap", "change", "stray"};

typedef struct
{
	json_t *rings;
	size_t step; /* every so many vertices are kept */
} outline_t;

/* As the steps from one vertex to the next, which are short to write. */
static bool add_ring(
		const xy_t *vertices, size_t count, bool is_hole, void *context)
{
	const outline_t *outline = context;
	size_t step = outline->step < count / 16 ? outline->step : count / 16;
	json_t *ring = json_array();
	long x = 0, y = 0;

	for(size_t i = 0; i + 1 < count; i += step ? step : 1) {
		long next_x = lround(vertices[i].x * UNITS),
			 next_y = lround(vertices[i].y * UNITS);
		json_array_append_new(ring, json_integer(next_x - x));
		json_array_append_new(ring, json_integer(next_y - y));
		x = next_x;
		y = next_y;
	}
	return json_array_append_new(outline->rings, ring) == 0;
}

static json_t *outline_of(
		GEOSContextHandle_t geos, const GEOSGeometry *shape, size_t step)
{
	outline_t outline = {json_array(), step};

	polygons_each_ring(geos, shape, add_ring, &outline);
	return outline.rings;
}

static void see_shape(observer_t *self, mark_t mark, const char *service,
		GEOSContextHandle_t geos, const GEOSGeometry *shape)
{
	html_t *html = (html_t *)self;

	html->vertices += (size_t)GEOSGetNumCoordinates_r(geos, shape);
	if(json_array_size(html->shapes) < MAX_ROWS)
		json_array_append_new(html->shapes,
				json_pack("{s:s,s:s,s:o}", "mark", mark_names[mark], "service",
						service, "rings",
						outline_of(geos, shape,
								html->vertices / MAX_VERTICES * 8 + 1)));
}

static void see_row(
		observer_t *self, mark_t mark, const char *file, const target_t *row)
{
	html_t *html = (html_t *)self;
	position_t at = point_position(row->position);

	if(html->row_count[mark]++ < MAX_ROWS)
		json_array_append_new(
				html->rows, json_pack("[s,s,i,f,f]", mark_names[mark], file,
									(int)row->line, at.lat, at.lon));
}

html_t html_new(void)
{
	return (html_t){
			{see_shape, see_row}, json_array(), json_array(), .vertices = 0};
}

void html_clear(html_t *html)
{
	json_decref(html->shapes);
	json_decref(html->rows);
}

static json_t *describe_polygon(
		GEOSContextHandle_t geos, const snapshot_t *snapshot, uint32_t index)
{
	const area_t *area = areas_of_polygon(snapshot, index);
	GEOSGeometry *polygon = overlay_polygon(geos, snapshot, index);
	position_t at;
	json_t *described =
			polygon && overlay_inner_position(geos, polygon, &at) ? json_pack(
					"{s:i,s:s,s:s,s:s,s:s,s:i,s:f,s:b,s:[f,f],s:o}", "feature",
					(int)area->feature, "name",
					snapshot_string(snapshot, area->name), "psap",
					psaps_id(snapshot, area->psap), "psapName",
					snapshot_string(
							snapshot, psaps_at(snapshot, area->psap)->name),
					"service", rows_service_name(snapshot, area->service),
					"colour", (int)area->psap, "size", area->size, "inForce",
					areas_is_in_force(area, time(NULL)), "at", at.lat, at.lon,
					"rings",
					outline_of(geos, polygon,
							snapshot->section[SECTION_VERTICES].count
											/ MAX_VERTICES
									+ 1))
																  : NULL;

	GEOSGeom_destroy_r(geos, polygon);
	return described;
}

static json_t *describe_areas(const snapshot_t *snapshot)
{
	GEOSContextHandle_t geos = GEOS_init_r();
	json_t *areas = json_array();

	for(uint32_t i = 0; geos && i < areas_polygon_count(snapshot); i++)
		json_array_append_new(areas, describe_polygon(geos, snapshot, i));
	GEOS_finish_r(geos);
	return areas;
}

static json_t *describe_findings(const report_t *report)
{
	static const char *const levels[] = {"error", "warning", "change"};
	json_t *findings = json_array();

	for(size_t level = 0; level < COUNT_OF(levels); level++) {
		for(size_t i = 0; i < report->kept[level]; i++) {
			box_t box = report->place[level][i];
			json_array_append_new(findings,
					json_pack("{s:s,s:s,s:o*}", "level", levels[level], "text",
							report->line[level][i], "place",
							box.west > box.east
									? NULL
									: json_pack("[[f,f],[f,f]]",
											box.south / POINT_UNITS,
											box.west / POINT_UNITS,
											box.north / POINT_UNITS,
											box.east / POINT_UNITS)));
		}
		if(report->count[level] > report->kept[level])
			json_array_append_new(findings,
					json_pack("{s:s,s:o}", "level", levels[level], "text",
							json_sprintf("and %zu more",
									report->count[level]
											- report->kept[level])));
	}
	return findings;
}

/* With no "<", nothing in it can end its script element. */
static int write_escaped(const char *text, size_t len, void *page)
{
	for(size_t i = 0; i < len; i++)
		if(text[i] == '<' ? fputs("\\u003c", page) < 0
						  : fputc(text[i], page) < 0)
			return -1;
	return 0;
}

/* Without the line that would send a browser's tools looking for another file.
 */
static void copy_library(FILE *page, FILE *library, const char *element)
{
	char *line = NULL;
	size_t size = 0;

	(void)fprintf(page, "<%s>", element);
	while(getline(&line, &size, library) > 0)
		if(!strstr(line, "# sourceMappingURL=") || strlen(line) > 200)
			(void)fputs(line, page);
	(void)fprintf(page, "</%s>\n", element);
	free(line);
}

static bool write_page(FILE *page, FILE *style, FILE *script, json_t *data)
{
	bool is_written;

	(void)fputs(page_head, page);
	copy_library(page, style, "style");
	copy_library(page, script, "script");
	(void)fputs("<script id=\"data\" type=\"application/json\">", page);
	is_written = json_dump_callback(data, write_escaped, page,
						 JSON_COMPACT | JSON_REAL_PRECISION(9))
				 == 0;
	(void)fprintf(page, "</script>\n<script>\n%s</script>\n</body>\n</html>\n",
			page_script);
	json_decref(data);
	is_written = is_written && !ferror(page);
	return fclose(page) == 0 && is_written;
}

const char *html_write(const html_t *html, const snapshot_t *snapshot,
		const report_t *report, const char *path)
{
	FILE *style = fopen(LEAFLET "leaflet.css", "r"),
		 *script = style ? fopen(LEAFLET "leaflet.min.js", "r") : NULL,
		 *page = script ? fopen(path, "w") : NULL;
	bool is_written =
			page
			&& write_page(page, style, script,
					json_pack("{s:o,s:o,s:O,s:O,s:{s:I,s:I}}", "areas",
							describe_areas(snapshot), "findings",
							describe_findings(report), "shapes", html->shapes,
							"rows", html->rows, "rowCounts", "stray",
							(json_int_t)html->row_count[MARK_STRAY], "change",
							(json_int_t)html->row_count[MARK_CHANGE]));

	if(style)
		(void)fclose(style);
	if(script)
		(void)fclose(script);
	return is_written ? NULL
		   : script	  ? path
					  : LEAFLET " (install libjs-leaflet)";
}
