/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lease_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "../call/call_key.h"
#include "../runtime/line_queue.h"
#include "../runtime/log_limit.h"
#include "../runtime/params.h"
#include "../state/store.h"

/* A hash table, in a sparse file of at most 16 MB that never needs tidying. */
#define BUCKETS 16384
#define SLOTS 16

typedef struct
{
	int64_t until;
	char number[24], call_key[CALL_KEY_MAX];
} slot_t;

static int open_file(int flags)
{
	char key_path[PATH_MAX], buffer[PATH_MAX + 8];
	text_t path = TEXT_ON(buffer);

	text_printf(&path, "%s.leases", params_run_path(params.key_file, key_path));
	return open(buffer, flags | O_NOFOLLOW | O_CLOEXEC, 0600);
}

/* Not span_hash(), which need not stay the same from release to release. */
static off_t bucket_of(span_t number)
{
	uint32_t hash = 0;

	for(size_t i = 0; i < number.len; i++)
		hash = hash * 10 + (uint8_t)number.s[i];
	return (off_t)(hash / 4 % BUCKETS * (SLOTS * sizeof(slot_t)));
}

static bool write_slot(int file, const slot_t *slot)
{
	off_t bucket = bucket_of(span_of(slot->number));
	slot_t slots[SLOTS] = {0};
	size_t place = 0;

	if(pread(file, slots, sizeof(slots), bucket) < 0)
		return false;
	for(size_t i = 0; i < SLOTS; i++) {
		if(memcmp(slots[i].number, slot->number, sizeof(slot->number)) == 0) {
			place = i;
			break;
		}
		if(slots[i].until < slots[place].until)
			place = i;
	}
	return pwrite(file, slot, sizeof(*slot),
				   bucket + (off_t)(place * sizeof(*slot)))
		   == sizeof(*slot);
}

static void warn(const char *cause)
{
	LOG_LIMITED(LOG_NO_NUMBER, LM_WARN,
			"cannot write to %s.leases (%s): after a restart a number might be "
			"leased twice\n",
			params.key_file, cause);
}

static void write_slots(span_t slots)
{
	static int file = -1;
	slot_t slot;

	if(file < 0)
		file = open_file(O_RDWR | O_CREAT);
	for(; slots.len; slots = span_skip(slots, sizeof(slot))) {
		memcpy(&slot, slots.s, sizeof(slot));
		if(file < 0 || !write_slot(file, &slot))
			warn(strerror(errno));
	}
}

static line_queue_t queue = {
		.process = {.name = "ims_emerg leases"}, .write = write_slots};

bool lease_file_init(void)
{
	if(!*params.key_file || !store_exists(STORE_LEASES))
		return true;
	return line_queue_init(&queue);
}

static void run(void)
{
	line_queue_serve(&queue);
}

bool lease_file_fork(void)
{
	return process_fork(&queue.process, run);
}

void lease_file_destroy(void)
{
	line_queue_flush(&queue);
}

void lease_file_note(span_t number, span_t call_key, time_t until)
{
	slot_t slot = {.until = until};

	if(!queue.halves)
		return;
	span_copy(number, slot.number, sizeof(slot.number));
	span_copy(call_key, slot.call_key, sizeof(slot.call_key));
	if(!line_queue_add(&queue, (span_t){(const char *)&slot, sizeof(slot)}))
		warn("its disk is stalled");
}

void lease_file_each(
		void (*visit)(span_t number, span_t call_key, time_t until))
{
	int file = *params.key_file ? open_file(O_RDONLY) : -1;
	time_t now = time(NULL);
	slot_t slots[16 * SLOTS];
	ssize_t len;

	while(file >= 0 && (len = read(file, slots, sizeof(slots))) > 0)
		for(const slot_t *slot = slots;
				slot < slots + (size_t)len / sizeof(*slot); slot++)
			if(slot->until > now)
				visit((span_t){slot->number,
							  strnlen(slot->number, sizeof(slot->number) - 1)},
						(span_t){slot->call_key,
								strnlen(slot->call_key,
										sizeof(slot->call_key) - 1)},
						slot->until);
	if(file >= 0)
		close(file);
}
