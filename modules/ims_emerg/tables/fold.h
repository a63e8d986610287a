/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Makes names comparable. */
#ifndef IMS_EMERG_TABLES_FOLD_H
#define IMS_EMERG_TABLES_FOLD_H

#include "../sip/text.h"

/* Adds a name without its letter case, Unicode form or padding, and with single
 * spaces. */
void fold_name(text_t *out, span_t name);

#endif
