/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "civic.h"

#include "details.h"
#include "fold.h"
#include "sheet.h"
#include "target.h"
#include "values.h"

enum
{
	COUNTRY,
	A1,
	A2,
	A3,
	PC,
	PSAP,
	SERVICE,
	CODE
};

static const column_t columns[] = {{"country", COLUMN_OPTIONAL},
		{CIVIC_NAMES_A1, COLUMN_OPTIONAL}, {CIVIC_NAMES_A2, COLUMN_OPTIONAL},
		{CIVIC_NAMES_A3, COLUMN_OPTIONAL}, {CIVIC_NAMES_PC, COLUMN_OPTIONAL},
		{"psap", COLUMN_REQUIRED}, {"service", COLUMN_OPTIONAL},
		{"/ code", COLUMN_OPTIONAL}};

#define PRECISE (1U << A3 | 1U << PC)

/* False if it does not fit, which leaves it empty. */
static bool fold_column(civic_key_t *key, int column, span_t value)
{
	text_t text = TEXT_ON(key->column[column]);
	size_t len = 0;

	fold_name(&text, column == COUNTRY ? civic_country(value) : value);
	for(size_t i = 0; i < text.len && !text.overflow; i++)
		if(column != PC || text.s[i] != ' ')
			text.s[len++] = text.s[i];
	text.s[len] = '\0';
	return !text.overflow;
}

void civic_make_key(const civic_t *civic, civic_key_t *key)
{
	static const civic_field_t fields[CIVIC_COLUMNS] = {
			CIVIC_COUNTRY, CIVIC_A1, CIVIC_A2, CIVIC_A3, CIVIC_PC};

	for(int column = 0; column < CIVIC_COLUMNS; column++)
		fold_column(
				key, column, span_trim(span_of(civic->field[fields[column]])));
}

/* A pattern has a bit for each filled column. */
static unsigned pattern_of(const civic_key_t *key)
{
	unsigned pattern = 0;

	for(int column = 0; column < CIVIC_COLUMNS; column++)
		pattern |= key->column[column][0] ? 1U << column : 0;
	return pattern;
}

static row_key_t join(const civic_key_t *key, unsigned pattern,
		uint32_t service, text_t *text)
{
	for(int column = 0; column < CIVIC_COLUMNS; column++) {
		text_put(text, pattern & 1U << column ? key->column[column] : "");
		text_put(text, "\n");
	}
	return (row_key_t){ROW_CIVIC, service, text_span(text)};
}

static bool read_key(loader_t *loader, const span_t *cells, civic_key_t *key)
{
	for(int column = 0; column < CIVIC_COLUMNS; column++) {
		span_t value = cells[column];
		sheet_judge(loader, column);
		if(column == PC && !value_postal_code(loader, cells[COUNTRY], &value))
			return false;
		if(value.len >= CIVIC_TEXT_MAX || !fold_column(key, column, value))
			return loader_error(loader,
					"\"%s\" is longer than the limit of %d bytes",
					PRINTABLE(value), CIVIC_TEXT_MAX - 1);
	}
	loader->is_lenient = false;
	if(cells[COUNTRY].len && strlen(key->column[COUNTRY]) != 2)
		return loader_error(loader,
				"country \"%s\" is not a two-letter code such as US, which is "
				"what phones send",
				PRINTABLE(cells[COUNTRY]));
	return true;
}

/* In format 1 a place's name beside its postal code is a remark, so the code
 * alone must still lead there. */
static void add_postal_row(loader_t *loader, const civic_key_t *key,
		uint32_t service, target_t target)
{
	char buffer[sizeof(civic_key_t) + 1];
	text_t text = TEXT_ON(buffer);
	unsigned pattern = pattern_of(key);
	row_key_t wider;

	for(int column = 0; column < CIVIC_COLUMNS; column++)
		pattern &= ~((unsigned)loader->headings[column].is_late << column);
	wider = join(key, pattern, service, &text);
	if((pattern & 1U << PC) && !rows_find(loader->snapshot, wider)
			&& loader_add_row(loader, wider, target))
		loader->snapshot->civic_patterns |= 1U << pattern;
}

static void add_row(loader_t *loader, const span_t *cells, void *context)
{
	char buffer[sizeof(civic_key_t) + 1];
	text_t text = TEXT_ON(buffer);
	target_t target = {.position = NO_POINT};
	civic_key_t key;
	uint32_t service;

	if(!read_key(loader, cells, &key)
			|| !value_service(loader, cells[SERVICE], &service)
			|| !target_read_psap(loader, cells[PSAP], &target.value)
			|| !loader_add_row(loader,
					join(&key, pattern_of(&key), service, &text), target))
		return;
	if(!pattern_of(&key))
		loader_warn(loader, "the row matches every address: it has no country, "
							"a1, a2, a3 or pc");
	details_add(loader, TABLE_CIVIC,
			(details_t){.code = details_read_code(loader, cells[CODE])});
	loader->snapshot->civic_patterns |= 1U << pattern_of(&key);
	loader->snapshot->rows[TABLE_CIVIC]++;
	add_postal_row(loader, &key, service, target);
}

/* An address can always be narrower. */
static bool is_wide(const span_t *cells)
{
	return true;
}

void civic_load(loader_t *loader, span_t text)
{
	static const sheet_t sheet = {columns, COUNT_OF(columns), add_row,
			.is_wide = is_wide,
			.wide = "a row is for every address that its other columns match"};

	sheet_read(loader, text, &sheet, NULL);
}

static const target_t *find_pattern(const snapshot_t *snapshot,
		const civic_key_t *key, unsigned pattern, uint32_t service)
{
	char buffer[sizeof(civic_key_t) + 1];
	text_t text = TEXT_ON(buffer);
	const target_t *row =
			rows_find(snapshot, join(key, pattern, service, &text));
	civic_key_t shorter;

	/* A ZIP+4 code lies within its five-digit one. */
	if(row || !(pattern & 1U << PC) || strlen(key->column[PC]) != 10
			|| key->column[PC][5] != '-')
		return row;
	shorter = *key;
	shorter.column[PC][5] = '\0';
	return find_pattern(snapshot, &shorter, pattern, service);
}

const target_t *civic_find(const snapshot_t *snapshot, const civic_key_t *key,
		bool precise, uint32_t service)
{
	unsigned known = pattern_of(key);
	const target_t *best = NULL;
	int most = -1;

	for(unsigned pattern = 0; pattern < 1U << CIVIC_COLUMNS; pattern++) {
		int filled = __builtin_popcount(pattern);
		const target_t *row;
		if(!(snapshot->civic_patterns & 1U << pattern) || (pattern & ~known)
				|| precise != ((pattern & PRECISE) != 0) || filled < most)
			continue;
		row = find_pattern(snapshot, key, pattern, service);
		if(row && (!best || filled > most || row->line < best->line)) {
			best = row;
			most = filled;
		}
	}
	return best;
}
