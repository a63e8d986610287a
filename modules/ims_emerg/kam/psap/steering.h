/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the script says about the choice of PSAP. It holds for as long as the
 * transaction lasts. */
#ifndef IMS_EMERG_KAM_PSAP_STEERING_H
#define IMS_EMERG_KAM_PSAP_STEERING_H

#include "core/parser/msg_parser.h"

#include "../../rules/choose.h"

/* Script functions. A bad argument is logged, and changes nothing. */
bool steering_set_location(sip_msg_t *msg, span_t items);
bool steering_add_psap(sip_msg_t *msg, span_t id);
bool steering_defer_psap(sip_msg_t *msg, span_t id);

/* Gives the question the PSAPs that the script has added. */
void steering_complete(question_t *question, const snapshot_t *tables);

bool steering_is_deferred(span_t id);

#endif
