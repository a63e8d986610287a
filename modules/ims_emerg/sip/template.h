/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A Request-URI or a header line with names in braces, such as "{code}". */
#ifndef IMS_EMERG_SIP_TEMPLATE_H
#define IMS_EMERG_SIP_TEMPLATE_H

#include "text.h"

typedef enum
{
	TEMPLATE_NUMBER,
	TEMPLATE_CODE,
	TEMPLATE_SERVICE,
	TEMPLATE_CALLER,
	TEMPLATE_NAMES
} template_name_t;

typedef struct
{
	span_t value[TEMPLATE_NAMES];
} template_values_t;

/* Each gives the cause, or NULL if the template is sound. */
const char *template_uri_fault(span_t template);
const char *template_header_fault(span_t template);

/* Takes the next header of a list. They are parted by line breaks, or by a "|"
 * before a header's name. */
bool template_next_header(span_t *list, span_t *header);

/* Values are escaped, so that none can add to the syntax around it. False if
 * the result is no URI. */
bool template_write_uri(
		text_t *out, span_t template, const template_values_t *values);

/* Likewise, the part after the header's name. False if a value is empty. */
bool template_write_header_value(
		text_t *out, span_t template, const template_values_t *values);

#endif
