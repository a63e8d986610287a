/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "geojson.h"

#include "decode.h"
#include "foreign.h"

#define TRUNCATED "exceededTransferLimit"

typedef struct
{
	loader_t *loader;
	span_t rest;
	unsigned line;
	geojson_feature_f *take;
	void *context;
} scanner_t;

json_t *geojson_member(json_t *object, const char *name)
{
	json_t *value = json_object_get(object, name);
	const char *key;

	if(value)
		return value;
	json_object_foreach(object, key, value) {
		if(span_is(span_trim(span_of(key)), name))
			return value;
	}
	return NULL;
}

static void advance(scanner_t *scanner, size_t bytes)
{
	scanner->line += decode_count_lines((span_t){scanner->rest.s, bytes});
	scanner->rest = span_skip(scanner->rest, bytes);
}

/* The next character that is not space or a record separator (RFC 8142), or NUL
 * at the end. */
static char peek(scanner_t *scanner)
{
	while(scanner->rest.len
			&& (char_is_space(scanner->rest.s[0])
					|| scanner->rest.s[0] == '\x1e'))
		advance(scanner, 1);
	scanner->loader->line = scanner->line;
	return (char)(scanner->rest.len ? scanner->rest.s[0] : '\0');
}

static bool skip_if(scanner_t *scanner, char c)
{
	if(peek(scanner) != c)
		return false;
	advance(scanner, 1);
	return true;
}

static bool expect(scanner_t *scanner, char c)
{
	if(skip_if(scanner, c))
		return true;
	if(!scanner->rest.len)
		return loader_error(scanner->loader,
				"invalid JSON: the file ends early; was it cut off?");
	return loader_error(scanner->loader, "invalid JSON: '%c' expected", c);
}

static json_t *read_value(scanner_t *scanner)
{
	json_error_t error;
	json_t *value;

	peek(scanner);
	value = json_loadb(scanner->rest.s, scanner->rest.len,
			JSON_DISABLE_EOF_CHECK | JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL,
			&error);
	if(value) {
		advance(scanner, (size_t)error.position);
	} else {
		scanner->loader->line += error.line > 1 ? (unsigned)error.line - 1 : 0;
		loader_error(scanner->loader, "invalid JSON: %s", error.text);
	}
	return value;
}

static bool read_features(scanner_t *scanner)
{
	if(!expect(scanner, '['))
		return false;
	while(!skip_if(scanner, ']')) {
		json_t *feature = read_value(scanner);
		if(!feature)
			return false;
		if(json_object_get(json_object_get(feature, "geometry"), "rings")) {
			json_decref(feature);
			return foreign_refuse(scanner->loader, "Esri JSON");
		}
		scanner->take(scanner->loader, feature, scanner->context);
		json_decref(feature);
		loader_progress(scanner->loader);
		if(scanner->loader->stopped
				|| (peek(scanner) != ']' && !expect(scanner, ',')))
			return false;
	}
	return true;
}

/* The datums of today's maps are within a few metres of WGS 84: NAD83 and its
 * later forms, ETRS89, and those of Australia, New Zealand, Japan, Korea,
 * China, France, Sweden and South America. */
static void check_crs(loader_t *loader, json_t *crs)
{
	static const char *const codes[] = {"CRS84", "CRS83", "4326", "4979",
			"4269", "4258", "4937", "4152", "4759", "6318", "6319", "6322",
			"6325", "6783", "4140", "4617", "8252", "4283", "7843", "7844",
			"4167", "4612", "6668", "4737", "4490", "4171", "4619", "4674"};
	span_t name = span_of(json_string_value(
			geojson_member(geojson_member(crs, "properties"), "name")));

	for(size_t i = 0; i < COUNT_OF(codes); i++)
		if(span_find(name, span_of(codes[i])))
			return;
	if(name.len)
		loader_error(loader,
				"crs \"%s\" is not WGS 84 in degrees, and may be in metres; "
				"ims-emerg-import reprojects it",
				PRINTABLE(name));
}

static bool read_member(scanner_t *scanner, json_t *object, bool *is_collection)
{
	json_t *key = read_value(scanner), *value = NULL;
	const char *name = json_string_value(key);
	bool read = false;

	if(key && !name)
		loader_error(scanner->loader, "invalid JSON: a member's name expected");
	if(name && expect(scanner, ':')) {
		if(span_is(span_of(name), "features"))
			read = *is_collection = read_features(scanner);
		else if((value = read_value(scanner)))
			read = json_object_set_new(object, name, value) == 0
				   || loader_no_memory(scanner->loader);
		if(read && span_is(span_of(name), "crs"))
			check_crs(scanner->loader, value);
	}
	json_decref(key);
	return read;
}

/* An object with no "features" is a feature itself. */
static bool read_object(scanner_t *scanner)
{
	json_t *object = json_object();
	bool is_collection = false, read = expect(scanner, '{');
	unsigned first_line = scanner->line;

	while(read && !skip_if(scanner, '}'))
		read = read_member(scanner, object, &is_collection)
			   && (peek(scanner) == '}' || expect(scanner, ','));
	if(json_is_true(geojson_member(object, TRUNCATED))
			|| json_is_true(geojson_member(
					geojson_member(object, "properties"), TRUNCATED)))
		loader_warn(scanner->loader,
				TRUNCATED " is true: the ArcGIS server left "
						  "features out; export all of them");
	if(read
			&& span_is(
					span_of(json_string_value(geojson_member(object, "type"))),
					"Topology")
			&& !is_collection) {
		read = foreign_refuse(scanner->loader, "TopoJSON");
	} else if(read && !is_collection) {
		scanner->loader->line = first_line;
		scanner->take(scanner->loader, object, scanner->context);
	}
	json_decref(object);
	return read;
}

void geojson_read(
		loader_t *loader, span_t text, geojson_feature_f *take, void *context)
{
	scanner_t scanner = {loader, text, 1, take, context};
	bool read = true;

	if(!peek(&scanner))
		loader_error(loader, "is empty; remove it if there are no areas");
	if(peek(&scanner) == '<')
		read = foreign_refuse(
				loader, span_find(text, SPAN("<kml")) ? "KML" : "XML");
	while(read && !loader->stopped && peek(&scanner))
		read = peek(&scanner) == '[' ? read_features(&scanner)
									 : read_object(&scanner);
}
