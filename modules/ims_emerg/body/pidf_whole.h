/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A caller's PIDF-LO as it was sent, for passing it on: every shape, height,
 * element and time. */
#ifndef IMS_EMERG_BODY_PIDF_WHOLE_H
#define IMS_EMERG_BODY_PIDF_WHOLE_H

#include "xml.h"

/* Adds a document's presence element to `whole`, which starts as NULL and is
 * then the root of a document of its own. Shapes that are no fix are left out.
 */
void pidf_whole_add(xmlNode **whole, span_t xml);

/* Takes out all shapes, or all addresses. */
void pidf_whole_drop_shapes(xmlNode *whole);
void pidf_whole_drop_addresses(xmlNode *whole);

/* Writes it on one line, and frees it. False, with nothing written, for NULL or
 * if it does not fit. */
bool pidf_whole_write(xmlNode *whole, text_t *out);

#endif
