/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Our one table, through any of Kamailio's SQL database modules. Each process
 * has at most one connection. */
#ifndef IMS_EMERG_KAM_STATE_SQL_H
#define IMS_EMERG_KAM_STATE_SQL_H

#include <time.h>

#include "../../sip/text.h"

#define SQL_TABLE "ims_emerg"

typedef struct
{
	span_t store, key, record;
	time_t expires; /* 0 for never */
} sql_row_t;

/* From mod_init: finds the module that the URL's scheme names. */
bool sql_bind(const char *url);

/* Does nothing if it is open. Closing undoes an open transaction. */
bool sql_open(void);
void sql_close(void);

bool sql_begin(void);
bool sql_commit(void);

bool sql_each(void (*visit)(const sql_row_t *row));
bool sql_insert(const sql_row_t *row);

/* By its store and key. */
bool sql_remove(const sql_row_t *row);
bool sql_remove_all(void);
bool sql_remove_expired(time_t now);

#endif
