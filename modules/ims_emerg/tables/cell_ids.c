/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cell_ids.h"

#include "values.h"

enum
{
	AREA,
	TAC,
	LAC,
	CELL,
	ECI,
	NCI,
	CID,
	LOCAL,
	ENODEB,
	GNODEB,
	GNODEB_BITS,
	RNC,
	NONE = -1
};

_Static_assert(RNC + 1 == CELL_ID_COLUMN_COUNT, "a name for each column");

static bool is_area(int column)
{
	return column <= LAC;
}

static bool holds_number(const span_t *cells, int column, uint64_t *value)
{
	return cells[column].len && value_is_integer(cells[column], value)
		   && *value <= (is_area(column) ? CELL_MAX_AREA : CELL_MAX_ID);
}

/* Format 1 reads only the first of a kind that the file has. */
static void judge(loader_t *loader, int column)
{
	sheet_judge(loader, column);
	for(int before = is_area(column) ? AREA : CELL; before < column; before++)
		if(loader->headings[before].rank && !loader->headings[before].is_late)
			loader->is_lenient = true;
}

/* The first of the columns that holds a number. Beside it, another may hold a
 * name or "n/a". NONE if all are empty, or with `is_bad` after a message. */
static int choose(loader_t *loader, const span_t *cells, const int *columns,
		uint64_t *value, bool *is_bad)
{
	uint64_t number;

	for(const int *column = columns; *column != NONE; column++) {
		if(holds_number(cells, *column, &number)) {
			*value = number;
			return *column;
		}
	}
	for(const int *column = columns; *column != NONE && !*is_bad; column++) {
		if(!cells[*column].len)
			continue;
		judge(loader, *column);
		value_integer(loader, loader->headings[*column].text, cells[*column],
				is_area(*column) ? CELL_MAX_AREA : CELL_MAX_ID, &number);
		*is_bad = true;
	}
	return NONE;
}

/* The bits of a cell's id that are left to a cell of the row's node, with that
 * node; 0 if it names none. */
static unsigned find_node(
		loader_t *loader, const span_t *cells, radio_t radio, uint64_t *node)
{
	uint64_t bits;

	if((radio == RADIO_LTE || radio == RADIO_ANY)
			&& holds_number(cells, ENODEB, node) && *node < 1 << 20)
		return 8;
	if((radio == RADIO_UMTS || radio == RADIO_ANY)
			&& holds_number(cells, RNC, node) && *node < 1 << 12)
		return 16;
	if(radio != RADIO_NR && radio != RADIO_ANY)
		return 0;
	if(holds_number(cells, GNODEB, node)
			&& holds_number(cells, GNODEB_BITS, &bits) && bits >= 22
			&& bits <= 32 && *node < 1ULL << bits)
		return 36 - (unsigned)bits;
	if(cells[GNODEB].len || (radio == RADIO_NR && cells[ENODEB].len))
		loader_warn(loader,
				"\"%s\" is ignored: give the whole nci, or a gnodeb with "
				"gnodeb_bits from 22 to 32",
				loader->headings[cells[GNODEB].len ? GNODEB : ENODEB].text);
	return 0;
}

static void join_node(
		loader_t *loader, const span_t *cells, radio_t radio, uint64_t *cell)
{
	uint64_t node = 0, local = *cell;
	unsigned bits = find_node(loader, cells, radio, &node);

	if(*cell == CELL_ANY_ID && !holds_number(cells, LOCAL, &local))
		local = CELL_ANY_ID;
	if(bits && local < 1ULL << bits)
		*cell = node << bits | local;
	for(int column = LOCAL; *cell == CELL_ANY_ID && column <= RNC; column++)
		if(cells[column].len && column != GNODEB_BITS)
			loader_warn(loader,
					"\"%s\" alone names no cell, so the row is for its whole "
					"area",
					loader->headings[column].text);
}

size_t cell_ids_read(loader_t *loader, const span_t *cells, radio_t radio,
		cell_place_t places[2])
{
	static const int by_tac[] = {AREA, TAC, LAC, NONE},
					 by_lac[] = {AREA, LAC, TAC, NONE},
					 lte[] = {ECI, CELL, CID, NCI, NONE},
					 nr[] = {NCI, CELL, CID, ECI, NONE},
					 any[] = {ECI, NCI, CELL, CID, NONE},
					 older[] = {CELL, CID, ECI, NCI, NONE};
	bool is_older = radio == RADIO_GSM || radio == RADIO_UMTS, is_bad = false;
	int area, cell;

	places[0] = (cell_place_t){CELL_ANY_AREA, CELL_ANY_ID};
	area = choose(loader, cells, is_older ? by_lac : by_tac, &places[0].area,
			&is_bad);
	cell = choose(loader, cells,
			is_older			 ? older
			: radio == RADIO_LTE ? lte
			: radio == RADIO_NR	 ? nr
								 : any,
			&places[0].cell, &is_bad);
	loader->is_lenient = false;
	if(is_bad)
		return 0;
	if(cell != ECI && cell != NCI)
		join_node(loader, cells, radio, &places[0].cell);
	places[1] = places[0];
	if(radio == RADIO_ANY && cell == ECI
			&& holds_number(cells, NCI, &places[1].cell))
		return places[1].cell != places[0].cell && places[1].cell ? 2 : 1;
	if(radio == RADIO_ANY && area == TAC && cell != ECI && cell != NCI
			&& holds_number(cells, LAC, &places[1].area))
		return places[1].area != places[0].area && places[1].area ? 2 : 1;
	return 1;
}

bool cell_ids_are_wide(const span_t *cells)
{
	return !(cells[AREA].len || cells[TAC].len || cells[LAC].len)
		   || !(cells[CELL].len || cells[ECI].len || cells[NCI].len
				   || cells[CID].len || cells[LOCAL].len);
}
