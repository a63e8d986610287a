/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whose request is refused when memory runs short. While there is room nobody's
 * is, for a whole site may sit behind one address. */
#ifndef IMS_EMERG_RULES_SHARE_H
#define IMS_EMERG_RULES_SHARE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct
{
	size_t left, reserve; /* bytes */
} room_t;

static inline bool share_is_short(room_t room)
{
	return room.left < room.reserve;
}

/* Whether a source with so many transactions and calls must give way. */
bool share_is_exceeded(room_t room, size_t held);

/* Whether too little is left even for a source that holds nothing. */
bool share_is_exhausted(room_t room);

#endif
