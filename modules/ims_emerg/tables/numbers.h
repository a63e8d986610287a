/* SPDX-License-Identifier: GPL-2.0-or-later */
/* numbers.csv: the numbers and SIP URIs that mean an emergency, here and
 * abroad. */
#ifndef IMS_EMERG_TABLES_NUMBERS_H
#define IMS_EMERG_TABLES_NUMBERS_H

#include "../sip/dial.h"
#include "../sip/pani.h"
#include "loader.h"

void numbers_load(loader_t *loader, span_t text);

/* numbers-world.csv, after the operator's own file: a row for which that has
 * one is left out. */
void numbers_load_world(loader_t *loader, span_t text);

/* Whether any row has this number or address. One probe, so that an ordinary
 * call costs no more. */
bool numbers_any(const snapshot_t *snapshot, span_t dialled);

/* The first local number for a sub-service, or else for its nearest parent
 * below sos. */
bool numbers_find_by_service(
		const snapshot_t *snapshot, urn_t urn, char number[DIAL_NUMBER_MAX]);

/* Each gives the service by one kind of row: a network's, else its country's; a
 * local one; and any of the operator's own file. */
bool numbers_find_abroad(const snapshot_t *snapshot, span_t dialled,
		unsigned mcc, unsigned mnc, urn_t *urn);
bool numbers_find_local(const snapshot_t *snapshot, span_t dialled, urn_t *urn);
bool numbers_find_anywhere(
		const snapshot_t *snapshot, span_t dialled, urn_t *urn);

#endif
