/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sheet.h"

#include <csv.h>
#include <stdlib.h>

#include "values.h"

#define DELIMITERS ",;\t|"
#define MAX_TITLE_LINES 50

typedef struct
{
	loader_t *loader;
	const sheet_t *sheet;
	void *context;
	header_t header;
	size_t width; /* of the header; 0 while it is being read */
	unsigned header_line;
	bool refused;
	size_t rows, added;
	/* The row being read. */
	size_t fields, filled;
	bool skipped, has_format_1_cells;
	span_t cells[HEADER_MAX_COLUMNS];
	char store[HEADER_MAX_COLUMNS][SHEET_MAX_CELL + 2];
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

static void skip_row(reader_t *reader, const char *cause)
{
	if(!reader->skipped)
		loader_error(reader->loader, "%s", cause);
	reader->skipped = true;
}

static void take_cell(reader_t *reader, int column, span_t cell)
{
	const heading_t *heading = &reader->header.heading[column];
	char *copy = reader->store[column];
	size_t prefix = 0;

	if(value_is_error(cell))
		loader_warn(reader->loader, "%s is \"%s\", a spreadsheet's error value",
				heading->text, PRINTABLE(cell));
	if(heading->is_hex) {
		cell = value_unprotected(cell);
		prefix = span_starts(cell, "0x") ? 0 : 2;
		memcpy(copy, "0x", 3);
	}
	if(!span_copy(cell, copy + prefix, SHEET_MAX_CELL)) {
		sheet_judge(reader->loader, column);
		skip_row(reader, "a cell is longer than the limit of 999 bytes; is "
						 "there an unclosed quote?");
		reader->loader->is_lenient = false;
		return;
	}
	reader->cells[column] = (span_t){copy, prefix + cell.len};
	reader->filled++;
	reader->has_format_1_cells =
			reader->has_format_1_cells || !heading->is_late || heading->is_hex;
}

static void on_field(void *data, size_t len, void *context)
{
	reader_t *reader = context;
	span_t cell = len ? trim_cell((span_t){data, len}) : SPAN_NONE;
	size_t place = reader->fields++;

	if(!reader->width)
		reader->refused = !header_add(reader->loader, &reader->header, cell)
						  || reader->refused;
	else if(!cell.len)
		return;
	else if(place >= reader->width)
		skip_row(reader,
				"the row has more cells than the header; a cell that holds the "
				"delimiter, as with a decimal comma, needs quotes");
	else if(reader->header.field[place].column == HEADER_IGNORED)
		header_note_ignored(
				&reader->header.field[place], cell, reader->rows + 1);
	else
		take_cell(reader, reader->header.field[place].column, cell);
}

static void end_header(reader_t *reader)
{
	reader->width = reader->header.fields;
	reader->header_line = reader->loader->line;
	reader->refused =
			!header_end(reader->loader, &reader->header) || reader->refused;
}

/* Joined exports repeat their header. */
static bool repeats_header(const reader_t *reader)
{
	for(size_t i = 0; i < reader->sheet->count; i++) {
		const heading_t *heading = &reader->header.heading[i];
		span_t cell = span_skip(reader->cells[i], heading->is_hex ? 2 : 0);
		if(heading->rank && (!heading->is_late || !reader->has_format_1_cells)
				&& (!cell.len || char_is_digit(cell.s[0])
						|| header_find(&reader->header, cell, NULL) != (int)i))
			return false;
	}
	return true;
}

static void add_row(reader_t *reader)
{
	const sheet_t *sheet = reader->sheet;

	/* Such as a footnote, which format 1 takes for an empty row. */
	if(!reader->has_format_1_cells) {
		loader_warn(reader->loader, "the row fills none of the columns that it "
									"needs, and is left out");
		return;
	}
	reader->added++;
	if(sheet->is_wide && sheet->is_wide(reader->cells))
		header_note_wide_row(&reader->header, reader->rows);
	sheet->add_row(reader->loader, reader->cells, reader->context);
	reader->loader->is_lenient = false;
}

static void start_row(reader_t *reader)
{
	reader->fields = reader->filled = 0;
	reader->skipped = reader->has_format_1_cells = false;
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
		add_row(reader);
	if(reader->rows % 4096 == 0)
		loader_progress(reader->loader);
	start_row(reader);
}

/* By how many different columns a line names; those of format 1 count first. */
static int score_header(const header_t *header, span_t line, char delimiter)
{
	const char delimiters[] = {delimiter, '\0'};
	uint64_t seen[2] = {0, 0};
	heading_t heading;

	while(line.len) {
		int column = header_find(header, span_cut(&line, delimiters), &heading);
		if(column != HEADER_IGNORED)
			seen[heading.is_late] |= 1ULL << column;
	}
	return 2 * HEADER_MAX_COLUMNS * __builtin_popcountll(seen[0])
		   + __builtin_popcountll(seen[1]);
}

/* The header is the first of the opening lines that names most columns. On
 * success `text` starts there. */
static bool find_header(loader_t *loader, const header_t *header, span_t *text,
		const char *candidates, char *delimiter)
{
	span_t rest = *text;
	unsigned number = loader->line, tried = 0;
	int best = 0;

	for(; rest.len && tried <= MAX_TITLE_LINES; number++) {
		span_t from = rest, line = span_cut(&rest, "\n");
		tried += span_trim(line).len > 0;
		for(const char *candidate = candidates; *candidate; candidate++) {
			int score = score_header(header, line, *candidate);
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
		header_add(reader->loader, &reader->header, name);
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
	const char *example = sheet->columns[0].names;
	struct csv_parser parser;

	if(!reader) {
		loader_no_memory(loader);
		return;
	}
	reader->loader = loader;
	reader->sheet = sheet;
	reader->context = context;
	reader->header.columns = sheet->columns;
	reader->header.count = sheet->count;
	loader->headings = reader->header.heading;
	loader->duplicates = 0;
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
			  && !find_header(
					  loader, &reader->header, &text, candidates, &delimiter)) {
		loader_error(loader,
				"has no header row within %d lines; it needs one with column "
				"names such as \"%.*s\"",
				MAX_TITLE_LINES + 1, (int)strcspn(example, " "), example);
	} else if(csv_init(&parser, CSV_STRICT) == 0) {
		csv_set_delim(&parser, (unsigned char)delimiter);
		csv_set_blk_size(&parser, 8192);
		start_row(reader);
		read_rows(reader, &parser, text);
		csv_free(&parser);
	}
	if(sheet->finish)
		sheet->finish(loader);
	loader->line = reader->header_line;
	if(!reader->refused)
		header_review(loader, &reader->header, reader->added, sheet->wide);
	for(size_t i = 0; !reader->refused && sheet->review_ignored
					  && i < reader->header.fields;
			i++)
		if(reader->header.field[i].rows)
			sheet->review_ignored(
					loader, span_of(reader->header.field[i].name), context);
	loader->headings = NULL;
	free(reader);
}
