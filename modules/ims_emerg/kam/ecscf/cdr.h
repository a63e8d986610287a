/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What acc writes of a call at its end, as variables of its dialog. */
#ifndef IMS_EMERG_KAM_ECSCF_CDR_H
#define IMS_EMERG_KAM_ECSCF_CDR_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* From mod_init. */
bool cdr_init(void);

/* Script function, for just after dlg_manage(). */
bool cdr_begin(sip_msg_t *msg);

#endif
