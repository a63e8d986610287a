/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "values.h"

#include "../sip/field.h"

static bool is_scientific(span_t cell)
{
	span_t mantissa = span_cut(&cell, "eE");
	span_t whole = span_cut(&mantissa, ".,");

	return span_eat(&cell, "+") && span_is_digits(cell) && span_is_digits(whole)
		   && (!mantissa.len || span_is_digits(mantissa));
}

bool value_is_error(span_t cell)
{
	char word[16];

	if(cell.len < 3 || !char_in(cell.s[0], "#E"))
		return false;
	if(span_starts(cell, "###") || span_eat(&cell, "Err:"))
		return cell.s[0] == '#' || span_is_digits(cell);
	return cell.s[0] == '#' && span_copy(cell, word, sizeof(word))
		   && (char_in(cell.s[cell.len - 1], "!?")
				   || field_has_word(
						   SPAN("#N/A #NV #N/D #N/B #GETTING_DATA"), word));
}

span_t value_unprotected(span_t cell)
{
	if(span_eat(&cell, "=\""))
		return span_cut(&cell, "\"");
	span_eat(&cell, "'");
	return cell;
}

bool value_identifier(loader_t *loader, const char *column, span_t *cell)
{
	span_t whole, fraction;

	fraction = *cell = value_unprotected(*cell);
	whole = span_cut(&fraction, ".,");
	if(span_is_digits(whole)
			&& (span_is(fraction, "0") || span_is(fraction, "00")))
		*cell = whole;
	if(!is_scientific(*cell))
		return true;
	return loader_error(loader,
			"%s \"%s\" is in scientific notation: a spreadsheet has dropped "
			"digits; format the column as text and enter it again",
			column, PRINTABLE(*cell));
}

static bool eat_group_separator(span_t *text)
{
	return span_eat(text, ",") || span_eat(text, ".") || span_eat(text, " ")
		   || span_eat(text, "'") || span_eat(text, "\xc2\xa0")
		   || span_eat(text, "\xe2\x80\xaf");
}

static span_t take_digits(span_t *text)
{
	span_t digits = {text->s, 0};

	while(digits.len < text->len && char_is_digit(text->s[digits.len]))
		digits.len++;
	*text = span_skip(*text, digits.len);
	return digits;
}

/* "1,234,567" or "1234.0", but not "12.000", which could be either. */
static bool read_formatted(span_t cell, uint64_t *value)
{
	span_t head = take_digits(&cell);
	uint64_t part;

	if(!span_to_uint(head, 10, value) || span_is(cell, ".000")
			|| span_is(cell, ",000"))
		return false;
	while(cell.len) {
		bool decimal = char_in(cell.s[0], ".,");
		span_t group =
				eat_group_separator(&cell) ? take_digits(&cell) : SPAN_NONE;
		if(!span_to_uint(group, 10, &part))
			return false;
		if(group.len != 3 || head.len > 3)
			return decimal && part == 0 && !cell.len;
		if(*value > UINT64_MAX / 1000 - 1)
			return false;
		*value = *value * 1000 + part;
	}
	return true;
}

bool value_is_integer(span_t cell, uint64_t *value)
{
	span_t hex;

	if(span_to_uint(cell, 10, value))
		return true;
	hex = cell = value_unprotected(cell);
	return span_eat(&hex, "0x") ? span_to_uint(hex, 16, value)
								: read_formatted(cell, value);
}

bool value_integer(loader_t *loader, const char *column, span_t cell,
		uint64_t max, uint64_t *value)
{
	if(!value_is_integer(cell, value))
		return value_identifier(loader, column, &cell)
			   && loader_error(loader,
					   "%s \"%s\" is not a whole number; write plain decimal "
					   "digits, or hex with 0x or with \"(hex)\" in the header",
					   column, PRINTABLE(cell));
	return *value <= max
		   || loader_error(loader, "%s %s is above the highest possible, %llu",
				   column, PRINTABLE(cell), (unsigned long long)max);
}

bool value_decimal(
		loader_t *loader, const char *column, span_t cell, double *value)
{
	char buffer[64], *comma;
	text_t text;
	span_t digits = cell;

	if(span_to_double(cell, value))
		return true;
	text = TEXT_ON(buffer);
	span_eat(&digits, "'");
	if(span_eat(&digits, "\xe2\x88\x92"))
		text_put(&text, "-");
	text_add(&text, digits);
	if((comma = strchr(buffer, ',')))
		*comma = '.';
	return span_to_double(text_span(&text), value)
		   || loader_error(loader, "%s \"%s\" is not a decimal number", column,
				   PRINTABLE(cell));
}

bool value_position(loader_t *loader, span_t lat, span_t lon, point_t *point)
{
	position_t position;

	*point = NO_POINT;
	if(!lat.len && !lon.len)
		return true;
	if(!lat.len || !lon.len)
		return loader_error(loader, "a position needs both lat and lon");
	if(!value_decimal(loader, "lat", lat, &position.lat)
			|| !value_decimal(loader, "lon", lon, &position.lon))
		return false;
	if(!position_is_valid(position))
		return loader_error(loader, "lat %s, lon %s is not on Earth: %s",
				PRINTABLE(lat), PRINTABLE(lon),
				position_is_valid((position_t){position.lon, position.lat})
						? "latitude and longitude are swapped"
						: "use WGS 84 degrees, not metres");
	if(!position_is_fix(position))
		loader_warn(loader, "lat 0, lon 0 is no position");
	*point = point_of(position);
	return true;
}

bool value_postal_code(loader_t *loader, span_t country, span_t *cell)
{
	span_t fraction;
	char code[3];

	if(!value_identifier(loader, "pc", cell))
		return false;
	fraction = *cell;
	if(span_is_digits(span_cut(&fraction, ".,")) && fraction.len == 3
			&& span_is_digits(fraction))
		return loader_error(loader,
				"pc \"%s\" has a thousands separator; format the column as "
				"text",
				PRINTABLE(*cell));
	/* All postal codes of these countries have five digits. */
	if(!span_is_digits(*cell) || cell->len >= 5
			|| !span_copy(country, code, sizeof(code))
			|| !field_has_word(SPAN("US DE FR IT ES FI MX"), code))
		return true;
	return loader_error(loader,
			"pc \"%s\" has under five digits: a spreadsheet has probably "
			"dropped leading zeros; format the column as text",
			PRINTABLE(*cell));
}

bool value_urn(loader_t *loader, span_t cell, urn_t *urn)
{
	return urn_parse_name(cell, urn)
		   || loader_error(loader,
				   "service \"%s\" is not an emergency service such as sos, "
				   "police or urn:service:sos.fire",
				   PRINTABLE(cell));
}

/* RFC 5031, RFC 8147 and TS 24.229 7.11. Any other may be a typing error, which
 * no call would ever match. */
static bool is_registered(const urn_t *urn)
{
	return !urn_has_subservice(urn) || urn_is_test(urn)
		   || urn_is_listed(urn,
				   SPAN("ambulance animal-control fire gas marine mountain "
						"physician poison police ecall country-specific "
						"level-2-esrp level-3-esrp call-taker"));
}

bool value_service(loader_t *loader, span_t cell, uint32_t *service)
{
	snapshot_t *snapshot = loader->snapshot;
	urn_t urn;

	if(!value_urn(loader, cell, &urn))
		return false;
	if((*service = rows_find_service(snapshot, &urn)) != NO_INDEX)
		return true;
	if(snapshot->services == LOADER_MAX_SERVICES)
		return loader_error(loader,
				"more than the limit of %u different services",
				LOADER_MAX_SERVICES);
	if(!is_registered(&urn))
		loader_warn(loader,
				"%s is not a registered service; check its spelling", urn.text);
	*service = snapshot->services++;
	return loader_add_row(loader,
			(row_key_t){ROW_SERVICE, 0, span_of(urn.text)},
			(target_t){.value = *service});
}

time_t value_time(span_t text)
{
	static const char *const forms[] = {"%Y-%m-%dT%H:%M:%S",
			"%Y-%m-%d %H:%M:%S", "%Y/%m/%d %H:%M:%S", "%Y-%m-%dT%H:%M",
			"%Y-%m-%d %H:%M", "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d"};
	char buffer[64];
	uint64_t milliseconds;

	if(text.len > 10 && span_to_uint(text, 10, &milliseconds))
		return (time_t)(milliseconds / 1000);
	if(span_is(text, "0")
			|| (span_starts(text, "-") && span_is_digits(span_skip(text, 1))))
		return 0;
	for(size_t i = 0;
			i < COUNT_OF(forms) && span_copy(text, buffer, sizeof(buffer));
			i++) {
		struct tm parts = {0}, zone = {0};
		const char *rest = text.len >= 8 && span_is_digits((span_t){buffer, 4})
								   ? strptime(buffer, forms[i], &parts)
								   : NULL;
		if(rest && *rest == '.')
			rest += 1 + strspn(rest + 1, "0123456789");
		if(rest && *rest)
			rest = strptime(rest, "%z", &zone);
		if(rest && !*rest)
			return parts.tm_year <= 70 ? 0 : timegm(&parts) - zone.tm_gmtoff;
	}
	return -1;
}
