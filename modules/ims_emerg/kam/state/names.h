/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The addresses of host names, which a process of ours resolves. Nothing here
 * waits for DNS. */
#ifndef IMS_EMERG_KAM_STATE_NAMES_H
#define IMS_EMERG_KAM_STATE_NAMES_H

#include "../message/flow.h"
#include "../runtime/process.h"

#define NAME_ADDRESSES 16
#define NAME_HOST_MAX 256

typedef struct
{
	flow_t address[NAME_ADDRESSES]; /* the best first */
	size_t count;
	bool is_pending; /* there is none yet, and it is worth waiting for */
	bool has_none;	 /* it is kept, and could not be resolved */
} addresses_t;

/* The host of an HTTP URL, as a destination. */
static inline destination_t names_web_host(span_t host)
{
	return (destination_t){host, 80, PROTO_OTHER};
}

/* `resolver` is woken when a name is asked for. */
bool names_init(process_t *resolver);

/* What is known. An address stands for itself. */
void names_peek(const destination_t *name, addresses_t *found);

/* The same, but a name that is new or out of date is resolved. One with no
 * address is pending for `lookup_timeout`. */
void names_get(const destination_t *name, addresses_t *found);

/* A server has just given this name, so a call may wait for it anew. */
void names_ask(const destination_t *name);

/* The rest is for the resolver's process. A name that is kept is resolved again
 * and again, until a sweep finds that it was not kept since the last one. */
void names_keep(const destination_t *name);
void names_sweep(void);

/* Offers each name that is due, with the table locked. One that `start` accepts
 * must be answered. It is urgent if a call may be waiting. */
void names_take_due(bool (*start)(const destination_t *name, bool is_urgent));

typedef enum
{
	NAME_SAME,
	NAME_MOVED,
	NAME_FAILS /* and did not before */
} name_news_t;

/* Unless DNS has answered every question for certain, the last good addresses
 * stay. */
name_news_t names_answer(const destination_t *name, const addresses_t *found,
		bool is_certain, int ttl);

/* False only if each name that was kept at the last sweep has an address. */
bool names_have_unresolved(void);

#endif
