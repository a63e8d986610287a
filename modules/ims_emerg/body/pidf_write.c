/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pidf_write.h"

#include "pidf.h"

static xmlNode *add_position(xmlNode *shape, position_t position)
{
	char buffer[64];
	text_t text = TEXT_ON(buffer);

	xml_set(shape, "srsName", "urn:ogc:def:crs:EPSG::4326");
	text_add_decimal(&text, position.lat);
	text_put(&text, " ");
	text_add_decimal(&text, position.lon);
	xml_add_in(shape, NS_GML, "gml", "pos", buffer);
	return shape;
}

#define METRES "urn:ogc:def:uom:EPSG::9001"
#define DEGREES "urn:ogc:def:uom:EPSG::9102"

static void add_measure(
		xmlNode *shape, const char *name, double value, const char *unit)
{
	char buffer[64];
	text_t text = TEXT_ON(buffer);

	text_add_decimal(&text, value);
	xml_set(xml_add(shape, name, buffer), "uom", unit);
}

void pidf_add_shape(xmlNode *parent, const shape_t *shape)
{
	if(shape->radius <= 0)
		add_position(xml_add_in(parent, NS_GML, "gml", "Point", NULL),
				shape->centre);
	else
		add_measure(add_position(
							xml_add_in(parent, NS_SHAPES, "gs", "Circle", NULL),
							shape->centre),
				"radius", shape->radius, METRES);
}

static void add_sector(xmlNode *parent, const sector_t *sector)
{
	xmlNode *band = add_position(
			xml_add_in(parent, NS_SHAPES, "gs", "ArcBand", NULL), sector->mast);

	add_measure(band, "innerRadius", 0, METRES);
	add_measure(band, "outerRadius", sector->range, METRES);
	add_measure(band, "startAngle",
			fmod(sector->azimuth - sector->beam / 2 + 360, 360), DEGREES);
	add_measure(band, "openingAngle", sector->beam, DEGREES);
}

/* The schema allows two capital letters and nothing else. */
static void add_country(xmlNode *address, const char *country)
{
	char code[3] = "";

	for(size_t i = 0; strlen(country) == 2 && i < 2 && char_is_alnum(country[i])
					  && !char_is_digit(country[i]);
			i++)
		code[i] = (char)(char_lower(country[i]) - 'a' + 'A');
	if(code[1])
		xml_add(address, "country", code);
}

void pidf_add_civic(xmlNode *parent, const civic_t *civic)
{
	xmlNode *address = xml_add_in(parent, NS_CIVIC, "ca", "civicAddress", NULL);

	add_country(address, civic->field[CIVIC_COUNTRY]);
	for(int i = CIVIC_COUNTRY + 1; i < CIVIC_FIELDS; i++)
		if(civic->field[i][0])
			xml_add(address, civic_names[i], civic->field[i]);
}

static void fill(xmlNode *root, const presence_t *presence)
{
	xmlNode *tuple = xml_add(root, "tuple", NULL);
	xmlNode *geopriv = xml_add_in(
			xml_add(tuple, "status", NULL), NS_GEOPRIV, "gp", "geopriv", NULL);
	xmlNode *info = xml_add(geopriv, "location-info", NULL);
	char timestamp[XML_TIME_MAX];

	xml_set(root, "entity", presence->entity);
	xml_set(tuple, "id", "location");
	if(presence->sector)
		add_sector(info, presence->sector);
	else if(presence->location->shape.kind != SHAPE_NONE)
		pidf_add_shape(info, &presence->location->shape);
	if(presence->is_estimate)
		xml_add_in(info, "urn:ietf:params:xml:ns:geopriv:conf", "con",
				"confidence", "unknown");
	if(presence->location->has_civic)
		pidf_add_civic(info, &presence->location->civic);
	xml_add(geopriv, "usage-rules", NULL);
	if(presence->method[0])
		xml_add(geopriv, "method", presence->method);
	xml_add(tuple, "timestamp", xml_format_time(presence->time, timestamp));
}

bool pidf_write(const presence_t *presence, text_t *out)
{
	xmlNode *root = xml_new("presence", NS_PIDF);

	fill(root, presence);
	return xml_write(root, out);
}
