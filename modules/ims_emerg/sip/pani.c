/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pani.h"

#include "field.h"

/* Only the access type and the length tell a 2-digit MNC from a 3-digit one. */
static const struct cell_layout
{
	const char *type, *param;
	radio_t radio;
	unsigned area, cell, network_id;
	bool is_service_area;
} layouts[] = {
		{"3GPP-GERAN", "cgi-3gpp", RADIO_GSM, 4, 4, 0, false},
		{"3GPP-UTRAN", "utran-cell-id-3gpp", RADIO_UMTS, 4, 7, 0, false},
		{"3GPP-UTRAN", "utran-sai-3gpp", RADIO_UMTS, 4, 4, 0, true},
		{"3GPP-E-UTRAN", "utran-cell-id-3gpp", RADIO_LTE, 4, 7, 0, false},
		{"3GPP-E-UTRAN", "utran-cell-id-3gpp", RADIO_LTE, 6, 7, 0, false},
		{"3GPP-NR", "utran-cell-id-3gpp", RADIO_NR, 6, 9, 0, false},
		{"3GPP-NR", "utran-cell-id-3gpp", RADIO_NR, 6, 9, 11, false},
};

static bool take_number(
		span_t *digits, size_t count, unsigned base, uint64_t *value)
{
	span_t head = {digits->s, count};

	*digits = span_skip(*digits, count);
	return span_to_uint(head, base, value);
}

static bool read_layout(
		span_t digits, const struct cell_layout *layout, cell_id_t *id)
{
	size_t fixed = 3 + layout->area + layout->cell + layout->network_id;
	size_t mnc_digits = digits.len - fixed;
	uint64_t mcc, mnc, area, cell;

	if((digits.len != fixed + 2 && digits.len != fixed + 3)
			|| !take_number(&digits, 3, 10, &mcc)
			|| !take_number(&digits, mnc_digits, 10, &mnc)
			|| !take_number(&digits, layout->area, 16, &area)
			|| !take_number(&digits, layout->cell, 16, &cell))
		return false;
	/* A phone with no cell fills the field with zeros, which is no network. */
	if(mcc == 0)
		return false;
	*id = (cell_id_t){layout->radio, (uint16_t)mcc, (uint16_t)mnc,
			(uint8_t)mnc_digits, (uint32_t)area, cell, layout->is_service_area};
	return true;
}

static bool lies_in(const cell_id_t *cell, const cell_id_t *area)
{
	return area->is_service_area && !cell->is_service_area
		   && cell->radio == area->radio && cell->mcc == area->mcc
		   && cell->mnc == area->mnc && cell->area == area->area;
}

/* A service area vouches for the phone's cell in its location area, which says
 * more. */
static void take_cell(const cell_id_t *cell, pani_rank_t rank, access_t *access)
{
	bool is_served = access->cell_rank > PANI_LAST_CELL;

	if(rank > access->cell_rank
					? !(is_served && lies_in(&access->cell, cell))
					: rank > PANI_LAST_CELL && lies_in(cell, &access->cell))
		access->cell = *cell;
	if(rank > access->cell_rank)
		access->cell_rank = rank;
}

static void read_cell(span_t entry, pani_rank_t rank, access_t *access)
{
	cell_id_t cell;
	span_t digits;

	for(size_t i = 0; i < COUNT_OF(layouts); i++) {
		if(span_starts(entry, layouts[i].type)
				&& field_param(entry, layouts[i].param, &digits)
				&& read_layout(span_trim(digits), &layouts[i], &cell)) {
			take_cell(&cell, rank, access);
			return;
		}
	}
}

/* The network may know only the class, "3GPP-NR", of the phone's "3GPP-NR-TDD".
 */
static void read_type(span_t entry, pani_rank_t rank, access_t *access)
{
	char type[sizeof(access->type)];

	text_printable(field_head(entry), type, sizeof(type));
	if(rank > access->type_rank
					? !span_starts(span_of(access->type), type)
					: rank < access->type_rank
							  && span_starts(span_of(type), access->type))
		memcpy(access->type, type, sizeof(type));
	if(rank > access->type_rank)
		access->type_rank = rank;
}

static void read_id(span_t entry, pani_rank_t rank, access_t *access)
{
	static const char *const params[] = {
			"i-wlan-node-id", "dsl-location", "eth-location", "fiber-location"};
	char normal[ACCESS_ID_MAX];
	span_t id;

	for(size_t i = 0; i < COUNT_OF(params) && rank > access->id_rank; i++) {
		if(field_param(entry, params[i], &id)
				&& pani_normalise_id(id, normal)) {
			memcpy(access->id, normal, strlen(normal) + 1);
			access->id_rank = rank;
		}
	}
}

void pani_parse(span_t value, bool trust_network, access_t *access)
{
	span_t entry, country;

	while(field_next(&value, ',', &entry)) {
		pani_rank_t rank = field_param(entry, "network-provided", NULL)
								   ? PANI_FROM_NETWORK
								   : PANI_FROM_PHONE;
		if(rank == PANI_FROM_NETWORK && !trust_network)
			continue;
		read_type(entry, rank, access);
		read_cell(entry, rank, access);
		read_id(entry, rank, access);
		if(!access->country[0] && field_param(entry, "country", &country)
				&& country.len == 2)
			text_printable(country, access->country, sizeof(access->country));
	}
}

void pani_parse_last_cell(span_t value, access_t *access)
{
	span_t entry;

	while(field_next(&value, ',', &entry))
		read_cell(entry, PANI_LAST_CELL, access);
}

/* Twelve hex digits with any separators, or six groups that lost their leading
 * zeros. */
static bool read_mac(span_t id, uint64_t *mac)
{
	uint64_t joined = 0, octets = 0, value;
	size_t digits = 0, groups = 0, longest = 0;
	span_t group;

	while(span_next_word(&id, ":-. ", &group)) {
		if(group.len > 12 || !span_to_uint(group, 16, &value))
			return false;
		joined = joined << 4 * group.len | value;
		octets = octets << 8 | value;
		digits += group.len;
		longest = group.len > longest ? group.len : longest;
		groups++;
	}
	*mac = digits == 12 ? joined : octets;
	return digits == 12 || (groups == 6 && longest <= 2);
}

bool pani_normalise_id(span_t id, char normal[ACCESS_ID_MAX])
{
	text_t text = text_on(normal, ACCESS_ID_MAX);
	uint64_t mac;

	id = span_trim(id);
	if(read_mac(id, &mac)) {
		text_printf(&text, "%012llx", (unsigned long long)mac);
		return mac != 0;
	}
	text_add_printable(&text, id);
	for(size_t i = 0; i < text.len; i++)
		normal[i] = char_lower(normal[i]);
	return text.len && !text.overflow;
}

void pani_copy_phone_entries(text_t *out, span_t value)
{
	span_t entry;

	while(field_next(&value, ',', &entry)) {
		/* Any mention counts: a later hop may split quotes and brackets in
		 * another way. */
		if(span_holds(entry, "network-provided"))
			continue;
		text_put(out, out->len ? ", " : "");
		text_add(out, entry);
	}
}

bool pani_type_is_listed(const access_t *access, span_t types)
{
	char listed[sizeof(access->type)];
	span_t word;

	while(span_next_word(&types, ",; ", &word))
		if(span_copy(word, listed, sizeof(listed))
				&& span_starts(span_of(access->type), listed))
			return true;
	return false;
}

void pani_write_network_entry(text_t *out, const cell_id_t *cell)
{
	for(size_t i = 0; i < COUNT_OF(layouts); i++) {
		const struct cell_layout *layout = &layouts[i];

		if(layout->radio != cell->radio
				|| layout->is_service_area != cell->is_service_area)
			continue;
		text_printf(out, "%s;%s=%03u%0*u%0*X%0*llX;network-provided",
				layout->type, layout->param, cell->mcc, cell->mnc_digits,
				cell->mnc, (int)layout->area, cell->area, (int)layout->cell,
				(unsigned long long)cell->cell);
		return;
	}
}
