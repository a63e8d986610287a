/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lost_cache.h"

#include <stdlib.h>

struct lost_entry
{
	urn_t urn;
	lost_answer_t answer;
};

/* By the even-odd rule over all rings, which makes holes of the inner ones. One
 * that crosses 180 degrees holds nothing. */
static bool rings_hold(const lost_boundary_t *boundary, position_t p)
{
	bool inside = false;

	for(size_t ring = 0, start = 0; ring < boundary->rings;
			start = boundary->ring_end[ring++]) {
		for(size_t i = start, end = boundary->ring_end[ring]; i < end; i++) {
			position_t a = boundary->vertices[i],
					   b = boundary->vertices[i + 1 < end ? i + 1 : start];
			if(fabs(a.lon - b.lon) > 180)
				return false;
			if((a.lat > p.lat) != (b.lat > p.lat)
					&& p.lon < a.lon
									   + (p.lat - a.lat) / (b.lat - a.lat)
												 * (b.lon - a.lon))
				inside = !inside;
		}
	}
	return inside;
}

static bool holds(const lost_boundary_t *boundary, const location_t *location)
{
	if(location->shape.kind != SHAPE_NONE)
		return rings_hold(boundary, location->shape.centre);
	for(int i = 0; i < CIVIC_FIELDS; i++)
		if(boundary->civic.field[i][0]
				&& !span_is(span_of(location->civic.field[i]),
						boundary->civic.field[i]))
			return false;
	return boundary->has_civic;
}

static void drop(struct lost_entry **slot)
{
	if(*slot)
		free((*slot)->answer.boundary.vertices);
	free(*slot);
	*slot = NULL;
}

void lost_cache_add(lost_cache_t *cache, const urn_t *urn,
		const location_t *asked, lost_answer_t *answer, time_t now)
{
	/* A boundary that does not even hold the caller is not to be trusted for
	 * others. */
	bool worth_keeping = answer->expires > now
						 && holds(&answer->boundary, asked)
						 && !lost_cache_find(cache, urn, asked, now);
	struct lost_entry *entry = worth_keeping ? malloc(sizeof(*entry)) : NULL;

	if(entry) {
		*entry = (struct lost_entry){*urn, *answer};
		if(answer->expires - now > LOST_CACHE_MAX_SECONDS)
			entry->answer.expires = now + LOST_CACHE_MAX_SECONDS;
		drop(&cache->entry[cache->next]);
		cache->entry[cache->next] = entry;
		cache->next = (cache->next + 1) % LOST_CACHE_SIZE;
	} else {
		free(answer->boundary.vertices);
	}
	answer->boundary.vertices = NULL;
}

const lost_uris_t *lost_cache_find(const lost_cache_t *cache, const urn_t *urn,
		const location_t *location, time_t now)
{
	for(size_t i = 0; i < LOST_CACHE_SIZE; i++) {
		const struct lost_entry *entry = cache->entry[i];
		if(entry && entry->answer.expires > now
				&& strcmp(entry->urn.text, urn->text) == 0
				&& holds(&entry->answer.boundary, location))
			return &entry->answer.uris;
	}
	return NULL;
}

void lost_cache_clear(lost_cache_t *cache)
{
	for(size_t i = 0; i < LOST_CACHE_SIZE; i++)
		drop(&cache->entry[i]);
}
