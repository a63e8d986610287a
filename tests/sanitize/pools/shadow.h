/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ASan's shadow of the shared pool, mapped so that all processes see one. */
#ifndef IMS_EMERG_TESTS_SANITIZE_POOLS_SHADOW_H
#define IMS_EMERG_TESTS_SANITIZE_POOLS_SHADOW_H

#include <stdbool.h>
#include <stddef.h>

/* A byte of shadow describes this many bytes of memory. */
#define SHADOW_GRANULE 8

/* ASan names a fault by these values of the shadow. */
typedef enum
{
	SHADOW_RED_ZONE = 0xfa,
	SHADOW_FREED = 0xfd
} poison_t;

/* Call it before the first fork. */
bool shadow_share(const void *pool, size_t size);

/* Clears the shadow in this process, for whatever is mapped there next. */
void shadow_forget(void);

/* The number of bytes at each end of the pool that may go unchecked.
 * Their page of shadow describes a neighbour too, so it stays private. */
size_t shadow_margin(void);

/* Forbids each granule that the range touches. `start` begins a granule. */
void shadow_poison(const void *start, size_t size, poison_t poison);

/* Allows exactly `size` bytes. `start` begins a granule. */
void shadow_allow(const void *start, size_t size);

#endif
