/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "shared_map.h"

#include "core/locking.h"
#include "core/mem/shm_mem.h"

#define BUCKETS 16384

/* One allocation holds a node, then its value, then its key. */
typedef struct node
{
	struct node *older, *newer, *in_bucket, **link_to_it;
	span_t key;
} node_t;

struct shared_map
{
	gen_lock_t lock;
	size_t value_size, count;
	node_t *oldest, *newest, *bucket[BUCKETS];
};

static node_t *node_of(const void *value)
{
	return (node_t *)value - 1;
}

static void *value_of(node_t *node)
{
	return node ? node + 1 : NULL;
}

static size_t bucket_of(span_t key)
{
	return span_hash(key, 0) % BUCKETS;
}

shared_map_t *map_new(size_t value_size)
{
	shared_map_t *map = shm_mallocxz(sizeof(*map));

	if(!map || !lock_init(&map->lock))
		return NULL;
	map->value_size = value_size;
	return map;
}

static bool is_alone;

void map_stop_locking(void)
{
	is_alone = true;
}

void map_lock(shared_map_t *map)
{
	if(!is_alone)
		lock_get(&map->lock);
}

void map_unlock(shared_map_t *map)
{
	lock_release(&map->lock);
}

void *map_add(shared_map_t *map, span_t key)
{
	node_t *node = shm_mallocxz(sizeof(*node) + map->value_size + key.len);
	node_t **bucket = &map->bucket[bucket_of(key)];

	if(!node)
		return NULL;
	key.s = memcpy((char *)(node + 1) + map->value_size, key.s, key.len);
	*node = (node_t){.older = map->newest,
			.in_bucket = *bucket,
			.link_to_it = bucket,
			.key = key};
	if(*bucket)
		(*bucket)->link_to_it = &node->in_bucket;
	*bucket = node;
	if(map->newest)
		map->newest->newer = node;
	else
		map->oldest = node;
	map->newest = node;
	map->count++;
	return value_of(node);
}

void map_remove(shared_map_t *map, void *value)
{
	node_t *node = node_of(value);

	*node->link_to_it = node->in_bucket;
	if(node->in_bucket)
		node->in_bucket->link_to_it = node->link_to_it;
	if(node->older)
		node->older->newer = node->newer;
	else
		map->oldest = node->newer;
	if(node->newer)
		node->newer->older = node->older;
	else
		map->newest = node->older;
	map->count--;
	shm_free(node);
}

static void *find_from(node_t *node, span_t key)
{
	while(node && !span_equals(node->key, key))
		node = node->in_bucket;
	return value_of(node);
}

void *map_find(const shared_map_t *map, span_t key)
{
	return find_from(map->bucket[bucket_of(key)], key);
}

void *map_find_next(const void *value)
{
	return find_from(node_of(value)->in_bucket, map_key(value));
}

void *map_find_or_add(shared_map_t *map, span_t key)
{
	void *value = map_find(map, key);

	return value ? value : map_add(map, key);
}

span_t map_key(const void *value)
{
	return node_of(value)->key;
}

size_t map_count(const shared_map_t *map)
{
	return map->count;
}

void *map_oldest(const shared_map_t *map)
{
	return value_of(map->oldest);
}

void *map_newer(const void *value)
{
	return value_of(node_of(value)->newer);
}
