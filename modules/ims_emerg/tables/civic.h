/* SPDX-License-Identifier: GPL-2.0-or-later */
/* civic.csv: addresses, from a country down to a town or postal code. */
#ifndef IMS_EMERG_TABLES_CIVIC_H
#define IMS_EMERG_TABLES_CIVIC_H

#include "loader.h"

#define CIVIC_COLUMNS 5

/* An address in the form in which it is compared. */
typedef struct
{
	char column[CIVIC_COLUMNS][2 * CIVIC_TEXT_MAX];
} civic_key_t;

void civic_load(loader_t *loader, span_t text);

void civic_make_key(const civic_t *civic, civic_key_t *key);

/* Of the matching rows that name `a3` or `pc` (precise), or of the others: the
 * one with most filled cells, then the first in the file. */
const target_t *civic_find(const snapshot_t *snapshot, const civic_key_t *key,
		bool precise, uint32_t service);

/* As column_t has them. */
#define CIVIC_NAMES_A1 "a1 / state province statecode stateabbr"
#define CIVIC_NAMES_A2 "a2 / county countyname parish"
#define CIVIC_NAMES_A3 "a3 / city town cityname municipality locality"
#define CIVIC_NAMES_PC "pc postcode postalcode zip / zipcode zip5 postal plz"

#endif
