/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "boxtree.h"

void box_include(box_t *box, box_t other)
{
	if(other.west < box->west)
		box->west = other.west;
	if(other.south < box->south)
		box->south = other.south;
	if(other.east > box->east)
		box->east = other.east;
	if(other.north > box->north)
		box->north = other.north;
}

static size_t parents_of(size_t width)
{
	return (width + BOXTREE_FANOUT - 1) / BOXTREE_FANOUT;
}

size_t boxtree_size(size_t leaves)
{
	return leaves + (leaves > 1 ? boxtree_size(parents_of(leaves)) : 0);
}

void boxtree_build(box_t *boxes, size_t leaves)
{
	for(size_t width = leaves; width > 1;
			boxes += width, width = parents_of(width)) {
		for(size_t i = 0; i < width; i++) {
			box_t *parent = &boxes[width + i / BOXTREE_FANOUT];
			if(i % BOXTREE_FANOUT == 0)
				*parent = BOX_EMPTY;
			box_include(parent, boxes[i]);
		}
	}
}

void boxtree_search(const box_t *boxes, uint32_t leaves, box_t window,
		boxtree_visit_f *visit, void *context)
{
	struct
	{
		uint32_t level, node;
	} stack[BOXTREE_MAX_LEVELS * BOXTREE_FANOUT];
	size_t depth = 0;
	boxtree_t tree;

	if(!leaves)
		return;
	boxtree_open(&tree, boxes, leaves);
	stack[0].level = tree.top;
	stack[0].node = 0;
	depth += box_meets(tree.level[tree.top], &window);
	while(depth--) {
		uint32_t level = stack[depth].level, node = stack[depth].node, end;
		if(level == 0) {
			visit(node, context);
			continue;
		}
		end = boxtree_children_end(&tree, level, node);
		/* Pushed without a branch, which would be mispredicted half the time.
		 */
		for(uint32_t child = node * BOXTREE_FANOUT; child < end; child++) {
			stack[depth].level = level - 1;
			stack[depth].node = child;
			depth += box_meets(&tree.level[level - 1][child], &window);
		}
	}
}
