/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "names.h"

#include <stdatomic.h>

#include "core/mem/shm_mem.h"

#include "../runtime/clock.h"
#include "../runtime/params.h"
#include "../runtime/shared_map.h"

/* Beside those that are kept; the one that was used longest ago goes. */
#define MAX_PASSING 1024
#define RETRY_MS 2000L
/* However short the TTLs, no more than a hundred names a second. */
#define MS_FOR_EACH 10L
/* After so long, a call waits again for a passing name that had no address. */
#define FORGET_MS 10000L
/* Port, transport, and then the host. */
#define KEY_HEAD 3
#define KEY_MAX (KEY_HEAD + NAME_HOST_MAX)

typedef struct
{
	addresses_t found;
	long asked_at, used_at, due_at;
	bool is_kept, was_kept_again, is_wanted, is_under_way, has_failed;
} name_t;

static shared_map_t *names;
static process_t *process;
static atomic_bool *has_unresolved; /* until a sweep finds none */

bool names_init(process_t *resolver)
{
	process = resolver;
	return (names = map_new(sizeof(name_t)))
		   && (has_unresolved = shm_mallocxz(sizeof(*has_unresolved)));
}

bool names_have_unresolved(void)
{
	return *has_unresolved;
}

static span_t key_of(const destination_t *name, char buffer[KEY_MAX])
{
	size_t len = name->host.len < NAME_HOST_MAX ? name->host.len : 0;

	buffer[0] = (char)(name->port >> 8);
	buffer[1] = (char)name->port;
	buffer[2] = name->proto;
	for(size_t i = 0; i < len; i++)
		buffer[KEY_HEAD + i] = char_lower(name->host.s[i]);
	return (span_t){buffer, KEY_HEAD + len};
}

static destination_t destination_of(const name_t *entry)
{
	span_t key = map_key(entry);

	return (destination_t){span_skip(key, KEY_HEAD),
			(unsigned short)((uint8_t)key.s[0] << 8 | (uint8_t)key.s[1]),
			key.s[2]};
}

static name_t *find(const destination_t *name)
{
	char buffer[KEY_MAX];

	return map_find(names, key_of(name, buffer));
}

static void make_room(void)
{
	name_t *idlest = NULL;
	size_t passing = 0;

	for_each_value(name_t, entry, names) {
		passing += !entry->is_kept;
		if(!entry->is_kept && (!idlest || entry->used_at < idlest->used_at))
			idlest = entry;
	}
	if(passing >= MAX_PASSING)
		map_remove(names, idlest);
}

static name_t *add(const destination_t *name)
{
	char buffer[KEY_MAX];
	name_t *entry = map_add(names, key_of(name, buffer));

	if(entry)
		entry->asked_at = clock_ms();
	return entry;
}

static void copy_out(const name_t *entry, addresses_t *found)
{
	found->count = entry ? entry->found.count : 0;
	found->is_pending = entry && !found->count && !entry->has_failed
						&& clock_ms() - entry->asked_at < params.lookup_timeout;
	found->has_none =
			entry && entry->is_kept && !found->count && !found->is_pending;
	if(found->count)
		memcpy(found->address, entry->found.address,
				found->count * sizeof(flow_t));
}

static bool is_address(const destination_t *name, addresses_t *found)
{
	found->is_pending = found->has_none = false;
	found->count = flow_of_destination(name, found->address);
	return found->count;
}

void names_peek(const destination_t *name, addresses_t *found)
{
	if(is_address(name, found))
		return;
	map_lock(names);
	copy_out(find(name), found);
	map_unlock(names);
}

/* True if the resolver has work by it. */
static bool use(name_t *entry, long patience)
{
	long now = clock_ms();

	entry->used_at = now;
	if(!entry->is_kept && !entry->found.count
			&& now - entry->asked_at >= patience) {
		entry->asked_at = entry->due_at = now;
		entry->has_failed = false;
	}
	entry->is_wanted = entry->is_wanted || entry->due_at <= now;
	return entry->is_wanted && !entry->is_under_way;
}

static void get(const destination_t *name, addresses_t *found, long patience)
{
	name_t *entry;
	bool wake;

	if(is_address(name, found))
		return;
	map_lock(names);
	if(!(entry = find(name))) {
		make_room();
		entry = add(name);
	}
	wake = entry && use(entry, patience);
	copy_out(entry, found);
	map_unlock(names);
	if(wake)
		process_wake(process);
}

void names_get(const destination_t *name, addresses_t *found)
{
	get(name, found, params.lookup_timeout + FORGET_MS);
}

void names_ask(const destination_t *name)
{
	addresses_t found;

	get(name, &found, params.lookup_timeout);
}

void names_keep(const destination_t *name)
{
	name_t *entry;

	if(flow_of_destination(name, &(flow_t){0}))
		return;
	map_lock(names);
	if((entry = find(name)) || (entry = add(name)))
		entry->is_kept = entry->was_kept_again = true;
	map_unlock(names);
}

void names_sweep(void)
{
	bool any_unresolved = false;

	map_lock(names);
	for_each_value(name_t, entry, names) {
		entry->is_kept = entry->was_kept_again;
		entry->was_kept_again = false;
		any_unresolved =
				any_unresolved || (entry->is_kept && !entry->found.count);
	}
	*has_unresolved = any_unresolved;
	map_unlock(names);
}

void names_take_due(bool (*start)(const destination_t *name, bool is_urgent))
{
	long now = clock_ms();

	map_lock(names);
	for_each_value(name_t, entry, names) {
		destination_t name;
		if(entry->is_under_way || entry->due_at > now
				|| !(entry->is_kept || entry->is_wanted))
			continue;
		name = destination_of(entry);
		entry->is_under_way =
				start(&name, entry->is_wanted && !entry->found.count);
	}
	map_unlock(names);
}

static bool are_same(const addresses_t *one, const addresses_t *other)
{
	bool same = one->count == other->count;

	for(size_t i = 0; same && i < one->count; i++)
		same = flow_same_port(&one->address[i], &other->address[i])
			   && one->address[i].proto == other->address[i].proto;
	return same;
}

name_news_t names_answer(const destination_t *name, const addresses_t *found,
		bool is_certain, int ttl)
{
	long wait = is_certain && found->count ? 1000L * ttl : 0, least;
	name_news_t news = NAME_SAME;
	name_t *entry;

	map_lock(names);
	least = RETRY_MS + MS_FOR_EACH * (long)map_count(names);
	if((entry = find(name))) {
		bool fails = !is_certain || !found->count;
		if(fails && !entry->has_failed)
			news = NAME_FAILS;
		if((is_certain || !entry->found.count)
				&& !are_same(found, &entry->found)) {
			entry->found = *found;
			if(!found->count)
				*has_unresolved = true;
			news = found->count ? NAME_MOVED : NAME_FAILS;
		}
		entry->has_failed = fails;
		entry->is_under_way = entry->is_wanted = false;
		entry->due_at = clock_ms() + (wait > least ? wait : least);
	}
	map_unlock(names);
	return news;
}
