/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The jobs under way. A job's next server is asked when the last has failed, or
 * has had its share of the time; the first result counts. */
#ifndef IMS_EMERG_KAM_HTTP_LOOKUPS_H
#define IMS_EMERG_KAM_HTTP_LOOKUPS_H

#include "job.h"
#include "transfer.h"

typedef void lookup_end_f(job_t *job);

/* `end` runs when it is over, which may be at once. */
void lookups_begin(job_t *job, lookup_end_f *end);

void lookups_continue(const response_t *response);

/* Asks the servers whose turn has come. Gives the time until the next turn, if
 * that is less than `longest`. */
long lookups_take_turns(long longest);

#endif
