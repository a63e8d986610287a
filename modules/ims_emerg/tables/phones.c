/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "phones.h"

#include "../sip/dial.h"
#include "../sip/pani.h"
#include "civic.h"
#include "fold.h"
#include "sheet.h"
#include "values.h"

enum
{
	USER,
	ADDRESS,
	LAT,
	LON,
	RADIUS,
	URI,
	ACCESS,
	EQUIPMENT,
	CALLBACK,
	FIRST_CIVIC
};

/* The civic columns are in the order of civic_field_t. */
static const column_t columns[] = {{"user", COLUMN_OPTIONAL},
		{"address subnet ip", COLUMN_OPTIONAL},
		{"lat latitude", COLUMN_OPTIONAL},
		{"lon longitude lng long", COLUMN_OPTIONAL},
		{"radius", COLUMN_OPTIONAL}, {"uri", COLUMN_OPTIONAL},
		{"access", COLUMN_OPTIONAL}, {"equipment", COLUMN_OPTIONAL},
		{"callback", COLUMN_OPTIONAL}, {"country", COLUMN_OPTIONAL},
		{CIVIC_NAMES_A1, COLUMN_OPTIONAL}, {CIVIC_NAMES_A2, COLUMN_OPTIONAL},
		{CIVIC_NAMES_A3, COLUMN_OPTIONAL}, {"a4", COLUMN_OPTIONAL},
		{"a5", COLUMN_OPTIONAL}, {"a6", COLUMN_OPTIONAL},
		{"prd", COLUMN_OPTIONAL}, {"rd / street road", COLUMN_OPTIONAL},
		{"sts", COLUMN_OPTIONAL}, {"pod", COLUMN_OPTIONAL},
		{"hno / housenumber", COLUMN_OPTIONAL}, {"hns", COLUMN_OPTIONAL},
		{"lmk", COLUMN_OPTIONAL}, {"loc", COLUMN_OPTIONAL},
		{"flr / floor", COLUMN_OPTIONAL}, {"nam", COLUMN_OPTIONAL},
		{CIVIC_NAMES_PC, COLUMN_OPTIONAL}, {"bld / building", COLUMN_OPTIONAL},
		{"unit", COLUMN_OPTIONAL}, {"room", COLUMN_OPTIONAL}};

_Static_assert(COUNT_OF(columns) == FIRST_CIVIC + CIVIC_FIELDS,
		"a column for each civic field");

#define KEY_MAX 512
/* A row with no address has the subnet of everything. */
#define ANYWHERE ((subnet_t){{0}, 0})

static row_key_t key_of(span_t user, subnet_t subnet, text_t *key)
{
	text_add_hex(key, subnet.bytes, sizeof(subnet.bytes));
	fold_name(key, user);
	return (row_key_t){ROW_PHONE, subnet.bits, text_span(key)};
}

/* A row is kept as one string with a line for each value; none of them can hold
 * a line break. */
static void add_line(text_t *row, span_t value)
{
	text_add_printable(row, value);
	text_put(row, "\n");
}

static bool add_radius(loader_t *loader, span_t cell, text_t *row)
{
	double radius = 0;

	if(cell.len && !value_decimal(loader, "radius", cell, &radius))
		return false;
	if(radius < 0 || radius > 1e6)
		return loader_error(loader, "radius %s is not from 0 to 1000000 metres",
				PRINTABLE(cell));
	text_add_decimal(row, radius);
	text_put(row, "\n");
	return true;
}

static bool add_uri(loader_t *loader, span_t cell, text_t *row)
{
	add_line(row, cell);
	return !cell.len
		   || (uri_is_clean(cell) && cell.len < URI_MAX
				   && span_find(cell, SPAN(":")))
		   || loader_error(loader, "uri \"%s\" is not a URI of under %d bytes",
				   PRINTABLE(cell), URI_MAX);
}

/* A whole header value is taken as it is. A bare id is an Ethernet port's. */
static bool add_access(loader_t *loader, span_t cell, text_t *row)
{
	access_t access = {0};
	size_t start = row->len;
	bool whole = span_find(cell, SPAN(";")) != NULL;

	if(!value_identifier(loader, "access", &cell))
		return false;
	text_put(row, cell.len && !whole ? "IEEE-802.3;eth-location=\"" : "");
	text_add_printable(row, cell);
	text_put(row, cell.len && !whole ? "\"" : "");
	pani_parse(span_skip(text_span(row), start), false, &access);
	if(cell.len
			&& ((!access.id_rank && !access.cell_rank)
					|| row->len - start >= sizeof(((phone_t *)0)->access)
					|| (!whole
							&& span_cut(&(span_t){cell.s, cell.len}, "\"\\").len
									   < cell.len)))
		return loader_error(loader,
				"access \"%s\" is neither a line id nor a "
				"P-Access-Network-Info value with a cell or an id",
				PRINTABLE(cell));
	text_put(row, "\n");
	return true;
}

/* As +sip.instance wants it: RFC 7254 for an IMEI, and RFC 5626 4.1's UUID for
 * a MAC address. */
static bool add_equipment(loader_t *loader, span_t cell, text_t *row)
{
	char id[ACCESS_ID_MAX];
	uint64_t mac;

	if(!value_identifier(loader, "equipment", &cell))
		return false;
	if(!cell.len
			|| (span_starts(cell, "urn:") && uri_is_clean(cell)
					&& cell.len < sizeof(((phone_t *)0)->equipment)))
		text_add(row, cell);
	else if(span_is_digits(cell) && (cell.len == 14 || cell.len == 15))
		text_printf(row, "urn:gsma:imei:%.8s-%.6s-0", cell.s, cell.s + 8);
	else if(pani_normalise_id(cell, id) && strlen(id) == 12
			&& span_to_uint(span_of(id), 16, &mac))
		text_printf(row, "urn:uuid:00000000-0000-1000-8000-%s", id);
	else
		return loader_error(loader,
				"equipment \"%s\" is not a MAC address, an IMEI or a URN",
				PRINTABLE(cell));
	text_put(row, "\n");
	return true;
}

static bool add_callback(loader_t *loader, span_t cell, text_t *row)
{
	char number[DIAL_NUMBER_MAX] = "";

	if(!value_identifier(loader, "callback", &cell))
		return false;
	span_eat(&cell, "tel:");
	if(cell.len
			&& (!dial_normalise(cell, number) || number[0] != '+'
					|| !span_is_digits(span_of(number + 1))))
		return loader_error(loader,
				"callback \"%s\" is not a global number such as +12065550123; "
				"a spreadsheet may have dropped the +",
				PRINTABLE(cell));
	add_line(row, span_of(number));
	return true;
}

static bool read_civic(
		loader_t *loader, const span_t *cells, int field, span_t *value)
{
	*value = cells[field];
	if(field == CIVIC_PC
			&& !value_postal_code(loader, cells[CIVIC_COUNTRY], value))
		return false;
	if((field == CIVIC_HNO || field == CIVIC_FLR || field > CIVIC_PC)
			&& !value_identifier(loader, civic_names[field], value))
		return false;
	return value->len < CIVIC_TEXT_MAX
		   || loader_error(loader, "%s is longer than the limit of %d bytes",
				   civic_names[field], CIVIC_TEXT_MAX - 1);
}

/* A part with a warning is left out, and the phone keeps the rest. */
static bool add_civic(loader_t *loader, const span_t *cells, text_t *row)
{
	if(cells[CIVIC_COUNTRY].len && cells[CIVIC_COUNTRY].len != 2)
		return loader_error(loader,
				"country \"%s\" is not a two-letter code such as US",
				PRINTABLE(cells[CIVIC_COUNTRY]));
	for(int i = 0; i < CIVIC_FIELDS; i++) {
		span_t value;
		sheet_judge(loader, FIRST_CIVIC + i);
		if(!read_civic(loader, cells, i, &value) || value_is_error(value))
			value = SPAN_NONE;
		add_line(row, i == CIVIC_COUNTRY ? civic_country(value) : value);
	}
	loader->is_lenient = false;
	return true;
}

static bool read_key(
		loader_t *loader, const span_t *cells, text_t *text, row_key_t *key)
{
	subnet_t subnet = ANYWHERE;
	span_t user = cells[USER];

	if(!user.len && !cells[ADDRESS].len)
		return loader_error(
				loader, "the row has neither a user nor an address");
	if(cells[ADDRESS].len && !subnet_parse(cells[ADDRESS], &subnet))
		return loader_error(loader,
				"address \"%s\" is not an IP address or a subnet",
				PRINTABLE(cells[ADDRESS]));
	if(!value_identifier(loader, "user", &user))
		return false;
	if(span_find(user, SPAN("@")))
		return loader_error(loader,
				"user \"%s\" has a host; give only the part before the @",
				PRINTABLE(user));
	*key = key_of(user, subnet, text);
	return !text->overflow || loader_error(loader, "user is too long");
}

static void add_row(loader_t *loader, const span_t *cells, void *context)
{
	char key_buffer[KEY_MAX], row_buffer[sizeof(phone_t) + 4 * SHEET_MAX_CELL];
	text_t key_text = TEXT_ON(key_buffer), row = TEXT_ON(row_buffer);
	target_t target = {0};
	row_key_t key = {0};

	if(!read_key(loader, cells, &key_text, &key)
			|| !value_position(loader, cells[LAT], cells[LON], &target.position)
			|| !add_radius(loader, cells[RADIUS], &row)
			|| !add_uri(loader, cells[URI], &row)
			|| !add_access(loader, cells[ACCESS], &row)
			|| !add_equipment(loader, cells[EQUIPMENT], &row)
			|| !add_callback(loader, cells[CALLBACK], &row)
			|| !add_civic(loader, cells + FIRST_CIVIC, &row))
		return;
	target.value = loader_string(loader, text_span(&row));
	if(!loader_add_row(loader, key, target))
		return;
	loader->snapshot->phone_prefixes[key.scope] = true;
	loader->snapshot->rows[TABLE_PHONES]++;
}

static bool is_wide(const span_t *cells)
{
	return !cells[USER].len;
}

void phones_load(loader_t *loader, span_t text)
{
	static const sheet_t sheet = {columns, COUNT_OF(columns), add_row,
			.is_wide = is_wide,
			.wide = "a row with no user is for every phone at its address"};

	sheet_read(loader, text, &sheet, NULL);
}

static const target_t *find_narrowest(
		const snapshot_t *snapshot, span_t user, subnet_t address)
{
	const target_t *row = NULL;

	for(int bits = 128; bits >= 0 && !row; bits--) {
		char buffer[KEY_MAX];
		text_t text = TEXT_ON(buffer);
		if(snapshot->phone_prefixes[bits])
			row = rows_find(snapshot,
					key_of(user, subnet_widen(address, (unsigned)bits), &text));
		if(text.overflow)
			return NULL;
	}
	return row;
}

bool phones_find(const snapshot_t *snapshot, span_t user, subnet_t address,
		phone_t *phone)
{
	const target_t *row = find_narrowest(snapshot, user, address);
	location_t *location = &phone->location;
	span_t lines;

	memset(phone, 0, sizeof(*phone));
	if(!row && !(row = find_narrowest(snapshot, SPAN_NONE, address)))
		return false;
	lines = span_of(snapshot_string(snapshot, row->value));
	span_to_double(span_cut(&lines, "\n"), &location->shape.radius);
	if(point_is_fix(row->position)) {
		location->shape.kind =
				location->shape.radius > 0 ? SHAPE_CIRCLE : SHAPE_POINT;
		location->shape.centre = point_position(row->position);
	}
	span_copy(span_cut(&lines, "\n"), phone->uri, sizeof(phone->uri));
	span_copy(span_cut(&lines, "\n"), phone->access, sizeof(phone->access));
	span_copy(
			span_cut(&lines, "\n"), phone->equipment, sizeof(phone->equipment));
	span_copy(span_cut(&lines, "\n"), phone->callback, sizeof(phone->callback));
	for(int i = 0; i < CIVIC_FIELDS; i++) {
		span_copy(span_cut(&lines, "\n"), location->civic.field[i],
				CIVIC_TEXT_MAX);
		location->has_civic =
				location->has_civic || location->civic.field[i][0];
	}
	return true;
}
