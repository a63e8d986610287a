/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text on its way from any process to one that writes it out. Adding never
 * waits for that writing. The queue lies outside Kamailio's shared memory, and
 * takes memory only as it fills. */
#ifndef IMS_EMERG_KAM_RUNTIME_LINE_QUEUE_H
#define IMS_EMERG_KAM_RUNTIME_LINE_QUEUE_H

#include "../../sip/span.h"
#include "process.h"

typedef struct
{
	process_t process;
	void (*write)(span_t text);
	/* Milliseconds for which text gathers after each write. */
	int pause;
	struct line_halves *halves; /* NULL until line_queue_init() */
} line_queue_t;

/* From mod_init. */
bool line_queue_init(line_queue_t *queue);

/* False if there is no room. A signal handler may call it. */
bool line_queue_add(line_queue_t *queue, span_t text);

/* The work of the queue's process. It never returns. */
void line_queue_serve(line_queue_t *queue);

/* From mod_destroy: writes what is left. */
void line_queue_flush(line_queue_t *queue);

#endif
