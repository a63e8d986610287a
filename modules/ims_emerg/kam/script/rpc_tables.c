/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_tables.h"

#include <limits.h>
#include <malloc.h>
#include <stdlib.h>

#include "../../check/check.h"
#include "../glue/rpc_aside.h"
#include "../runtime/events.h"
#include "../runtime/stats.h"
#include "../state/live_tables.h"
#include "rpc_args.h"

static void describe(rpc_t *rpc, void *result)
{
	live_tables_t live = live_acquire();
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

/* Each kind has its share of what fits kamcmd, and leaves what it does not use
 * to the next. */
static void add_findings(
		rpc_t *rpc, void *context, const report_t *report, size_t levels)
{
	char buffer[REPORT_LINE_MAX + 16];
	size_t bytes = 0;

	for(size_t level = 0; level < levels; level++) {
		size_t shown = 0, limit = ARGS_MAX_ANSWER
								  - (levels - 1 - level) * ARGS_MAX_ANSWER / 6;
		text_t line;
		for(; shown < report->kept[level] && bytes < limit; shown++) {
			line = TEXT_ON(buffer);
			text_printf(&line, "%s%s", report_prefixes[level],
					report->line[level][shown]);
			rpc->add(context, "s", buffer);
			bytes += line.len + 8;
		}
		line = TEXT_ON(buffer);
		text_printf(&line, "%sand %zu more", report_prefixes[level],
				report->count[level] - shown);
		if(shown < report->count[level])
			rpc->add(context, "s", buffer);
	}
}

static void reload(rpc_t *rpc, void *context)
{
	report_t *report = live_new_report();
	bool loaded = report && live_reload(report);
	void *result;

	stats_count(loaded ? STAT_reloads : STAT_reload_failures);
	if(!loaded)
		events_raise(EVENT_RELOAD_FAILED,
				&(event_t){
						.cause = span_of(report ? report->line[REPORT_ERROR][0]
												: "no memory")});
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
		add_findings(rpc, context, report, REPORT_WARNING + 1);
	}
	free(report);
}

static void check(rpc_t *rpc, void *context)
{
	char buffer[PATH_MAX];
	const char *directory = args_next(rpc, context, buffer, sizeof(buffer)).len
									? buffer
									: live_directory();
	report_t *report = live_new_report();
	snapshot_t loaded = {0};
	changes_t changes;
	void *result;

	if(!report) {
		rpc->fault(context, 500, "no memory");
		return;
	}
	check_directory(
			directory, live_pause_reloads(), &loaded, report, NULL, &changes);
	live_resume_reloads();
	if(rpc->add(context, "{", &result) >= 0)
		rpc->struct_add(result, "ddddd", "errors",
				(int)report->count[REPORT_ERROR], "warnings",
				(int)report->count[REPORT_WARNING], "cells_changed",
				(int)changes.cells, "areas_changed", (int)changes.areas,
				"memory_kb", (int)(snapshot_flat_size(&loaded) / 1024 + 1));
	add_findings(rpc, context, report, REPORT_LEVELS);
	snapshot_clear(&loaded);
	free(report);
	malloc_trim(0);
}

void tables_rpc_reload(rpc_t *rpc, void *context)
{
	rpc_run_aside(reload, rpc, context);
}

void tables_rpc_check(rpc_t *rpc, void *context)
{
	rpc_run_aside(check, rpc, context);
}
