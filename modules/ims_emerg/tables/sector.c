/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sector.h"

#include "details.h"

/* Fibonacci numbers, for which the golden ratio spreads points most evenly. */
#define FEW_POINTS 144
#define MANY_POINTS 4181
#define GOLDEN 0.6180339887498949
#define MAX_AREAS 64

typedef struct
{
	const area_t *area[MAX_AREAS];
	int points[MAX_AREAS];
	size_t count;
} tally_t;

static void count_point(tally_t *tally, const area_t *area)
{
	size_t i = 0;

	while(i < tally->count && tally->area[i] != area)
		i++;
	if(!area || i == MAX_AREAS)
		return;
	tally->count += i == tally->count;
	tally->area[i] = area;
	tally->points[i]++;
}

/* By points that each stand for an equal part of the sector. `lead` is by how
 * many of them the area wins. */
static const area_t *sample(const snapshot_t *snapshot, const sector_t *sector,
		uint32_t service, int points, int *lead)
{
	double east_scale =
			1 / fmax(cos(sector->mast.lat * RADIANS_PER_DEGREE), 1e-6);
	tally_t tally = {.count = 0};
	size_t best = 0;

	for(int i = 0; i < points; i++) {
		double distance = sector->range / METRES_PER_DEGREE
						  * sqrt((i + 0.5) / points),
			   bearing = (sector->azimuth
								 + sector->beam
										   * (fmod(i * GOLDEN + 0.5 / points, 1)
												   - 0.5))
						 * RADIANS_PER_DEGREE;
		count_point(&tally,
				areas_find(snapshot,
						(position_t){sector->mast.lat + distance * cos(bearing),
								longitude_wrap(sector->mast.lon
											   + distance * sin(bearing)
														 * east_scale)},
						0, service));
	}
	for(size_t i = 1; i < tally.count; i++)
		if(tally.points[i] > tally.points[best])
			best = i;
	*lead = tally.points[best];
	for(size_t i = 0; i < tally.count; i++)
		if(i != best && tally.points[best] - tally.points[i] < *lead)
			*lead = tally.points[best] - tally.points[i];
	return tally.area[best];
}

const area_t *sector_area_of(const snapshot_t *snapshot, table_id_t table,
		const target_t *row, uint32_t service)
{
	details_t details = details_find(snapshot, table, row->line);
	const area_t *area = NULL;
	sector_t sector;
	shape_t around;
	int lead;

	if(!point_is_set(row->position))
		return NULL;
	if(details_sector(&details, row->position, &sector)) {
		around = sector_shape(&sector);
		if(areas_border_is_near(
				   snapshot, around.centre, around.radius, service)) {
			area = sample(snapshot, &sector, service, FEW_POINTS, &lead);
			if(lead < FEW_POINTS / 8)
				area = sample(snapshot, &sector, service, MANY_POINTS, &lead);
		}
	}
	return area ? area
				: areas_find(snapshot, point_position(row->position),
						SECTOR_MIN_REACH, service);
}
