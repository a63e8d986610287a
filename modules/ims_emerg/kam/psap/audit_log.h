/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes audit lines to the log or to `audit_file`, in batches and from a
 * process of its own, so that no call waits for a disk. */
#ifndef IMS_EMERG_KAM_PSAP_AUDIT_LOG_H
#define IMS_EMERG_KAM_PSAP_AUDIT_LOG_H

#include "../../sip/span.h"

/* From mod_init. */
bool audit_log_init(void);

/* From the main process's child_init. */
bool audit_log_fork(void);

/* From mod_destroy: writes the lines that are left. */
void audit_log_destroy(void);

/* Queues a line, which must end with its line break. It allocates nothing, so
 * it can run while tm frees a call. */
void audit_log_add(span_t line);

#endif
