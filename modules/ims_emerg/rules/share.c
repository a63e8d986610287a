/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "share.h"

/* About twice what one takes, so that a source stops well before it has the
 * rest. */
#define BYTES_FOR_EACH ((size_t)64 << 10)

/* By what is left, and not by the largest source: a second flood would else
 * take the whole reserve before it caught up with the first. */
bool share_is_exceeded(room_t room, size_t held)
{
	return share_is_short(room) && held > 1
		   && held * BYTES_FOR_EACH >= room.left;
}

/* Calls that are up need some, to be answered and ended. */
bool share_is_exhausted(room_t room)
{
	return room.left < room.reserve / 16;
}
