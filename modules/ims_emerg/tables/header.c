/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "header.h"

#include "../sip/field.h"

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

static span_t column_name(const column_t *column)
{
	span_t names = span_of(column->names), name = SPAN_NONE;

	span_next_word(&names, " /", &name);
	return name;
}

static bool has_name(const column_t *column, span_t simple, heading_t *heading)
{
	span_t names = span_of(column->names), known;
	char buffer[32];

	heading->is_late = false;
	for(heading->rank = 1; span_next_word(&names, " ", &known);
			heading->rank++) {
		heading->is_late = heading->is_late || span_is(known, "/");
		if(simple.len
				&& span_equals(simple, simplify(known, buffer, sizeof(buffer))))
			return true;
	}
	return false;
}

/* As in "TAC_hex" and "ECI dec". */
static span_t without_base(span_t simple)
{
	span_t ending = span_skip(simple, simple.len > 3 ? simple.len - 3 : 0);

	if(span_is(ending, "hex") || span_is(ending, "dec"))
		simple.len -= ending.len;
	else
		span_eat(&simple, "hex");
	return simple;
}

int header_find(const header_t *header, span_t name, heading_t *heading)
{
	char buffer[32];
	span_t simple = simplify(name, buffer, sizeof(buffer));
	heading_t found;

	for(size_t i = 0; i < header->count; i++) {
		bool is_number = header->columns[i].kind == COLUMN_MAY_BE_HEX,
			 is_plain = has_name(&header->columns[i], simple, &found);
		if(!is_plain
				&& !(is_number
						&& has_name(&header->columns[i], without_base(simple),
								&found)))
			continue;
		found.is_hex = is_number && span_holds(name, "hex");
		found.is_late = found.is_late || found.is_hex || !is_plain;
		/* Beside one that needs no guessing, it is the lesser. */
		found.rank = 4 * found.rank + found.is_hex + 2 * !is_plain;
		if(heading)
			*heading = found;
		return (int)i;
	}
	return HEADER_IGNORED;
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

static void review_ignored(
		loader_t *loader, const header_t *header, field_t *field)
{
	char buffer[32] = "", other[32];
	span_t simple = simplify(span_of(field->name), buffer, sizeof(buffer) - 1);

	field->is_remark =
			field_has_word(SPAN("name psapname label comment comments note "
								"notes remark remarks description "
								"info source operator owner contact created "
								"updated fid objectid"),
					buffer);
	for(size_t i = 0; i < header->count; i++) {
		span_t known = column_name(&header->columns[i]);
		if(known.len > 3
				&& is_misspelling(
						simple, simplify(known, other, sizeof(other))))
			loader_warn(loader,
					"column \"%s\" is ignored; is it meant to be \"%.*s\"?",
					field->name, SPAN_FMT(known));
	}
}

bool header_add(loader_t *loader, header_t *header, span_t name)
{
	size_t place = header->fields++;
	field_t *field = place < HEADER_MAX_FIELDS ? &header->field[place] : NULL;
	heading_t found, *held;
	int column;

	if(!field)
		return true;
	text_printable(name, field->name, sizeof(field->name));
	field->column = HEADER_IGNORED;
	if((column = header_find(header, name, &found)) == HEADER_IGNORED) {
		review_ignored(loader, header, field);
		return true;
	}
	held = &header->heading[column];
	if(held->rank == found.rank) {
		loader->is_lenient = found.is_late;
		loader_error(
				loader, "column \"%s\" is in the header twice", field->name);
		loader->is_lenient = false;
		return found.is_late;
	}
	if(held->rank && held->rank < found.rank)
		return true;
	if(held->rank)
		header->field[held->field].column = HEADER_IGNORED;
	*held = (heading_t){
			found.rank, found.is_late, found.is_hex, place, field->name};
	field->column = column;
	return true;
}

typedef bool field_test_f(const field_t *field, size_t rows);

#define LIST_MAX 240

/* Writes the names of the next fields that pass the test. False if there are
 * none. */
static bool list_fields(const header_t *header, size_t rows, field_test_f *test,
		size_t *next, char buffer[LIST_MAX])
{
	text_t list = text_on(buffer, LIST_MAX);

	for(; *next < header->fields
			&& list.len + sizeof(header->field->name) + 32 < LIST_MAX;
			++*next) {
		const field_t *field = &header->field[*next];
		if(!test(field, rows))
			continue;
		text_printf(&list, "%s\"%s\"", list.len ? ", " : "", field->name);
		if(field->column != HEADER_IGNORED)
			text_printf(&list, " as %.*s%s",
					SPAN_FMT(column_name(&header->columns[field->column])),
					header->heading[field->column].is_hex ? " in hex" : "");
	}
	return list.len;
}

static bool is_read(const field_t *field, size_t rows)
{
	return field->column != HEADER_IGNORED;
}

static bool is_ignored(const field_t *field, size_t rows)
{
	return field->column == HEADER_IGNORED && field->name[0];
}

bool header_end(loader_t *loader, const header_t *header)
{
	char list[LIST_MAX];
	bool is_sound = true;

	if(header->fields > HEADER_MAX_FIELDS)
		return loader_error(loader, "has more than the limit of %d columns",
				HEADER_MAX_FIELDS);
	for(size_t i = 0; i < header->count; i++)
		if(header->columns[i].kind == COLUMN_REQUIRED
				&& !header->heading[i].rank)
			is_sound = loader_error(loader, "the header has no column \"%.*s\"",
					SPAN_FMT(column_name(&header->columns[i])));
	for(size_t next = 0; list_fields(header, 0, is_read, &next, list);)
		report_add(
				loader->report, REPORT_NOTE, loader->file, 0, "reads %s", list);
	for(size_t next = 0; list_fields(header, 0, is_ignored, &next, list);)
		report_add(loader->report, REPORT_NOTE, loader->file, 0, "ignores %s",
				list);
	return is_sound;
}

void header_note_ignored(field_t *field, span_t cell, size_t row)
{
	field->last_row = row;
	if(!field->rows++)
		field->first_value = span_hash(cell, 0);
	else if(!field->varies)
		field->varies = span_hash(cell, 0) != field->first_value;
}

void header_note_wide_row(header_t *header, size_t row)
{
	for(size_t i = 0; i < header->fields; i++)
		header->field[i].wide_rows += header->field[i].last_row == row;
}

static bool may_narrow(const field_t *field, size_t rows)
{
	return field->wide_rows && !field->is_remark;
}

static bool tells_apart(const field_t *field, size_t rows)
{
	return field->varies || (field->rows && field->rows < rows);
}

void header_review(
		loader_t *loader, const header_t *header, size_t rows, const char *wide)
{
	char list[LIST_MAX];

	for(size_t next = 0; list_fields(header, rows, may_narrow, &next, list);)
		loader_warn(loader,
				"%s: ignored, and so %s; rename a column that is meant to "
				"narrow it",
				list, wide);
	for(size_t next = 0;
			loader->duplicates
			&& list_fields(header, rows, tells_apart, &next, list);)
		loader_warn(loader,
				"%s: ignored, and %zu of %zu rows are lost as duplicates; "
				"rename the column that tells them apart",
				list, loader->duplicates, rows);
}
