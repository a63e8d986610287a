/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes audit lines to the log or to `audit_file`, in batches and from a
 * process of its own, so that no call waits for a disk. */
#ifndef IMS_EMERG_KAM_PSAP_AUDIT_LOG_H
#define IMS_EMERG_KAM_PSAP_AUDIT_LOG_H

#include "../../sip/span.h"

/* From mod_init, the main process's child_init, and mod_destroy. The last
 * writes what is left. */
bool audit_log_init(void);
bool audit_log_fork(void);
void audit_log_destroy(void);

/* The line ends with its break. It allocates nothing. */
void audit_log_add(span_t line);

#endif
