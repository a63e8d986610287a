/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Places where a service's areas overlap, or leave a gap. Each is found in
 * pieces, tile by tile. */
#ifndef IMS_EMERG_CHECK_FLAWS_H
#define IMS_EMERG_CHECK_FLAWS_H

#include "overlay.h"
#include "tiles.h"

typedef struct
{
	GEOSGeometry *geometry;		   /* NULL if it is of no flaw */
	const area_t *earlier, *later; /* of an overlap */
	measure_t measure;
	uint32_t first; /* the piece that stands for its whole flaw */
} piece_t;

typedef struct
{
	const area_t *earlier, *later; /* NULL for a gap */
	measure_t measure;
	box_t box;
	position_t at; /* within its largest piece */
	double largest;
} flaw_t;

typedef struct
{
	GEOSContextHandle_t geos;
	section_t pieces, flaws; /* the largest flaw first */
	box_t unchecked; /* BOX_EMPTY unless some tiles could not be looked at */
	bool has_failed, is_capped;
} flaws_t;

static inline flaws_t flaws_new(GEOSContextHandle_t geos)
{
	return (flaws_t){.geos = geos, .unchecked = BOX_EMPTY};
}

/* Takes the geometry over. Gives the piece, which is a flaw of its own so far,
 * or NULL with no memory. */
piece_t *flaws_add_piece(flaws_t *flaws, GEOSGeometry *geometry);

void flaws_drop_piece(flaws_t *flaws, piece_t *piece);

/* Makes the flaws of the pieces. */
void flaws_assemble(flaws_t *flaws);

/* Too thin to hold a caller whose position is known to some metres. */
bool flaw_is_sliver(const flaw_t *flaw);

void flaws_clear(flaws_t *flaws);

#endif
