/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "stats.h"

#include "core/counters.h"

static counter_handle_t handles[STAT_COUNT];

#define STAT_DEFINITION(name, description)                                     \
	{&handles[STAT_##name], #name, 0, NULL, NULL, description},
static counter_def_t definitions[STAT_COUNT + 1] = {STATS(STAT_DEFINITION)};

_Static_assert(STAT_routed_geo + SOURCE_DEFAULT == STAT_routed_default,
		"one counter for each source");

bool stats_init(void)
{
	return counter_register_array("ims_emerg", definitions) == 0;
}

void stats_count(stat_t stat)
{
	counter_inc(handles[stat]);
}

void stats_count_routed(source_t source)
{
	stats_count(STAT_routed);
	stats_count((stat_t)(STAT_routed_geo + source));
}

const char *stats_name(stat_t stat)
{
	return definitions[stat].name;
}

long stats_value(stat_t stat)
{
	return counter_get_val(handles[stat]);
}
