/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gets a stranger's bytes into libxml2: with no network, DTD or entities, and
 * in the encoding that they really have. */
#ifndef IMS_EMERG_BODY_XML_INPUT_H
#define IMS_EMERG_BODY_XML_INPUT_H

#include <libxml/parser.h>

#include "../sip/span.h"

typedef enum
{
	XML_READ,
	XML_MALFORMED,
	XML_HAS_DTD,
	XML_TOO_DEEP
} xml_outcome_t;

/* One try, in that encoding or with NULL in the declared one. */
typedef xml_outcome_t xml_attempt_f(
		span_t text, const char *encoding, void *context);

/* False, with the cause, if no attempt succeeds. */
bool xml_input_read(span_t text, size_t max_size, xml_attempt_f *attempt,
		void *context, const char **cause);

/* For an attempt. `doc` gets the tree, if the parser builds one. */
xml_outcome_t xml_input_parse(
		xmlParserCtxt *parser, span_t text, const char *encoding, xmlDoc **doc);

/* From one of the parser's callbacks. */
void xml_input_stop(xmlParserCtxt *parser, xml_outcome_t outcome);

#endif
