/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the kinds of value that several tables have. Each reports its own
 * errors, naming the column. */
#ifndef IMS_EMERG_TABLES_VALUES_H
#define IMS_EMERG_TABLES_VALUES_H

#include "loader.h"

/* Decimal, or hex with "0x". Digit grouping and a spreadsheet's ".0" are
 * understood. */
bool value_integer(loader_t *loader, const char *column, span_t cell,
		uint64_t max, uint64_t *value);

/* The same with no message. */
bool value_is_integer(span_t cell, uint64_t *value);

/* Such as "#N/A" and "#REF!". */
bool value_is_error(span_t cell);

/* Without the apostrophe or ="" that keeps a spreadsheet's hands off a text. */
span_t value_unprotected(span_t cell);

/* With a decimal point or comma. */
bool value_decimal(
		loader_t *loader, const char *column, span_t cell, double *value);

/* Both empty gives NO_POINT. */
bool value_position(loader_t *loader, span_t lat, span_t lon, point_t *point);

/* Takes that off, and the ".0" that a spreadsheet adds to digits. Refuses
 * "1.2E+11". */
bool value_identifier(loader_t *loader, const char *column, span_t *cell);

/* The same for a postal code, which must also not have lost a leading zero. */
bool value_postal_code(loader_t *loader, span_t country, span_t *cell);

bool value_urn(loader_t *loader, span_t cell, urn_t *urn);

/* The number that rows use for the service. */
bool value_service(loader_t *loader, span_t cell, uint32_t *service);

/* A date with the year first and perhaps a time, in UTC unless it has a zone;
 * or ArcGIS's milliseconds. 0 for one up to 1970, which a GIS writes for none,
 * and -1 for anything else. It reports nothing. */
time_t value_time(span_t text);

#endif
