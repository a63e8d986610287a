/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A location given as "key=value" items. */
#ifndef IMS_EMERG_RULES_LOCATION_KEYS_H
#define IMS_EMERG_RULES_LOCATION_KEYS_H

#include "../body/location.h"

#define LOCATION_KEYS                                                          \
	"lat lon radius country a1 a2 a3 a4 a5 a6 prd rd sts pod hno hns lmk loc " \
	"flr nam pc bld unit room"

/* It starts zeroed. */
typedef struct
{
	location_t location;
	bool has_lat, has_lon, has_radius;
} location_keys_t;

bool location_is_key(span_t key);

/* Each gives the cause, or NULL. An empty value counts as none. */
const char *location_keys_set(location_keys_t *keys, span_t key, span_t value);
const char *location_keys_finish(location_keys_t *keys);

#endif
