/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "tables.h"

#include <stdlib.h>

#include "../live.h"
#include "../stats.h"

static void describe(rpc_t *rpc, void *result)
{
	live_t live = live_acquire();
	char checksum[32];
	text_t text = TEXT_ON(checksum);

	for(int table = 0; table < TABLES; table++)
		rpc->struct_add(
				result, "d", table_names[table], (int)live.tables->rows[table]);
	text_printf(&text, "%016llx", (unsigned long long)live.tables->checksum);
	rpc->struct_add(result, "ddddss", "vertices",
			(int)live.tables->section[SECTION_VERTICES].count, "memory_kb",
			(int)(live.bytes / 1024 + 1), "load_ms", (int)live.load_ms, "age",
			(int)(time(NULL) - live.loaded_at), "checksum", checksum,
			"directory", live_directory());
	live_release(live);
}

void tables_rpc_describe(rpc_t *rpc, void *context)
{
	void *result;

	if(rpc->add(context, "{", &result) >= 0)
		describe(rpc, result);
}

void tables_rpc_reload(rpc_t *rpc, void *context)
{
	report_t *report = live_new_report();
	bool loaded = report && live_reload(report);
	void *result;

	stats_count(loaded ? STAT_reloads : STAT_reload_failures);
	if(!report) {
		rpc->fault(context, 500, "no memory");
	} else if(!loaded) {
		rpc->fault(context, 500, "%s%s", report->line[REPORT_ERROR][0],
				report->count[REPORT_ERROR] > 1
						? " (more errors are in the log)"
						: "");
	} else if(rpc->add(context, "{", &result) >= 0) {
		describe(rpc, result);
		rpc->struct_add(
				result, "d", "warnings", (int)report->count[REPORT_WARNING]);
	}
	free(report);
}
