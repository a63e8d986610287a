/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sheet's header: which field is which column, and what is lost with the
 * fields that are none. */
#ifndef IMS_EMERG_TABLES_HEADER_H
#define IMS_EMERG_TABLES_HEADER_H

#include "loader.h"

#define HEADER_MAX_COLUMNS 32
#define HEADER_MAX_FIELDS 512
#define HEADER_IGNORED (-1)

typedef enum
{
	COLUMN_OPTIONAL,
	COLUMN_REQUIRED,
	COLUMN_MAY_BE_HEX /* and optional */
} column_kind_t;

/* Its names are parted by spaces: the documented one, then those that exports
 * use. The names after a "/" are not of format 1. A file of that format may
 * hold anything under them, so a fault there is only a warning. */
typedef struct
{
	const char *names;
	column_kind_t kind;
} column_t;

typedef struct heading
{
	unsigned rank; /* of its name, from 1; 0 if the file lacks it */
	bool is_late;  /* format 1 does not read it so */
	bool is_hex;
	size_t field;
	const char *text;
} heading_t;

typedef struct
{
	char name[64];
	int column;
	/* Of one that is ignored. */
	bool varies, is_remark;
	size_t last_row, rows; /* that fill it */
	uint64_t first_value;
	size_t wide_rows;
} field_t;

typedef struct
{
	const column_t *columns;
	size_t count;
	heading_t heading[HEADER_MAX_COLUMNS];
	field_t field[HEADER_MAX_FIELDS];
	size_t fields;
} header_t;

/* Which column a name is; HEADER_IGNORED if none. `heading` may be NULL. */
int header_find(const header_t *header, span_t name, heading_t *heading);

/* Takes each field in turn, and then the end. False if the file cannot be read.
 */
bool header_add(loader_t *loader, header_t *header, span_t name);
bool header_end(loader_t *loader, const header_t *header);

/* For each filled cell of an ignored field, and then for their row. A row is
 * wide if it leaves open what such a field may be meant to say. */
void header_note_ignored(field_t *field, span_t cell, size_t row);
void header_note_wide_row(header_t *header, size_t row);

/* After the last row: warns of ignored fields without which rows are wide or
 * the same. `wide` says what a wide row stands for. */
void header_review(loader_t *loader, const header_t *header, size_t rows,
		const char *wide);

#endif
