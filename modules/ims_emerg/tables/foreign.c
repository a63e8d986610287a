/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "foreign.h"

#include "../sip/field.h"

#define IMPORT_AREAS "ims-emerg-import areas %s --psap FIELD --into DIR"
#define IMPORT_CELLS "ims-emerg-import cells %s --into DIR"

const char *foreign_format(span_t bytes)
{
	static const struct
	{
		span_t magic;
		const char *inner, *name;
	} formats[] = {{{"SQLite format 3", 16}, "",
						   "a GeoPackage or another SQLite database"},
			{{"\0\0\x27\x0a", 4}, "", "a Shapefile"},
			{{"fgb\3", 4}, "", "a FlatGeobuf file"},
			{{"PK\3\4", 4}, "xl/", "a workbook (xlsx)"},
			{{"PK\3\4", 4}, ".gdb/", "a zipped File Geodatabase"},
			{{"PK\3\4", 4}, ".shp", "a zipped Shapefile"},
			{{"PK\3\4", 4}, ".kml", "zipped KML (KMZ)"},
			{{"PK\3\4", 4}, "", "a workbook or a ZIP archive"},
			{{"\xd0\xcf\x11\xe0", 4}, "", "a workbook (xls)"},
			{{"\x1f\x8b", 2}, "", "compressed with gzip"}};

	for(size_t i = 0; i < COUNT_OF(formats); i++)
		if(bytes.len >= formats[i].magic.len
				&& memcmp(bytes.s, formats[i].magic.s, formats[i].magic.len)
						   == 0
				&& (!*formats[i].inner
						|| span_find(bytes, span_of(formats[i].inner))))
			return formats[i].name;
	return NULL;
}

bool foreign_refuse(loader_t *loader, const char *format)
{
	if(strcmp(loader->file, table_files[TABLE_AREAS]) == 0)
		return loader_error(loader,
				"is %s, not GeoJSON; give it its own name elsewhere, and "
				"run: " IMPORT_AREAS,
				format, "FILE");
	if(strcmp(loader->file, table_files[TABLE_CELLS]) == 0)
		return loader_error(loader,
				"is %s, not CSV; give it its own name elsewhere, and "
				"run: " IMPORT_CELLS,
				format, "FILE");
	return loader_error(loader, "is %s; save it as CSV", format);
}

void foreign_warn_unread(loader_t *loader, const char *name)
{
	const char *ending = strrchr(name, '.');
	span_t rest = span_of(name), stem = span_cut(&rest, ".");
	bool is_map = ending
				  && field_has_word(SPAN("geojson geojsonl json topojson gpkg "
										 "shp gdb kml kmz gml fgb zip"),
						  ending + 1),
		 is_sheet =
				 ending
				 && field_has_word(SPAN("csv tsv xlsx xls ods gz"), ending + 1),
		 is_text = ending
				   && field_has_word(
						   SPAN("csv tsv txt json geojson"), ending + 1);

	if(!stem.len || !ending || !(is_map || is_sheet || is_text))
		return;
	for(int table = 0; table < TABLES; table++) {
		if(span_is(stem, table_names[table])
				&& (is_text
						|| (table != TABLE_AREAS && table != TABLE_CELLS))) {
			report_add(loader->report, REPORT_WARNING, name, 0,
					"is not read; the table's name is %s", table_files[table]);
			return;
		}
	}
	if(is_map || is_sheet)
		report_add(loader->report, REPORT_WARNING, name, 0,
				is_map ? "is not read; to use it, run: " IMPORT_AREAS
					   : "is not read; if it lists cells, run: " IMPORT_CELLS,
				name);
}
