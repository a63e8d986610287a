/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "psaps.h"

#include "../sip/uri.h"
#include "fold.h"
#include "sheet.h"
#include "values.h"

enum
{
	ID,
	TITLE,
	URI,
	BGCF,
	IBCF,
	BACKUP,
	DEFAULT,
	KEYS,
	FIRST_FORM
};

static const column_t columns[] = {{"id", COLUMN_REQUIRED},
		{"name", COLUMN_OPTIONAL}, {"uri", COLUMN_REQUIRED},
		{"bgcf", COLUMN_OPTIONAL}, {"ibcf", COLUMN_OPTIONAL},
		{"backup", COLUMN_OPTIONAL}, {"default", COLUMN_OPTIONAL},
		{"keys", COLUMN_OPTIONAL}, PSAP_FORM_COLUMNS};

/* As a key, an overlong text is empty, which no row is. */
static row_key_t folded_key(
		row_kind_t kind, span_t name, char buffer[PSAP_ID_MAX])
{
	text_t text = text_on(buffer, PSAP_ID_MAX);

	fold_name(&text, name);
	return (row_key_t){kind, 0, text.overflow ? SPAN_NONE : text_span(&text)};
}

static uint32_t index_of(const target_t *found)
{
	return found ? found->value : NO_INDEX;
}

uint32_t psaps_find(const snapshot_t *snapshot, span_t id)
{
	char buffer[PSAP_ID_MAX];

	return index_of(rows_find(snapshot, folded_key(ROW_PSAP_ID, id, buffer)));
}

uint32_t psaps_find_uri(const snapshot_t *snapshot, span_t uri)
{
	char buffer[PSAP_ID_MAX];

	return index_of(rows_find(snapshot, folded_key(ROW_PSAP_URI, uri, buffer)));
}

uint32_t psaps_find_default(const snapshot_t *snapshot, uint32_t service)
{
	return index_of(
			rows_find(snapshot, (row_key_t){ROW_DEFAULT, service, SPAN_NONE}));
}

/* Stores the URI with its scheme in lower case, and without the brackets of a
 * pasted header. */
static uint32_t read_uri(
		loader_t *loader, const char *column, span_t cell, bool tel_allowed)
{
	char buffer[URI_MAX];
	span_t bare = cell;
	uri_t uri;

	if(span_eat(&bare, "<"))
		bare = span_cut(&bare, ">");
	if(!uri_is_routable(bare, &uri) || (uri.scheme == URI_TEL && !tel_allowed))
		return loader_error(loader, "%s \"%s\" is not a valid %s URI", column,
				PRINTABLE(cell),
				tel_allowed ? "sip:, sips: or tel:" : "sip: or sips:");
	span_copy(bare, buffer, sizeof(buffer));
	for(char *c = buffer; *c != ':'; c++)
		*c = char_lower(*c);
	return loader_string(loader, span_of(buffer));
}

static bool is_tel(const loader_t *loader, uint32_t uri)
{
	return span_starts(span_of(snapshot_string(loader->snapshot, uri)), "tel:");
}

static bool read_key(span_t text, key_range_t *key)
{
	text = span_trim(text);
	key->global = span_eat(&text, "+");
	key->digits = (uint8_t)text.len;
	return text.len >= 3 && text.len <= 15
		   && span_to_uint(text, 10, &key->first);
}

static void read_keys(loader_t *loader, span_t cell, key_range_t *keys)
{
	span_t rest, first;
	key_range_t last;

	if(!cell.len || !value_identifier(loader, "keys", &cell))
		return;
	rest = cell;
	first = span_cut(&rest, "-");
	if(read_key(first, keys)
			&& read_key(first.len == cell.len ? first : rest, &last)
			&& last.digits == keys->digits && last.first >= keys->first)
		keys->count = last.first - keys->first + 1;
	else
		loader_error(loader,
				"keys \"%s\" is not a rising range such as "
				"+12065550100-+12065550199",
				PRINTABLE(cell));
}

static bool add_psap(loader_t *loader, span_t id, psap_t *psap)
{
	char buffer[PSAP_ID_MAX];
	target_t target = {psaps_count(loader->snapshot), loader->line, NO_POINT};
	row_key_t key = folded_key(ROW_PSAP_ID, id, buffer);
	psap_t *added;

	if(!key.text.len || id.len >= PSAP_ID_MAX)
		return loader_error(
				loader, "id is empty or longer than %d bytes", PSAP_ID_MAX - 1);
	if(!loader_add_row(loader, key, target))
		return false;
	psap->id = loader_string(
			loader, span_of(text_printable(id, buffer, sizeof(buffer))));
	key = folded_key(ROW_PSAP_URI,
			span_of(snapshot_string(loader->snapshot, psap->uri)), buffer);
	if(key.text.len && !rows_find(loader->snapshot, key))
		loader_add_row(loader, key, target);
	if(!(added = loader_grow(loader, SECTION_PSAPS, 1, sizeof(*added))))
		return false;
	*added = *psap;
	loader->snapshot->rows[TABLE_PSAPS]++;
	return true;
}

static uint32_t read_name(loader_t *loader, span_t name)
{
	char buffer[256];

	return loader_string(
			loader, span_of(text_printable(name, buffer, sizeof(buffer))));
}

static void add_defaults(loader_t *loader, span_t names, uint32_t index)
{
	uint32_t service;
	span_t name;

	while(span_next_word(&names, " ,;|/\n", &name))
		if(value_service(loader, name, &service))
			loader_add_row(loader, (row_key_t){ROW_DEFAULT, service, SPAN_NONE},
					(target_t){.value = index});
}

/* A repeated id is harmless only if its row says the same. */
static void check_repeat(
		loader_t *loader, const psap_t *first, const psap_t *second)
{
	const uint32_t pairs[][2] = {{first->uri, second->uri},
			{first->bgcf, second->bgcf}, {first->ibcf, second->ibcf},
			{first->backup_id, second->backup_id},
			{first->templates.request_uri, second->templates.request_uri},
			{first->templates.headers, second->templates.headers}};

	for(size_t i = 0; i < COUNT_OF(pairs); i++) {
		if(strcmp(snapshot_string(loader->snapshot, pairs[i][0]),
				   snapshot_string(loader->snapshot, pairs[i][1]))
				!= 0) {
			loader_error(loader,
					"duplicate id \"%s\": line %u gives it to another PSAP",
					snapshot_string(loader->snapshot, first->id), first->line);
			return;
		}
	}
	loader_warn(loader, "duplicate of line %u", first->line);
}

/* A row with a bad cell still gives its id, so that one mistake gets one
 * message. */
static void add_row(loader_t *loader, const span_t *cells, void *context)
{
	psap_t psap = {.backup = NO_INDEX,
			.line = loader->line,
			.is_default = cells[DEFAULT].len > 0};
	span_t id = cells[ID], backup = cells[BACKUP];
	uint32_t index;

	if(!value_identifier(loader, "id", &id))
		return;
	psap.name = read_name(loader, cells[TITLE]);
	psap.uri = read_uri(loader, "uri", cells[URI], true);
	if(cells[BGCF].len)
		psap.bgcf = read_uri(loader, "bgcf", cells[BGCF], false);
	else if(is_tel(loader, psap.uri))
		loader_error(loader, "a tel: uri needs a bgcf to reach it");
	if(cells[IBCF].len)
		psap.ibcf = read_uri(loader, "ibcf", cells[IBCF], false);
	if(value_identifier(loader, "backup", &backup))
		psap.backup_id = loader_string(loader, backup);
	read_keys(loader, cells[KEYS], &psap.keys);
	psap_form_read(loader, cells + FIRST_FORM, &psap.form, &psap.templates);
	if((index = psaps_find(loader->snapshot, id)) != NO_INDEX)
		check_repeat(loader, psaps_at(loader->snapshot, index), &psap);
	else if(add_psap(loader, id, &psap))
		index = psaps_count(loader->snapshot) - 1;
	if(index != NO_INDEX)
		add_defaults(loader, cells[DEFAULT], index);
}

static void link_backups(loader_t *loader)
{
	psap_t *psaps = SNAPSHOT_ITEMS(loader->snapshot, SECTION_PSAPS, psap_t);

	for(uint32_t i = 0; i < psaps_count(loader->snapshot); i++) {
		span_t id =
				span_of(snapshot_string(loader->snapshot, psaps[i].backup_id));
		loader->line = psaps[i].line;
		if(id.len
				&& (psaps[i].backup = psaps_find(loader->snapshot, id))
						   == NO_INDEX)
			loader_error(loader, "backup \"%s\" is not an id in this file",
					PRINTABLE(id));
	}
}

void psaps_load(loader_t *loader, span_t text)
{
	static const sheet_t sheet = {
			columns, COUNT_OF(columns), .add_row = add_row};
	const urn_t sos = {URN_SOS};

	sheet_read(loader, text, &sheet, NULL);
	if(loader->stopped)
		return;
	link_backups(loader);
	loader->line = 0;
	if(psaps_find_default(
			   loader->snapshot, rows_find_service(loader->snapshot, &sos))
			== NO_INDEX)
		loader_error(loader, "no PSAP is the default for sos; write \"sos\" in "
							 "one row's default column");
}

bool psaps_add_by_uri(
		loader_t *loader, span_t uri, span_t name, uint32_t *index)
{
	psap_t psap = {.backup = NO_INDEX};

	if((*index = psaps_find_uri(loader->snapshot, uri)) != NO_INDEX
			|| (*index = psaps_find(loader->snapshot, uri)) != NO_INDEX)
		return true;
	if(!(psap.uri = read_uri(loader, "ServiceURI", uri, true)))
		return false;
	if(is_tel(loader, psap.uri))
		return loader_error(loader,
				"ServiceURI \"%s\" needs a row in psaps.csv that gives its "
				"bgcf",
				PRINTABLE(uri));
	psap.name = read_name(loader, name);
	*index = psaps_count(loader->snapshot);
	return add_psap(loader, uri, &psap);
}
