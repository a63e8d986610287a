/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "xml_input.h"

#include <stdlib.h>
#include <unistr.h>

#include "../sip/text.h"

#define MOST_ATTRIBUTES 32
#define MOST_NAMESPACES 256
/* Elements and attributes: any document may have the first number, and one more
 * for each so many bytes. */
#define FREE_NODES 128
#define BYTES_FOR_NODE 16

void xml_input_stop(xmlParserCtxt *parser, xml_outcome_t outcome)
{
	*(xml_outcome_t *)parser->_private = outcome;
	xmlStopParser(parser);
}

/* Stops at "<!DOCTYPE", before any entity can be declared. */
static void refuse_dtd(void *parser, const xmlChar *name,
		const xmlChar *public_id, const xmlChar *system_id)
{
	xml_input_stop(parser, XML_HAS_DTD);
}

static void keep_quiet(void *context, const char *format, ...)
{
}

xml_outcome_t xml_input_parse(
		xmlParserCtxt *parser, span_t text, const char *encoding, xmlDoc **doc)
{
	xmlGenericErrorFunc usual = xmlGenericError;
	void *usual_context = xmlGenericErrorContext;
	xml_outcome_t stopped = XML_READ;

	parser->_private = &stopped;
	parser->sax->internalSubset = refuse_dtd;
	/* Encoding errors bypass the parser's options and would go to stderr. */
	xmlSetGenericErrorFunc(NULL, keep_quiet);
	*doc = xmlCtxtReadMemory(parser, text.s, (int)text.len, NULL, encoding,
			XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING
					| XML_PARSE_NOCDATA | XML_PARSE_COMPACT);
	xmlSetGenericErrorFunc(usual_context, usual);
	parser->_private = NULL;
	return stopped != XML_READ || parser->wellFormed ? stopped : XML_MALFORMED;
}

static bool is_utf16(span_t text)
{
	return !text.s[0] || !text.s[1] || (unsigned char)text.s[0] >= 0xfe;
}

/* Senders pad before the XML declaration and after the root, which XML forbids.
 */
static span_t without_padding(span_t text)
{
	if(text.len >= 2 && is_utf16(text))
		return text;
	text = span_trim(text);
	span_eat(&text, "\xef\xbb\xbf");
	while(text.len && !text.s[text.len - 1])
		text.len--;
	return span_trim(text);
}

static xml_outcome_t try_mended(
		span_t text, xml_attempt_f *attempt, void *context)
{
	uint8_t *copy = malloc(text.len), *bad = copy;
	xml_outcome_t outcome;

	if(!copy)
		return XML_MALFORMED;
	memcpy(copy, text.s, text.len);
	while((bad = (uint8_t *)u8_check(bad, (size_t)(copy + text.len - bad))))
		*bad = '?';
	outcome = attempt((span_t){(const char *)copy, text.len}, "UTF-8", context);
	free(copy);
	return outcome;
}

/* In the encoding that the bytes suggest, when the declared one has failed. */
static xml_outcome_t try_again(
		span_t text, xml_attempt_f *attempt, void *context)
{
	if(!text.s[1] || span_starts(text, "\xff\xfe"))
		return attempt(text, "UTF-16LE", context);
	if(!text.s[0] || span_starts(text, "\xfe\xff"))
		return attempt(text, "UTF-16BE", context);
	return u8_check((const uint8_t *)text.s, text.len)
						   && !text_is_mostly_utf8(text)
				   ? attempt(text, "WINDOWS-1252", context)
				   : try_mended(text, attempt, context);
}

/* In any other encoding, such as UTF-7, markup could hide from is_too_dense().
 */
static bool declares_plain_encoding(span_t text)
{
	static const char *const plain[] = {"utf-8", "utf8", "iso-8859", "iso8859",
			"latin", "windows-", "cp125", "us-ascii", "ascii", "koi8", "euc",
			"gb", "big5", "shift"};
	span_t declaration = span_cut(&text, ">");
	const char *found = span_find(declaration, SPAN("encoding"));

	if(!span_starts(declaration, "<"))
		return false;
	if(!found || !span_starts(declaration, "<?xml"))
		return true;
	declaration = span_skip(declaration, (size_t)(found - declaration.s));
	span_cut(&declaration, "\"'");
	for(size_t i = 0; i < COUNT_OF(plain); i++)
		if(span_starts(declaration, plain[i]))
			return true;
	return false;
}

/* libxml2 reads on after an error, and each costs it as much as an element. */
static bool may_be_error(char last, char c)
{
	if((unsigned char)c < ' ')
		return !char_in(c, "\t\r\n");
	if(last == '\xef')
		return c == '\xbf';
	return c == '&' || (last == c && char_in(c, "-]"));
}

/* libxml2's time grows with the square of an element's attributes, and with the
 * namespaces times the elements. No value holds a "<", so each "=" before a
 * quote, up to the next "<", counts as an attribute. */
static bool is_too_dense(span_t text)
{
	size_t width = is_utf16(text) ? 2 : 1;
	size_t low = width == 2 && (!text.s[0] || text.s[0] == (char)0xfe);
	size_t nodes = 0, attributes = 0, namespaces = 0, matched = 0;
	char last = 0;

	for(size_t i = 0; i + width <= text.len; i += width) {
		char c = text.s[i + low];

		if(width == 2 && text.s[i + 1 - low])
			c = '?';
		if(c == '<')
			attributes = 0;
		else if(last == '<' && c != '/')
			nodes++;
		nodes += may_be_error(last, c);
		if(last == '=' && (c == '"' || c == '\'')) {
			nodes++;
			if(++attributes > MOST_ATTRIBUTES)
				return true;
		}
		matched = c == "xmlns"[matched] ? matched + 1 : c == 'x';
		if(matched == strlen("xmlns")) {
			namespaces++;
			matched = 0;
		}
		if((unsigned char)c > ' ')
			last = c;
	}
	return nodes > FREE_NODES + text.len / width / BYTES_FOR_NODE
		   || namespaces > MOST_NAMESPACES;
}

bool xml_input_read(span_t text, size_t max_size, xml_attempt_f *attempt,
		void *context, const char **cause)
{
	static const char *const causes[] = {
			[XML_MALFORMED] = "the XML is not well-formed",
			[XML_HAS_DTD] = "the XML has a DTD",
			[XML_TOO_DEEP] = "the XML is nested too deeply"};
	xml_outcome_t outcome = XML_MALFORMED;

	if(text.len > max_size) {
		*cause = "the XML is too large";
		return false;
	}
	text = without_padding(text);
	if(text.len < 2) {
		*cause = causes[XML_MALFORMED];
		return false;
	}
	if(is_too_dense(text)) {
		*cause = "the XML has too many elements, attributes or namespaces";
		return false;
	}
	if(!is_utf16(text) && declares_plain_encoding(text))
		outcome = attempt(text, NULL, context);
	if(outcome == XML_MALFORMED)
		outcome = try_again(text, attempt, context);
	if(outcome != XML_READ)
		*cause = causes[outcome];
	return outcome == XML_READ;
}
