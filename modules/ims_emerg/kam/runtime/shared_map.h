/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A hash table in shared memory, for state of this run alone. It also keeps its
 * values in the order of their adding. Unlike htable, it needs nothing of the
 * cfg. */
#ifndef IMS_EMERG_KAM_RUNTIME_SHARED_MAP_H
#define IMS_EMERG_KAM_RUNTIME_SHARED_MAP_H

#include "../../sip/span.h"

typedef struct shared_map shared_map_t;

/* From mod_init. NULL with no memory. */
shared_map_t *map_new(size_t value_size);

/* Hold this lock around every function below. */
void map_lock(shared_map_t *map);
void map_unlock(shared_map_t *map);

/* Adds a zeroed value, even if the key has one already. NULL with no memory. */
void *map_add(shared_map_t *map, span_t key);
void map_remove(shared_map_t *map, void *value);

/* The key's newest value, and the next one of the same key; or NULL. */
void *map_find(const shared_map_t *map, span_t key);
void *map_find_next(const void *value);

/* The key's newest value, or a new one if it has none. NULL with no memory. */
void *map_find_or_add(shared_map_t *map, span_t key);

span_t map_key(const void *value);
size_t map_count(const shared_map_t *map);

void *map_oldest(const shared_map_t *map);
void *map_newer(const void *value);

/* The body may remove the current value. */
#define for_each_value(type, value, map)                                       \
	for(type *value = map_oldest(map), *newer_;                                \
			value && (newer_ = map_newer(value), true); value = newer_)

/* From mod_destroy: map_lock() no longer waits. Other modules still call us
 * then, and a process that was stopped may hold a lock. */
void map_stop_locking(void);

#endif
