/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "target.h"

#include "psaps.h"
#include "values.h"

bool target_read_psap(loader_t *loader, span_t cell, uint32_t *psap)
{
	if(!cell.len)
		return loader_error(loader, "psap is empty");
	if(!value_identifier(loader, "psap", &cell))
		return false;
	*psap = psaps_find(loader->snapshot, cell);
	return *psap != NO_INDEX
		   || loader_error(loader, "psap \"%s\" is not an id in psaps.csv",
				   PRINTABLE(cell));
}

bool target_read(
		loader_t *loader, span_t psap, span_t lat, span_t lon, target_t *target)
{
	*target = (target_t){NO_INDEX, loader->line, NO_POINT};
	if(!value_position(loader, lat, lon, &target->position))
		return false;
	if(psap.len)
		return target_read_psap(loader, psap, &target->value);
	return point_is_set(target->position)
		   || loader_error(loader, "the row has neither a psap nor a position");
}
