/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An RPC answer that lists part of something long. The arguments are
 * offset=N, limit=N, and member=text for items whose member holds that text.
 * The items are followed by `total`, and by `next_offset` if there are more. */
#ifndef IMS_EMERG_KAM_SCRIPT_RPC_PAGE_H
#define IMS_EMERG_KAM_SCRIPT_RPC_PAGE_H

#include <jansson.h>

#include "rpc_args.h"

typedef struct
{
	rpc_t *rpc;
	void *context;
	const char *filters;
	span_t args[ARGS_MAX];
	uint64_t offset, limit, matched, shown;
	size_t bytes;
} page_t;

/* `filters` names the members that can be filtered by. False after a fault. */
bool page_open(page_t *page, rpc_t *rpc, void *context, const char *filters);

/* Takes over a flat object, or NULL. */
void page_add(page_t *page, json_t *item);
void page_close(page_t *page);

#endif
