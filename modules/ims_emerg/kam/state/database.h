/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A copy of the store in a database, so that it outlives a crash; htable writes
 * its own tables only at a clean stop. One process does the writing, so no call
 * waits for the database or fails with it. */
#ifndef IMS_EMERG_KAM_STATE_DATABASE_H
#define IMS_EMERG_KAM_STATE_DATABASE_H

#include "store.h"

bool database_init(void);

/* Fills the store. It runs once all modules are set up, before any fork. */
void database_restore(void);

bool database_fork(void);

/* From mod_destroy, when every other process is gone: writes what ours had not.
 */
void database_destroy(void);

#endif
