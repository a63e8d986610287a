/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pool.h"

#include <stdatomic.h>

#include "core/mem/shm_mem.h"

#include "../glue/module_rpc.h"
#include "../hops/next_hop.h"
#include "../runtime/params.h"
#include "../glue/modules.h"

/* Follows the answer of dispatcher.list: a set's ID, then URI, FLAGS and BODY
 * for each entry. */
typedef struct
{
	long wanted_set, set;
	span_t uri;
	bool is_listed; /* the current entry is */
	size_t count, disabled;
	pool_entry_t entry[POOL_MAX];
	struct
	{
		char uri[URI_MAX], attributes[2 * URI_MAX];
	} text[POOL_MAX];
} listing_t;

/* How many entries the monitor has last seen. */
static atomic_size_t *known_size;

bool pool_init(void)
{
	known_size = shm_mallocxz(sizeof(*known_size));
	return known_size != NULL;
}

size_t pool_size(void)
{
	return *known_size;
}

target_text_t pool_target(span_t uri, span_t attributes)
{
	target_text_t to = {.uri = uri, .ibcf = SPAN_NONE};

	if(field_param(attributes, "ibcf", &to.ibcf) && span_starts(to.ibcf, "<"))
		to.ibcf = field_uri(to.ibcf, NULL);
	return to;
}

static void take_member(
		const char *name, span_t text, long number, void *context)
{
	listing_t *listing = context;
	size_t next = listing->count;

	if(strcmp(name, "ID") == 0) {
		listing->set = number;
	} else if(strcmp(name, "URI") == 0) {
		listing->uri = text;
	} else if(strcmp(name, "FLAGS") == 0) {
		if(listing->set == listing->wanted_set && span_starts(text, "D"))
			listing->disabled++;
		listing->is_listed =
				next < POOL_MAX && listing->set == listing->wanted_set
				&& !span_starts(text, "D")
				&& span_copy(listing->uri, listing->text[next].uri, URI_MAX);
		if(listing->is_listed)
			listing->entry[listing->count++] = (pool_entry_t){
					pool_target(span_of(listing->text[next].uri), SPAN_NONE),
					span_starts(text, "I"), span_find(text, SPAN("P"))};
	} else if(strcmp(name, "BODY") == 0 && listing->is_listed) {
		span_copy(text, listing->text[next - 1].attributes, 2 * URI_MAX);
		listing->entry[next - 1].to =
				pool_target(listing->entry[next - 1].to.uri,
						span_of(listing->text[next - 1].attributes));
	}
}

static listing_t last_listing;

size_t pool_list(span_t set, const pool_entry_t **entries)
{
	uint64_t wanted;

	*entries = last_listing.entry;
	last_listing.count = 0;
	last_listing.disabled = 0;
	if(!span_to_uint(set, 10, &wanted))
		return 0;
	last_listing.wanted_set = (long)wanted;
	module_rpc_call("dispatcher.list", NULL, 0, take_member, &last_listing);
	return last_listing.count;
}

static void set_state(const pool_entry_t *entry, const char *state)
{
	module_rpc_call("dispatcher.set_state",
			(span_t[]){
					span_of(state), span_of(params.ecscf_set), entry->to.uri},
			3, NULL, NULL);
}

/* By dispatcher's rule, an inactive entry is probed if it has the flag P or
 * `ds_probing_mode` is 1. Where a cfg has dispatcher send probes, those bring
 * it back, so that two probers do not take turns at setting its state. */
static bool is_ours_to_revive(const pool_entry_t *entry)
{
	if(module_number_parameter("dispatcher", "ds_ping_interval") > 0)
		return false;
	return entry->is_probing
		   || module_number_parameter("dispatcher", "ds_probing_mode") == 1;
}

static void update_state(const pool_entry_t *entry)
{
	next_hop_state_t state = next_hop_state(target_next_hop(&entry->to));

	if(!entry->is_inactive) {
		if(state.is_unreachable && params.probe_interval)
			set_state(entry, "ip");
	} else if(state.has_live_address && is_ours_to_revive(entry)) {
		set_state(entry, "ap");
	}
}

void pool_put_last(span_t uri)
{
	const pool_entry_t *entries, *found = NULL;
	size_t count = pool_list(span_of(params.ecscf_set), &entries);
	bool has_other = false;

	for(size_t i = 0; i < count; i++) {
		if(span_equals(entries[i].to.uri, uri))
			found = &entries[i];
		else if(!entries[i].is_inactive)
			has_other = true;
	}
	/* Only probes bring an entry back. */
	if(found && has_other && params.probe_interval && params.failure_hold)
		set_state(found, "ip");
}

void pool_keep_hops(void)
{
	static bool has_run;
	const pool_entry_t *entries;
	size_t count = pool_list(span_of(params.ecscf_set), &entries);

	*known_size = count + last_listing.disabled;
	for(size_t i = 0; i < count; i++) {
		next_hop_keep(target_next_hop(&entries[i].to));
		update_state(&entries[i]);
	}
	if(!has_run && !count && *params.ecscf_set)
		LM_WARN("dispatcher's set %s lists no E-CSCF, so each emergency call "
				"gets a 380\n",
				params.ecscf_set);
	has_run = true;
}
