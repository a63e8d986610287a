/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "user_location.h"

/* Offsets are from the type's octet. The network is that of the cell, which in
 * a shared radio network need not be the tracking area's. */
static const struct layout
{
	uint8_t type;
	radio_t radio;
	size_t network, area_bytes, cell, cell_bits;
} layouts[] = {
		{0, RADIO_GSM, 1, 2, 6, 16},
		{1, RADIO_UMTS, 1, 2, 6, 16},
		{130, RADIO_LTE, 6, 2, 9, 28},
		{137, RADIO_NR, 7, 3, 10, 36},
};

#define AREA_OFFSET 4
#define FILLER 0xf

static uint64_t read_number(const uint8_t *bytes, size_t count)
{
	uint64_t number = 0;

	while(count--)
		number = number << 8 | *bytes++;
	return number;
}

static uint16_t decimal(unsigned hundreds, unsigned tens, unsigned ones)
{
	return (uint16_t)(100 * hundreds + 10 * tens + ones);
}

static bool read_network(const uint8_t *bytes, user_location_t *location)
{
	cell_id_t *cell = &location->cell;
	unsigned digit[6];
	bool is_short;

	for(size_t i = 0; i < COUNT_OF(digit); i++) {
		digit[i] = bytes[i / 2] >> 4 * (i % 2) & 0xf;
		if(digit[i] > 9 && (i != 3 || digit[i] != FILLER))
			return false;
	}
	is_short = digit[3] == FILLER;
	cell->mcc = decimal(digit[0], digit[1], digit[2]);
	cell->mnc_digits = is_short ? 2 : 3;
	cell->mnc = is_short ? decimal(0, digit[4], digit[5])
						 : decimal(digit[4], digit[5], digit[3]);
	location->other_mnc = is_short || cell->radio != RADIO_NR
								  ? cell->mnc
								  : decimal(digit[3], digit[4], digit[5]);
	return cell->mcc != 0;
}

bool user_location_parse(span_t bytes, user_location_t *location)
{
	const uint8_t *octets = (const uint8_t *)bytes.s;

	for(size_t i = 0; i < COUNT_OF(layouts); i++) {
		const struct layout *layout = &layouts[i];
		size_t cell_bytes = (layout->cell_bits + 7) / 8;

		if(bytes.len < layout->cell + cell_bytes || octets[0] != layout->type)
			continue;
		location->cell = (cell_id_t){.radio = layout->radio,
				.is_service_area = layout->radio == RADIO_UMTS,
				.area = (uint32_t)read_number(
						octets + AREA_OFFSET, layout->area_bytes),
				.cell = read_number(octets + layout->cell, cell_bytes)
						& ((1ULL << layout->cell_bits) - 1)};
		return read_network(octets + layout->network, location);
	}
	return false;
}

bool user_location_is_other_kind(span_t bytes)
{
	uint8_t type = bytes.len ? (uint8_t)bytes.s[0] : 0;

	for(size_t i = 0; i < COUNT_OF(layouts); i++)
		if(layouts[i].type == type)
			return false;
	return type == 2 || (type >= 128 && type <= 139);
}
