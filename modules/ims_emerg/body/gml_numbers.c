/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "gml_numbers.h"

#include "xml.h"

#define SEPARATORS " \t\r\n,"

/* Decimal degrees, or "37:46:30N". `axis` gets the hemisphere's letter, if any.
 */
static bool read_degrees(span_t word, double *degrees, char *axis)
{
	char last = char_lower(word.s[word.len - 1]);
	bool negative = span_starts(word, "-");
	double part, unit = 1;

	*axis = (char)(char_in(last, "nsew") ? last : '\0');
	word.len -= *axis != '\0';
	if(!span_to_double(span_cut(&word, ":"), degrees))
		return false;
	*degrees = fabs(*degrees);
	for(int i = 0; word.len; i++) {
		if(i == 2 || !span_to_double(span_cut(&word, ":"), &part) || part < 0
				|| part > 60)
			return false;
		unit /= 60;
		*degrees += part * unit;
	}
	if(negative || char_in(last, "sw"))
		*degrees = -*degrees;
	return true;
}

/* Takes latitude and longitude, and passes over a height. */
static bool take_position(span_t *text, size_t dimensions, position_t *position,
		const char **cause)
{
	double value[3] = {0};
	char axis[3] = {0};
	span_t word;

	for(size_t i = 0; i < dimensions; i++) {
		if(!span_next_word(text, SEPARATORS, &word)
				|| !read_degrees(word, &value[i], &axis[i])) {
			*cause = GML_MALFORMED;
			return false;
		}
	}
	*position = char_in(axis[0], "ew") ? (position_t){value[1], value[0]}
									   : (position_t){value[0], value[1]};
	if(!position_is_valid(*position))
		*cause = "its position is out of range";
	return position_is_valid(*position);
}

static size_t count_words(span_t text, const char *separators)
{
	size_t count = 0;
	span_t word;

	while(span_next_word(&text, separators, &word))
		count++;
	return count;
}

/* A phone in a comma locale writes "48,2 16,4". Two words of two numbers each
 * can be nothing else. */
static void fix_decimal_commas(char *text)
{
	span_t all = span_of(text);
	size_t words = strchr(text, '.') ? 0 : count_words(all, " \t\r\n");

	if(words < 2 || words > 3 || count_words(all, SEPARATORS) < 4)
		return;
	for(; *text; text++)
		if(*text == ',' && char_is_digit(text[1]))
			*text = '.';
}

bool gml_read_position(span_t text, position_t *position, const char **cause)
{
	char buffer[256];
	bool whole = xml_collapse(text, buffer, sizeof(buffer));
	size_t words;

	fix_decimal_commas(buffer);
	text = span_of(buffer);
	words = count_words(text, SEPARATORS);
	if(!whole || words < 2 || words > 3) {
		*cause = GML_MALFORMED;
		return false;
	}
	return take_position(&text, words, position, cause);
}

/* Whether the list, read in groups, ends where it began. */
static bool closes(span_t text, size_t words, size_t dimensions)
{
	position_t first, last;
	const char *cause;
	span_t word;

	if(words % dimensions || words < 2 * dimensions
			|| !take_position(&text, dimensions, &first, &cause))
		return false;
	for(size_t i = 2 * dimensions; i < words; i++)
		span_next_word(&text, SEPARATORS, &word);
	return take_position(&text, dimensions, &last, &cause)
		   && first.lat == last.lat && first.lon == last.lon;
}

/* The numbers are a better witness than srsName, which senders often get wrong.
 */
static size_t list_dimensions(span_t text, size_t words, bool is_solid)
{
	bool flat = closes(text, words, 2), solid = closes(text, words, 3);

	if(flat != solid)
		return solid ? 3 : 2;
	if(words % 2 || words % 3)
		return words % 2 ? 3 : 2;
	return is_solid ? 3 : 2;
}

size_t gml_read_list(span_t text, bool is_solid, position_t *vertices,
		size_t max, const char **cause)
{
	size_t words = count_words(text, SEPARATORS),
		   dimensions = list_dimensions(text, words, is_solid);
	size_t count = words % dimensions ? 0 : words / dimensions;

	for(size_t i = 0; i < count && count <= max; i++)
		if(!take_position(&text, dimensions, &vertices[i], cause))
			count = 0;
	return count > max ? max + 1 : count;
}
