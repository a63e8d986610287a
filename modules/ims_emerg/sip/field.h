/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The syntax that header fields share: lists, parameters and addresses. */
#ifndef IMS_EMERG_SIP_FIELD_H
#define IMS_EMERG_SIP_FIELD_H

#include "text.h"

/* Takes the next non-empty item of a list. A separator within quotes or angle
 * brackets is text. */
bool field_next(span_t *list, char separator, span_t *item);

/* What stands before the first parameter. */
span_t field_head(span_t value);

/* The name of one "name=value" item. */
span_t field_param_name(span_t item);

/* Finds a parameter in "a;b=c", in any letter case. The result, which may be
 * NULL, is unquoted. */
bool field_param(span_t params, const char *name, span_t *value);

/* The URI of a name-addr or addr-spec. `params`, which may be NULL, gets the
 * header's own parameters. */
span_t field_uri(span_t value, span_t *params);

/* Copies "a;b=c" without the parameters in a NULL-terminated list. */
void field_copy_without(text_t *out, span_t value, const char *const *names);

/* Whether a list such as "id;header" or "a, b" has the word. */
bool field_has_word(span_t list, const char *word);

/* Copies what stood within quotes, without the backslashes; and the other way
 * round, with the quotes. */
void field_unquote(text_t *out, span_t text);
void field_quote(text_t *out, span_t text);

#endif
