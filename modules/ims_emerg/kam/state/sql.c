/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sql.h"

#include "core/sr_module.h"
#include "lib/srdb1/db.h"

#include "../message/message.h"

enum
{
	STORE,
	KEY,
	RECORD,
	EXPIRES,
	COLUMNS
};

/* Rows read at a time. They lie in private memory, of which there is little. */
#define PAGE 200

static str names[] = {str_init("store"), str_init("name"), str_init("record"),
		str_init("expires")};
static db_key_t columns[] = {names, names + 1, names + 2, names + 3};
static str table = str_init(SQL_TABLE), address;
static db_func_t db;
static db1_con_t *connection;

/* Not db_bind_mod(), which would link us to a library that not every version
 * of Kamailio has. */
bool sql_bind(const char *url)
{
	char name[64];
	text_t module = TEXT_ON(name);
	db_bind_api_f bind;

	address = str_of_span(span_of(url));
	text_printf(&module, "db_%.*s", (int)strcspn(url, ":"), url);
	bind = (db_bind_api_f)(void (*)(void))find_mod_export(
			name, "db_bind_api", 0, 0);
	if(bind && bind(&db) == 0 && db.raw_query && db.insert && db.delete)
		return true;
	LM_ERR("db_url needs the module %s to be loaded, and to be one for SQL\n",
			name);
	return false;
}

bool sql_open(void)
{
	if(!connection)
		connection = db.init(&address);
	return connection && db.use_table(connection, &table) == 0;
}

void sql_close(void)
{
	if(connection)
		db.close(connection);
	connection = NULL;
}

/* db_sqlite runs a statement only if it is asked for a result. */
static bool execute(const char *statement)
{
	str text = str_of_span(span_of(statement));
	db1_res_t *result = NULL;

	if(db.raw_query(connection, &text, &result) != 0)
		return false;
	if(result)
		db.free_result(connection, result);
	return true;
}

bool sql_begin(void)
{
	return execute("BEGIN");
}

bool sql_commit(void)
{
	return execute("COMMIT");
}

static db_val_t text_value(span_t text)
{
	return (db_val_t){.type = DB1_STR, .val.str_val = str_of_span(text)};
}

static db_val_t time_value(time_t time)
{
	return (db_val_t){.type = DB1_BIGINT, .val.ll_val = time};
}

static span_t text_of(const db_val_t *value)
{
	if(value->nul)
		return SPAN_NONE;
	if(value->type == DB1_STRING)
		return span_of(value->val.string_val);
	return value->type == DB1_STR || value->type == DB1_BLOB
				   ? span_of_str(value->val.str_val)
				   : SPAN_NONE;
}

static long long number_of(const db_val_t *value)
{
	if(value->nul)
		return 0;
	return value->type == DB1_BIGINT ? value->val.ll_val : value->val.int_val;
}

/* By id, because db_sqlite can only fetch a whole result. */
bool sql_each(void (*visit)(const sql_row_t *row))
{
	long long last = 0;

	for(int count = PAGE; count == PAGE;) {
		char buffer[200];
		text_t query = TEXT_ON(buffer);
		db1_res_t *result = NULL;
		str text;

		text_printf(&query,
				"SELECT store, name, record, expires, id FROM " SQL_TABLE
				" WHERE id > %lld ORDER BY id LIMIT %d",
				last, PAGE);
		text = str_of_span(text_span(&query));
		if(db.raw_query(connection, &text, &result) != 0 || !result)
			return false;
		count = RES_ROW_N(result);
		for(int i = 0; i < count; i++) {
			const db_val_t *values = RES_ROWS(result)[i].values;
			visit(&(sql_row_t){text_of(&values[STORE]), text_of(&values[KEY]),
					text_of(&values[RECORD]), number_of(&values[EXPIRES])});
			last = number_of(&values[COLUMNS]);
		}
		db.free_result(connection, result);
	}
	return true;
}

bool sql_insert(const sql_row_t *row)
{
	const db_val_t values[] = {text_value(row->store), text_value(row->key),
			text_value(row->record), time_value(row->expires)};

	return db.insert(connection, columns, values, COLUMNS) == 0;
}

bool sql_remove(const sql_row_t *row)
{
	const db_val_t values[] = {text_value(row->store), text_value(row->key)};

	return db.delete(connection, columns, NULL, values, 2) == 0;
}

bool sql_remove_all(void)
{
	return execute("DELETE FROM " SQL_TABLE);
}

bool sql_remove_expired(time_t now)
{
	const db_key_t keys[] = {columns[EXPIRES], columns[EXPIRES]};
	const db_op_t operators[] = {OP_GT, OP_LT};
	const db_val_t values[] = {time_value(0), time_value(now)};

	return db.delete(connection, keys, operators, values, 2) == 0;
}
