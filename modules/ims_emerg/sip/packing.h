/* SPDX-License-Identifier: GPL-2.0-or-later */
/* base64 and gzip, known by their bytes: headers about them are often absent or
 * wrong. */
#ifndef IMS_EMERG_SIP_PACKING_H
#define IMS_EMERG_SIP_PACKING_H

#include "text.h"

/* Takes off one layer. False if there is none or it is broken, or with
 * `overflow` set if the result does not fit; it stops there. */
bool packing_undo(span_t packed, text_t *out);

#endif
