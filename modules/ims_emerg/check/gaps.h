/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the ground that a service's areas enclose, and that none of them holds
 * now. */
#ifndef IMS_EMERG_CHECK_GAPS_H
#define IMS_EMERG_CHECK_GAPS_H

#include "flaws.h"

void gaps_find(const snapshot_t *snapshot, uint32_t service, flaws_t *flaws);

#endif
