/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The body of the dialog event package (RFC 4235 4). */
#ifndef IMS_EMERG_BODY_DIALOG_INFO_H
#define IMS_EMERG_BODY_DIALOG_INFO_H

#include "xml.h"

#define DIALOG_INFO_TYPE "application/dialog-info+xml"

typedef enum
{
	DIALOG_TRYING,
	DIALOG_EARLY,
	DIALOG_CONFIRMED,
	DIALOG_TERMINATED
} dialog_stage_t;

/* The local end is the caller's. Texts that are not known are empty. */
typedef struct
{
	span_t id, call_id, local_tag, remote_tag;
	dialog_stage_t stage;
	int code; /* the status that refused it, or 0 */
} dialog_state_t;

xmlNode *dialog_info_new(span_t entity, unsigned version, bool is_full);
void dialog_info_add(xmlNode *root, const dialog_state_t *dialog);

/* `visit` gets each dialog's id, Call-ID and stage. False if it is no such
 * document. */
typedef void dialog_visit_f(const dialog_state_t *dialog, void *context);
bool dialog_info_parse(
		span_t xml, bool *is_full, dialog_visit_f *visit, void *context);

#endif
