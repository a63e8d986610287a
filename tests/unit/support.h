/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tests register themselves; tables are given as text. */
#ifndef IMS_EMERG_TESTS_UNIT_SUPPORT_H
#define IMS_EMERG_TESTS_UNIT_SUPPORT_H

#include <check.h>

#include "rules/choose.h"
#include "tables/load.h"

void register_test(const TTest *const *test, int rows, bool needs_shared);

#define REGISTERED(name, rows, needs_shared)                                   \
	static const TTest *name;                                                  \
	__attribute__((constructor)) static void register_##name(void)             \
	{                                                                          \
		register_test(&name, rows, needs_shared);                              \
	}                                                                          \
	START_TEST(name)

#define TEST(name) REGISTERED(name, 1, false)
/* Runs once for each row of an array, which is `rows[_i]`. */
#define TEST_ROWS(name, rows) REGISTERED(name, (int)COUNT_OF(rows), false)
/* Runs only if the environment's SHARED names the reference material. */
#define TEST_SHARED(name) REGISTERED(name, 1, true)

#define assert_span(span, text)                                                \
	ck_assert_msg(span_equals((span), span_of(text)),                          \
			"\"%.*s\" is not \"%s\"", SPAN_FMT(span), (text))

#define assert_holds(text, part)                                               \
	ck_assert_msg(strstr((text), (part)), "\"%s\" lacks \"%s\"", (text), (part))

extern snapshot_t tables;
extern report_t report;

/* Loads pairs of a file's name and text, up to a NULL, into `tables`, through a
 * real directory. */
bool load(const char *name, ...);
bool load_bytes(const char *name, span_t bytes);

const char *first_error(void);
const char *first_warning(void);

/* A file below SHARED; the text lasts until the next call. */
span_t read_shared(const char *path);

/* A repeatable sequence: seed with any value but 0. */
uint64_t random_next(uint64_t *state);
double random_between(uint64_t *state, double low, double high);

/* A GeoJSON feature, and the ring of a rectangle. */
#define FEATURE(properties, rings)                                             \
	"{\"type\":\"Feature\",\"properties\":{" properties                        \
	"},\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[" rings "]}}"
#define BOX(w, s, e, n)                                                        \
	"[[" #w "," #s "],[" #e "," #s "],[" #e "," #n "],[" #w "," #n "],[" #w    \
	"," #s "]]"
#define PSAP(id) "\"psap\":\"" id "\""
#define COLLECTION(features)                                                   \
	"{\"type\":\"FeatureCollection\",\"features\":[" features "]}"

/* The default "z", and "a" to "h". */
extern const char *const some_psaps;

/* The id of the PSAP whose area of the service sos has the position, or "". */
const char *area_at(double lat, double lon, double reach);

#endif
