/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives the caller one final answer, however many callees send a 2xx and
 * whenever they do. The first that comes while the caller still waits is
 * connected, also from a branch that has timed out. Any other gets ACK and BYE
 * from here. */
#ifndef IMS_EMERG_KAM_CALL_LATE_ANSWER_H
#define IMS_EMERG_KAM_CALL_LATE_ANSWER_H

#include <stdbool.h>

/* From mod_init. */
bool late_answer_init(void);

#endif
