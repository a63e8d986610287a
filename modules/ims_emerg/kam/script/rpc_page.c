/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_page.h"

#include "../state/store.h"

#define DEFAULT_LIMIT 100
/* These keep an item within the ctl module's default of 8 kB. A Call-ID must be
 * whole, to release a call by. */
#define MAX_TEXT 1024
#define MAX_OTHER_TEXT 512

enum
{
	OFFSET,
	LIMIT,
	FILTERS
};

bool page_open(page_t *page, rpc_t *rpc, void *context, const char *filters)
{
	char keys[256];
	text_t text = TEXT_ON(keys);

	*page = (page_t){.rpc = rpc,
			.context = context,
			.filters = filters,
			.limit = DEFAULT_LIMIT};
	text_printf(&text, "offset limit %s", filters);
	if(!args_read(rpc, context, keys, page->args))
		return false;
	return ((!page->args[OFFSET].len
					|| span_to_uint(page->args[OFFSET], 10, &page->offset))
				   && (!page->args[LIMIT].len
						   || span_to_uint(
								   page->args[LIMIT], 10, &page->limit)))
		   || args_fault(
				   rpc, context, "offset and limit must be whole numbers");
}

static const char *as_text(const json_t *value, char *buffer, size_t size)
{
	text_t text = text_on(buffer, size);

	if(json_is_integer(value))
		text_printf(&text, "%lld", json_integer_value(value));
	else if(json_is_real(value))
		text_add_decimal(&text, json_real_value(value));
	else
		text_add_printable(&text, span_of(json_string_value(value)));
	return buffer;
}

static bool matches(const page_t *page, const json_t *item)
{
	span_t filters = span_of(page->filters), name;
	char member[32], buffer[MAX_TEXT];

	for(size_t i = FILTERS; span_next_word(&filters, " ", &name); i++)
		if(page->args[i].len && span_copy(name, member, sizeof(member))
				&& !span_find(span_of(as_text(json_object_get(item, member),
									  buffer, sizeof(buffer))),
						page->args[i]))
			return false;
	return true;
}

static void show(page_t *page, json_t *item)
{
	char buffer[MAX_TEXT];
	const char *name;
	json_t *value;
	void *result;

	if(page->rpc->add(page->context, "{", &result) < 0)
		return;
	page->shown++;
	json_object_foreach(item, name, value) {
		as_text(value, buffer,
				strcmp(name, "call_id") == 0 ? MAX_TEXT : MAX_OTHER_TEXT);
		page->bytes += strlen(name) + strlen(buffer) + 8;
		if(json_is_integer(value))
			page->rpc->struct_add(
					result, "d", name, (int)json_integer_value(value));
		else if(!json_is_null(value))
			page->rpc->struct_add(result, "s", name, buffer);
	}
}

void page_add(page_t *page, json_t *item)
{
	if(item && matches(page, item) && page->matched++ >= page->offset
			&& page->shown < page->limit && page->bytes < ARGS_MAX_ANSWER)
		show(page, item);
	json_decref(item);
}

void page_close(page_t *page)
{
	void *result;

	if(page->rpc->add(page->context, "{", &result) < 0)
		return;
	page->rpc->struct_add(result, "d", "total", (int)page->matched);
	if(page->offset + page->shown < page->matched)
		page->rpc->struct_add(
				result, "d", "next_offset", (int)(page->offset + page->shown));
}
