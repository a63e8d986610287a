/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_explain.h"

#include "../base/params.h"
#include "../routing/psap_choice.h"
#include "../state/live_tables.h"
#include "rpc_args.h"

#define KEYS "uri pani lat lon radius country a1 a2 a3 pc"
enum
{
	URI,
	PANI,
	LAT,
	LON,
	RADIUS,
	COUNTRY,
	A1,
	A2,
	A3,
	PC
};

static bool read_location(
		rpc_t *rpc, void *context, const span_t *args, location_t *location)
{
	static const civic_field_t fields[] = {
			CIVIC_COUNTRY, CIVIC_A1, CIVIC_A2, CIVIC_A3, CIVIC_PC};
	shape_t *shape = &location->shape;

	for(size_t i = 0; i < COUNT_OF(fields); i++) {
		text_printable(args[COUNTRY + i], location->civic.field[fields[i]],
				CIVIC_TEXT_MAX);
		location->has_civic = location->has_civic || args[COUNTRY + i].len;
	}
	if(!args[LAT].len && !args[LON].len && !args[RADIUS].len)
		return true;
	shape->kind = SHAPE_CIRCLE;
	if(!span_to_double(args[LAT], &shape->centre.lat)
			|| !span_to_double(args[LON], &shape->centre.lon)
			|| !position_is_valid(shape->centre))
		return args_fault(rpc, context,
				"a position needs lat from -90 to 90 and lon from -180 to 180, "
				"in decimal degrees");
	return !args[RADIUS].len
		   || (span_to_double(args[RADIUS], &shape->radius)
				   && shape->radius >= 0)
		   || args_fault(rpc, context, "radius must be a number of metres");
}

static origin_t get_origin(void *access)
{
	return (origin_t){.access = access};
}

static void add_choice(rpc_t *rpc, void *result, const snapshot_t *tables,
		const choice_t *choice)
{
	const psap_t *psap = psaps_at(tables, choice->psap[0]);
	void *fallbacks;

	if(rpc->struct_add(result, "sssss[", "psap",
			   snapshot_string(tables, psap->id), "name",
			   snapshot_string(tables, psap->name), "uri",
			   snapshot_string(tables, psap->uri), "source",
			   source_names[choice->source], "row", choice->row, "fallbacks",
			   &fallbacks)
			< 0)
		return;
	for(size_t i = 1; i < choice->count; i++)
		rpc->array_add(fallbacks, "s", psaps_id(tables, choice->psap[i]));
}

/* "112" alone is taken as dialled. */
static span_t as_uri(span_t given, text_t *buffer)
{
	if(!given.len)
		return SPAN(URN_SOS);
	text_printf(buffer, span_find(given, SPAN(":")) ? "%.*s" : "tel:%.*s",
			SPAN_FMT(given));
	return text_span(buffer);
}

void explain_rpc(rpc_t *rpc, void *context)
{
	span_t args[ARGS_MAX];
	char buffer[1024];
	text_t uri = TEXT_ON(buffer);
	location_t location = {0};
	access_t access = {0};
	emergency_t call;
	choice_t choice;
	void *result;
	live_tables_t live;

	if(!args_read(rpc, context, KEYS, args)
			|| !read_location(rpc, context, args, &location)
			|| rpc->add(context, "{", &result) < 0)
		return;
	pani_parse(args[PANI], true, &access);
	live = live_acquire();
	if(detect_emergency(live.tables, as_uri(args[URI], &uri), &params.home,
			   get_origin, &access, &call)) {
		rpc->struct_add(result, "dsd", "emergency", 1, "service", call.urn.text,
				"roaming",
				detect_roaming(&params.home, &(origin_t){.access = &access}));
		if(choice_for_question(live.tables,
				   &(question_t){&call.urn, &location, &access,
						   params.precise_radius},
				   &choice))
			add_choice(rpc, result, live.tables, &choice);
	} else {
		rpc->struct_add(result, "d", "emergency", 0);
	}
	live_release(live);
}
