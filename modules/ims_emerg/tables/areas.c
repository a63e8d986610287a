/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "areas.h"

#include "../sip/text.h"

#define METRES_PER_UNIT (METRES_PER_DEGREE / POINT_UNITS)

typedef struct
{
	const snapshot_t *snapshot;
	uint32_t service;
	time_t at; /* 0 for now */
	const area_t *best;
	point_t point;
	/* For the nearest area. Distances are in units of latitude, on a plane that
	 * touches at the position. */
	double x, y, x_scale, distance;
	const area_t *candidate;
} search_t;

typedef struct
{
	const point_t *vertices;
	uint32_t edges;
	boxtree_t tree;
} outline_t;

static void open_ring(
		const snapshot_t *snapshot, uint32_t index, outline_t *outline)
{
	const ring_t *ring =
			SNAPSHOT_ITEMS(snapshot, SECTION_RINGS, ring_t) + index;

	outline->vertices = SNAPSHOT_ITEMS(snapshot, SECTION_VERTICES, point_t)
						+ ring->first_vertex;
	outline->edges = ring->edges;
	boxtree_open(&outline->tree,
			SNAPSHOT_ITEMS(snapshot, SECTION_BOXES, box_t) + ring->first_box,
			ring_runs(ring));
}

/* The first vertex of a node's edges; with the next node's number, their last.
 */
static const point_t *vertex_at(
		const outline_t *outline, unsigned level, uint32_t node)
{
	uint64_t index = (uint64_t)node
					 << (RING_RUN_BITS + level * BOXTREE_FANOUT_BITS);

	return outline->vertices
		   + (index < outline->edges ? index : outline->edges);
}

/* Exact, and the same from either side, so a point on a shared border is in one
 * area only. */
static bool edge_is_east(point_t a, point_t b, point_t p)
{
	int64_t left = ((int64_t)b.x - a.x) * ((int64_t)p.y - a.y),
			right = ((int64_t)p.x - a.x) * ((int64_t)b.y - a.y);

	return b.y > a.y ? left > right : left < right;
}

/* Whether a ray going east from the point crosses a node's edges an odd number
 * of times. */
static bool crosses_oddly(
		const outline_t *outline, unsigned level, uint32_t node, point_t p)
{
	const point_t *first = vertex_at(outline, level, node),
				  *last = vertex_at(outline, level, node + 1);
	bool odd = false;

	/* Of a chain wholly to the east only the two ends matter. */
	if(outline->tree.level[level][node].west > p.x)
		return (first->y > p.y) != (last->y > p.y);
	if(level == 0) {
		for(const point_t *v = first; v < last; v++)
			if((v[0].y > p.y) != (v[1].y > p.y))
				odd ^= edge_is_east(v[0], v[1], p);
		return odd;
	}
	for(uint32_t child = node * BOXTREE_FANOUT,
				 end = boxtree_children_end(&outline->tree, level, node);
			child < end; child++) {
		const box_t *box = &outline->tree.level[level - 1][child];
		if((box->south <= p.y) & (box->north > p.y) & (box->east >= p.x))
			odd ^= crosses_oddly(outline, level - 1, child, p);
	}
	return odd;
}

static bool polygon_holds(
		const snapshot_t *snapshot, const polygon_t *polygon, point_t point)
{
	box_t spot = box_of(point);
	outline_t outline;

	for(uint32_t i = 0; i < polygon->rings; i++) {
		bool inside;
		open_ring(snapshot, polygon->first_ring + i, &outline);
		inside = (i == 0
						 || box_meets(
								 outline.tree.level[outline.tree.top], &spot))
				 && crosses_oddly(&outline, outline.tree.top, 0, point);
		if(inside != (i == 0))
			return false;
	}
	return true;
}

static const polygon_t *polygon_at(
		const search_t *search, uint32_t leaf, const area_t **area)
{
	*area = areas_of_polygon(search->snapshot, leaf);
	return ((*area)->service == search->service
				   || (*area)->kind == search->service)
						   && (!((*area)->effective | (*area)->expires)
								   || areas_is_in_force(
										   *area, search->at ? search->at
															 : time(NULL)))
				   ? areas_polygon(search->snapshot, leaf)
				   : NULL;
}

static void try_holding(uint32_t leaf, void *context)
{
	search_t *search = context;
	const area_t *area;
	const polygon_t *polygon = polygon_at(search, leaf, &area);

	if(polygon && areas_prefers(area, search->best)
			&& polygon_holds(search->snapshot, polygon, search->point))
		search->best = area;
}

static double distance_to_edge(const search_t *search, point_t a, point_t b)
{
	double ax = (a.x - search->x) * search->x_scale, ay = a.y - search->y;
	double dx = ((double)b.x - a.x) * search->x_scale, dy = (double)b.y - a.y;
	double length = dx * dx + dy * dy;
	double along =
			length > 0 ? fmax(0, fmin(1, -(ax * dx + ay * dy) / length)) : 0;

	return hypot(ax + along * dx, ay + along * dy);
}

static double distance_to_box(const search_t *search, const box_t *box)
{
	return hypot(fmax(0, fmax(box->west - search->x, search->x - box->east))
						 * search->x_scale,
			fmax(0, fmax(box->south - search->y, search->y - box->north)));
}

static void approach(search_t *search, const outline_t *outline, unsigned level,
		uint32_t node)
{
	if(distance_to_box(search, &outline->tree.level[level][node])
			> search->distance)
		return;
	if(level > 0) {
		for(uint32_t child = node * BOXTREE_FANOUT;
				child < boxtree_children_end(&outline->tree, level, node);
				child++)
			approach(search, outline, level - 1, child);
		return;
	}
	for(const point_t *v = vertex_at(outline, 0, node);
			v < vertex_at(outline, 0, node + 1); v++) {
		double distance = round(distance_to_edge(search, v[0], v[1]));
		if(distance < search->distance
				|| (distance == search->distance
						&& areas_prefers(search->candidate, search->best))) {
			search->distance = distance;
			search->best = search->candidate;
		}
	}
}

static void try_nearness(uint32_t leaf, void *context)
{
	search_t *search = context;
	const polygon_t *polygon = polygon_at(search, leaf, &search->candidate);
	outline_t outline;

	if(!polygon || distance_to_box(search, &polygon->box) > search->distance)
		return;
	for(uint32_t i = 0; i < polygon->rings; i++) {
		open_ring(search->snapshot, polygon->first_ring + i, &outline);
		approach(search, &outline, outline.tree.top, 0);
	}
}

void areas_search(const snapshot_t *snapshot, box_t window,
		boxtree_visit_f *visit, void *context)
{
	if(areas_polygon_count(snapshot))
		boxtree_search(SNAPSHOT_ITEMS(snapshot, SECTION_BOXES, box_t)
							   + snapshot->polygon_tree,
				areas_polygon_count(snapshot), window, visit, context);
}

const char *areas_label(const snapshot_t *snapshot, const area_t *area,
		char buffer[AREA_LABEL_MAX])
{
	text_t label = text_on(buffer, AREA_LABEL_MAX);

	text_put(&label, "feature ");
	text_add_number(&label, area->feature);
	if(area->name) {
		text_put(&label, " (");
		text_put(&label, snapshot_string(snapshot, area->name));
		text_put(&label, ")");
	}
	return buffer;
}

static int32_t clamped(double units)
{
	return (int32_t)fmax(INT32_MIN, fmin(INT32_MAX, units));
}

/* Looks on this side of 180 degrees, and a turn further each way. */
static void search_nearest(search_t *search)
{
	for(int turn = -1; turn <= 1; turn++) {
		double across = search->distance / search->x_scale + 1,
			   up = search->distance + 1;
		search->x = search->point.x + turn * 360 * POINT_UNITS;
		areas_search(search->snapshot,
				(box_t){clamped(search->x - across), clamped(search->y - up),
						clamped(search->x + across), clamped(search->y + up)},
				try_nearness, search);
	}
}

static const area_t *find_nearest(
		search_t *search, position_t position, double reach)
{
	search->point = point_of(position);
	search->y = search->point.y;
	search->x_scale = fmax(cos(position.lat * RADIANS_PER_DEGREE), 1e-6);
	search->distance = reach / METRES_PER_UNIT;
	search_nearest(search);
	return search->best;
}

const area_t *areas_find_at(const snapshot_t *snapshot, position_t position,
		uint32_t service, time_t at)
{
	search_t search = {.snapshot = snapshot, .service = service, .at = at};

	if(!position_is_valid(position))
		return NULL;
	search.point = point_of(position);
	areas_search(snapshot, box_of(search.point), try_holding, &search);
	return search.best;
}

const area_t *areas_find(const snapshot_t *snapshot, position_t position,
		double reach, uint32_t service)
{
	const area_t *area = areas_find_at(snapshot, position, service, 0);

	return area || reach <= 0 || !position_is_valid(position)
				   ? area
				   : find_nearest(&(search_t){.snapshot = snapshot,
										  .service = service},
						   position, reach);
}

bool areas_border_is_near(const snapshot_t *snapshot, position_t position,
		double metres, uint32_t service)
{
	return find_nearest(&(search_t){.snapshot = snapshot, .service = service},
			position, metres);
}
