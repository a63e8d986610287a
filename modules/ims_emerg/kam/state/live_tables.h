/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The snapshot that calls are routed by, in shared memory. */
#ifndef IMS_EMERG_KAM_STATE_LIVE_TABLES_H
#define IMS_EMERG_KAM_STATE_LIVE_TABLES_H

#include "../../tables/report.h"
#include "../../tables/snapshot.h"

typedef struct
{
	const snapshot_t *tables;
	size_t bytes;
	long load_ms;
	long loaded_at; /* Unix time */
	int slot;
} live_tables_t;

bool live_init(void);

/* Never waits. A reload waits for the release, so hold it only within one
 * function. */
live_tables_t live_acquire(void);
void live_release(live_tables_t live);

/* Changes at each reload. */
unsigned live_generation(void);

/* For a slow reader. It waits for a reload that is running, and the tables stay
 * until the second. */
const snapshot_t *live_pause_reloads(void);
void live_resume_reloads(void);

/* Loads the tables aside and swaps them in. On any error nothing changes. The
 * findings are logged too. */
bool live_reload(report_t *report);

/* `tables_dir`, with a relative one taken from the cfg file's directory. */
const char *live_directory(void);

/* An empty report that logs progress; from calloc. */
report_t *live_new_report(void);

#endif
