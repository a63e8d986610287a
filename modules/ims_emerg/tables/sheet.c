/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sheet.h"

#include <csv.h>
#include <stdlib.h>

#define DELIMITERS ",;\t|"
#define MAX_TITLE_LINES 50
#define MAX_FIELDS 512
#define IGNORED (-1)

typedef struct
{
	loader_t *loader;
	const sheet_t *sheet;
	void *context;
	int column_of[MAX_FIELDS];
	unsigned name_rank[SHEET_MAX_COLUMNS]; /* 0 if absent; 1 for the documented
											  name */
	size_t width; /* of the header; 0 while it is being read */
	bool refused;
	size_t rows;
	/* The row being read. */
	size_t fields, filled;
	bool skipped;
	span_t cells[SHEET_MAX_COLUMNS];
	char store[SHEET_MAX_COLUMNS][SHEET_MAX_CELL];
} reader_t;

/* Also drops the spaces that cannot be seen: no-break, zero-width, and a stray
 * byte-order mark. */
static span_t trim_cell(span_t cell)
{
	static const char *const invisible[] = {"\xc2\xa0", "\xe2\x80\x8b",
			"\xe2\x80\xaf", "\xef\xbb\xbf", "\xe3\x80\x80"};
	size_t before;

	do {
		cell = span_trim(cell);
		before = cell.len;
		if(!cell.len || !((cell.s[0] | cell.s[cell.len - 1]) & 0x80))
			break;
		for(size_t i = 0; i < COUNT_OF(invisible); i++) {
			size_t len = strlen(invisible[i]);
			span_eat(&cell, invisible[i]);
			if(cell.len >= len
					&& memcmp(cell.s + cell.len - len, invisible[i], len) == 0)
				cell.len -= len;
		}
	} while(cell.len != before);
	return cell;
}

static span_t column_name(const column_t *column)
{
	span_t names = span_of(column->names);

	return span_cut(&names, " ");
}

/* Letter case, punctuation and a unit in brackets do not count in a column's
 * name. */
static span_t simplify(span_t name, char *buffer, size_t size)
{
	size_t len = 0;

	name = span_cut(&name, "([");
	for(size_t i = 0; i < name.len && len < size; i++)
		if(char_is_alnum(name.s[i]))
			buffer[len++] = char_lower(name.s[i]);
	return (span_t){buffer, len};
}

static int find_column(const sheet_t *sheet, span_t name, unsigned *rank)
{
	char buffer[32], other[32];

	name = simplify(name, buffer, sizeof(buffer));
	for(size_t column = 0; column < sheet->count; column++) {
		span_t names = span_of(sheet->columns[column].names), known;
		for(*rank = 1; span_next_word(&names, " ", &known); ++*rank)
			if(span_equals(name, simplify(known, other, sizeof(other))))
				return (int)column;
	}
	return IGNORED;
}

/* Whether one letter was added, dropped or changed, or two were swapped. */
static bool is_misspelling(span_t a, span_t b)
{
	size_t same = 0;

	while(same < a.len && same < b.len && a.s[same] == b.s[same])
		same++;
	a = span_skip(a, same);
	b = span_skip(b, same);
	return span_equals(span_skip(a, 1), b) || span_equals(a, span_skip(b, 1))
		   || span_equals(span_skip(a, 1), span_skip(b, 1))
		   || (a.len >= 2 && b.len >= 2 && a.s[0] == b.s[1] && a.s[1] == b.s[0]
				   && span_equals(span_skip(a, 2), span_skip(b, 2)));
}

static void warn_if_misspelt(reader_t *reader, span_t name)
{
	char buffer[32], other[32];
	span_t simple = simplify(name, buffer, sizeof(buffer));

	for(size_t column = 0; column < reader->sheet->count; column++) {
		span_t known = column_name(&reader->sheet->columns[column]);
		if(known.len > 3
				&& is_misspelling(
						simple, simplify(known, other, sizeof(other))))
			loader_warn(reader->loader,
					"column \"%s\" is ignored; is it meant to be \"%.*s\"?",
					PRINTABLE(name), SPAN_FMT(known));
	}
}

static void read_header_cell(reader_t *reader, size_t field, span_t name)
{
	unsigned rank;
	int column = find_column(reader->sheet, name, &rank);

	reader->column_of[field] = IGNORED;
	if(column == IGNORED) {
		warn_if_misspelt(reader, name);
	} else if(reader->name_rank[column] == rank) {
		reader->refused = !loader_error(reader->loader,
				"column \"%s\" is in the header twice", PRINTABLE(name));
	} else if(!reader->name_rank[column] || rank < reader->name_rank[column]) {
		for(size_t i = 0; i < field; i++)
			if(reader->column_of[i] == column)
				reader->column_of[i] = IGNORED;
		reader->column_of[field] = column;
		reader->name_rank[column] = rank;
	}
}

static void skip_row(reader_t *reader, const char *cause)
{
	if(!reader->skipped)
		loader_error(reader->loader, "%s", cause);
	reader->skipped = true;
}

static void on_field(void *data, size_t len, void *context)
{
	reader_t *reader = context;
	span_t cell = len ? trim_cell((span_t){data, len}) : SPAN_NONE;
	size_t field = reader->fields++;
	int column;

	if(!reader->width) {
		if(field < MAX_FIELDS)
			read_header_cell(reader, field, cell);
		return;
	}
	if(!cell.len)
		return;
	if(field >= reader->width) {
		skip_row(reader,
				"the row has more cells than the header; a cell that holds the "
				"delimiter, as with a decimal comma, needs quotes");
	} else if((column = reader->column_of[field]) == IGNORED) {
		return;
	} else if(!span_copy(cell, reader->store[column], SHEET_MAX_CELL)) {
		skip_row(reader, "a cell is longer than the limit of 999 bytes; is "
						 "there an unclosed quote?");
	} else {
		reader->cells[column] = (span_t){reader->store[column], cell.len};
		reader->filled++;
	}
}

static void end_header(reader_t *reader)
{
	reader->width = reader->fields;
	if(reader->width > MAX_FIELDS)
		reader->refused = !loader_error(reader->loader,
				"has more than the limit of %d columns", MAX_FIELDS);
	for(size_t i = 0; i < reader->sheet->count; i++)
		if(reader->sheet->columns[i].required && !reader->name_rank[i])
			reader->refused = !loader_error(reader->loader,
					"the header has no column \"%.*s\"",
					SPAN_FMT(column_name(&reader->sheet->columns[i])));
}

/* Joined exports repeat their header. */
static bool repeats_header(const reader_t *reader)
{
	unsigned rank;

	for(size_t i = 0; i < reader->sheet->count; i++)
		if(reader->name_rank[i]
				&& (!reader->cells[i].len
						|| char_is_digit(reader->cells[i].s[0])
						|| find_column(reader->sheet, reader->cells[i], &rank)
								   != (int)i))
			return false;
	return true;
}

static void start_row(reader_t *reader)
{
	reader->fields = reader->filled = 0;
	reader->skipped = false;
	for(size_t i = 0; i < reader->sheet->count; i++)
		reader->cells[i] = SPAN_NONE;
}

static void on_row(int terminator, void *context)
{
	reader_t *reader = context;

	if(!reader->width)
		end_header(reader);
	else if(++reader->rows > LOADER_MAX_ROWS)
		reader->refused = !loader_error(reader->loader,
				"has more than the limit of %u rows", LOADER_MAX_ROWS);
	else if(reader->filled && !reader->skipped && !repeats_header(reader))
		reader->sheet->add_row(reader->loader, reader->cells, reader->context);
	if(reader->rows % 4096 == 0)
		loader_progress(reader->loader);
	start_row(reader);
}

/* How many different columns of ours a line names. */
static int score_header(const sheet_t *sheet, span_t line, char delimiter)
{
	const char delimiters[] = {delimiter, '\0'};
	uint64_t seen = 0;
	unsigned rank;

	while(line.len) {
		int column = find_column(sheet, span_cut(&line, delimiters), &rank);
		if(column != IGNORED)
			seen |= 1ULL << column;
	}
	return __builtin_popcountll(seen);
}

/* The header is the first of the opening lines that names most columns. On
 * success `text` starts there. */
static bool find_header(loader_t *loader, const sheet_t *sheet, span_t *text,
		const char *candidates, char *delimiter)
{
	span_t rest = *text;
	unsigned number = loader->line, tried = 0;
	int best = 0;

	for(; rest.len && tried < MAX_TITLE_LINES; number++) {
		span_t from = rest, line = span_cut(&rest, "\n");
		tried += span_trim(line).len > 0;
		for(const char *candidate = candidates; *candidate; candidate++) {
			int score = score_header(sheet, line, *candidate);
			if(score <= best)
				continue;
			best = score;
			*delimiter = *candidate;
			*text = from;
			loader->line = number;
		}
	}
	return best > 0;
}

/* A known export has no header, which shows in its very first cell. */
static bool assume_header(
		reader_t *reader, span_t text, const char *candidates, char *delimiter)
{
	span_t line = span_trim(text), rest = line,
		   first = span_cut(&rest, candidates), name;
	const char *header;
	char after;

	if(first.len == line.len || !reader->sheet->assume_header)
		return false;
	after = first.s[first.len];
	first = trim_cell(first);
	span_eat(&first, "\"");
	if(!(header = reader->sheet->assume_header(span_cut(&first, "\""))))
		return false;
	*delimiter = after;
	for(rest = span_of(header); span_next_word(&rest, ",", &name);)
		read_header_cell(reader, reader->fields++, name);
	end_header(reader);
	return true;
}

static bool is_comment(span_t line)
{
	return span_starts(line, "# ") || span_is(span_trim(line), "#");
}

/* libcsv gets one line at a time, so that a message can name it and a bad row
 * costs only itself. */
static void read_rows(reader_t *reader, struct csv_parser *parser, span_t text)
{
	loader_t *loader = reader->loader;
	bool in_quotes = false;

	for(unsigned number = loader->line;
			text.len && !reader->refused && !loader->stopped; number++) {
		span_t line = span_cut(&text, "\n");
		size_t done = reader->rows + reader->width;
		if(!in_quotes
				&& (!span_trim(line).len
						|| (reader->width && is_comment(line))))
			continue;
		if(!in_quotes)
			loader->line = number;
		if(csv_parse(parser, line.s, line.len, on_field, on_row, reader)
						== line.len
				&& csv_parse(parser, "\n", 1, on_field, on_row, reader) == 1) {
			in_quotes = done == reader->rows + reader->width;
			continue;
		}
		if(csv_error(parser) != CSV_EPARSE)
			loader_no_memory(loader);
		else if(in_quotes)
			loader_error(loader,
					"unclosed quote: the cell that it opens runs on to line %u",
					number);
		else
			loader_error(loader, "unclosed or stray quote; quote the whole "
								 "cell, and double each quote within it");
		reader->refused = !reader->width;
		in_quotes = false;
		csv_set_opts(parser, 0);
		csv_fini(parser, NULL, NULL, NULL);
		csv_set_opts(parser, CSV_STRICT);
		start_row(reader);
	}
	if(in_quotes)
		loader_error(loader, "unclosed quote: the cell that it opens runs to "
							 "the end of the file");
}

void sheet_read(
		loader_t *loader, span_t text, const sheet_t *sheet, void *context)
{
	reader_t *reader = calloc(1, sizeof(*reader));
	char candidates[] = DELIMITERS, delimiter = ',';
	span_t rest = text, first = span_cut(&rest, "\n");
	struct csv_parser parser;

	if(!reader) {
		loader_no_memory(loader);
		return;
	}
	reader->loader = loader;
	reader->sheet = sheet;
	reader->context = context;
	loader->line = 1;
	span_eat(&first, "\"");
	if(span_eat(&first, "sep=") && first.len) {
		span_copy((span_t){first.s, 1}, candidates, sizeof(candidates));
		text = rest;
		loader->line++;
	}
	if(!span_trim(text).len) {
		loader_warn(loader, "is empty");
	} else if(!assume_header(reader, text, candidates, &delimiter)
			  && !find_header(loader, sheet, &text, candidates, &delimiter)) {
		loader_error(loader,
				"has no header row; it needs one with column names such as "
				"\"%.*s\"",
				SPAN_FMT(column_name(&sheet->columns[0])));
	} else if(csv_init(&parser, CSV_STRICT) == 0) {
		csv_set_delim(&parser, (unsigned char)delimiter);
		csv_set_blk_size(&parser, 8192);
		start_row(reader);
		read_rows(reader, &parser, text);
		csv_free(&parser);
	}
	free(reader);
}
