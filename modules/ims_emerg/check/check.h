/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The check before going live, as both the RPC command and the stand-alone one
 * run it. */
#ifndef IMS_EMERG_CHECK_CHECK_H
#define IMS_EMERG_CHECK_CHECK_H

#include "compare.h"

/* Loads a directory into a zeroed snapshot, which the caller clears, reviews
 * it, and compares it with `live` unless that is NULL. True if there is no
 * error. */
bool check_directory(const char *directory, const snapshot_t *live,
		snapshot_t *loaded, report_t *report, observer_t *observer,
		changes_t *changes);

/* What each load adds to its own warnings: ground with no area. */
void check_quickly(const snapshot_t *snapshot, report_t *report);

#endif
