/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps one source from taking the memory, or the PSAP's lines, that other
 * callers need. */
#ifndef IMS_EMERG_KAM_CALL_ADMISSION_H
#define IMS_EMERG_KAM_CALL_ADMISSION_H

#include "../message/message.h"

/* Whom a request counts against: its sender, or from a trusted node the caller
 * as the P-CSCF saw it. IPv6 counts by /64. */
subnet_t admission_source(sip_msg_t *request);

/* Whether a new emergency call, or any other new transaction, may begin. A
 * refusal is counted and logged. When memory is short, an admitted call makes
 * room for the next. */
bool admission_allows(sip_msg_t *request, bool is_call);

/* A number that one caller cannot change from call to call. */
uint64_t admission_caller(sip_msg_t *request);

#endif
