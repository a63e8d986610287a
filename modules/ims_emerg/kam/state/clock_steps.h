/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps stored records alive for as long as they were meant to be, when the
 * wall clock is stepped. Their times are by that clock, since they outlive this
 * run and go to other nodes. */
#ifndef IMS_EMERG_KAM_STATE_CLOCK_STEPS_H
#define IMS_EMERG_KAM_STATE_CLOCK_STEPS_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "core/str.h"

/* From mod_init, with the names of the htable tables. */
bool clock_steps_init(str *tables, size_t count);

/* Moves the cells' expiry by any step since the last call. Call it before each
 * use of a table. */
void clock_steps_follow(void);

/* True for half a minute after a step forward. Kamailio's own timers jump
 * then. */
bool clock_steps_are_recent(void);

/* Notes in a record, before it is stored, which clock its times are by. */
void clock_steps_stamp(json_t *record);

/* Takes that note out again, and corrects the record's times by it. */
void clock_steps_correct(json_t *record);

#endif
