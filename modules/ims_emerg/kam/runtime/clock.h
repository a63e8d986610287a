/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The time that deadlines and delays are measured in. */
#ifndef IMS_EMERG_KAM_RUNTIME_CLOCK_H
#define IMS_EMERG_KAM_RUNTIME_CLOCK_H

/* Milliseconds on a clock that all processes share and that never steps. */
long clock_ms(void);

/* Milliseconds since 1970, for what outlives this run or goes to another node.
 */
long clock_unix_ms(void);

/* From mod_init. */
void clock_init(void);

/* By how many seconds the wall clock has been stepped in this run, in sum. */
long clock_steps(void);

#endif
