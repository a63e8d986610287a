/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "htable_cells.h"

#include <dlfcn.h>

#include "core/sr_module.h"
#include "modules/htable/ht_api.h"

static struct
{
	__typeof__(ht_get_table) *get_table;
	__typeof__(ht_cell_exists) *cell_exists;
	__typeof__(ht_slot_lock) *lock, *unlock;
} api;

bool htable_bind_cells(void)
{
	struct sr_module *htable = find_module_by_name("htable");

	if(!htable)
		return true;
	api.get_table = dlsym(htable->handle, "ht_get_table");
	api.cell_exists = dlsym(htable->handle, "ht_cell_exists");
	api.lock = dlsym(htable->handle, "ht_slot_lock");
	api.unlock = dlsym(htable->handle, "ht_slot_unlock");
	return api.get_table && api.cell_exists && api.lock && api.unlock;
}

static ht_t *find(str *table)
{
	return api.get_table ? api.get_table(table) : NULL;
}

bool htable_has_table(str *table)
{
	return find(table) != NULL;
}

bool htable_has_cell(str *table, str *name)
{
	ht_t *found = find(table);

	return found && api.cell_exists(found, name) > 0;
}

void htable_move_expiries(str *table, long seconds)
{
	ht_t *found = find(table);

	if(!found || !found->entries || !found->htexpire)
		return;
	for(int slot = 0; slot < (int)found->htsize; slot++) {
		api.lock(found, slot);
		for(ht_cell_t *cell = found->entries[slot].first; cell;
				cell = cell->next)
			if(cell->expire)
				cell->expire += seconds;
		api.unlock(found, slot);
	}
}
