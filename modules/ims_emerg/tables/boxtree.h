/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A packed tree of bounding boxes with no pointers: the leaves, then each
 * level above them, up to one root. It indexes both the polygons of a snapshot
 * and the edges of each ring. */
#ifndef IMS_EMERG_TABLES_BOXTREE_H
#define IMS_EMERG_TABLES_BOXTREE_H

#include "point.h"

#define BOXTREE_FANOUT_BITS 3
#define BOXTREE_FANOUT (1U << BOXTREE_FANOUT_BITS)
#define BOXTREE_MAX_LEVELS 12

typedef struct
{
	int32_t west, south, east, north;
} box_t;

#define BOX_EMPTY ((box_t){INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN})

typedef struct
{
	const box_t *level[BOXTREE_MAX_LEVELS];
	uint32_t width[BOXTREE_MAX_LEVELS];
	unsigned top;
} boxtree_t;

static inline box_t box_of(point_t p)
{
	return (box_t){p.x, p.y, p.x, p.y};
}

static inline bool box_meets(const box_t *a, const box_t *b)
{
	return (a->west <= b->east) & (b->west <= a->east) & (a->south <= b->north)
		   & (b->south <= a->north);
}

void box_include(box_t *box, box_t other);

/* Finds the levels of a tree that has at least one leaf. */
static inline void boxtree_open(
		boxtree_t *tree, const box_t *boxes, uint32_t leaves)
{
	for(tree->top = 0;; tree->top++) {
		tree->level[tree->top] = boxes;
		tree->width[tree->top] = leaves;
		if(leaves <= 1)
			return;
		boxes += leaves;
		leaves = (leaves + BOXTREE_FANOUT - 1) / BOXTREE_FANOUT;
	}
}

/* One past the last child of a node; the first is at `node` times the fan-out.
 */
static inline uint32_t boxtree_children_end(
		const boxtree_t *tree, unsigned level, uint32_t node)
{
	uint32_t end = (node + 1) * BOXTREE_FANOUT;

	return end < tree->width[level - 1] ? end : tree->width[level - 1];
}

/* How many boxes a tree with that many leaves has. */
size_t boxtree_size(size_t leaves);

/* Fills in the levels above the leaves. */
void boxtree_build(box_t *boxes, size_t leaves);

/* Calls `visit` with the number of each leaf that meets the window. */
typedef void boxtree_visit_f(uint32_t leaf, void *context);
void boxtree_search(const box_t *boxes, uint32_t leaves, box_t window,
		boxtree_visit_f *visit, void *context);

#endif
