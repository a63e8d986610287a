/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "kept_answers.h"

#include <sys/mman.h>

#include "core/forward.h"
#include "core/locking.h"

#include "../glue/lingering.h"
#include "../glue/sent_request.h"
#include "../runtime/clock.h"

/* Enough for 32 s at some 700 calls a second. */
#define RING_SIZE ((size_t)32 << 20)
#define BUCKETS 16384
#define BUCKET_SIZE 8

typedef struct
{
	uint64_t key; /* of a copy of the 2xx, or of the INVITE */
	long until;
	struct dest_info to;
	/* Its text is at `start` modulo RING_SIZE, until that is written over. */
	size_t start, len;
} answer_t;

/* It lies outside Kamailio's shared memory, so that it takes none from calls.
 */
static struct
{
	gen_lock_t lock;
	size_t written;
	answer_t answers[BUCKETS][BUCKET_SIZE];
	/* A text that begins near the end runs on into the margin. */
	char ring[RING_SIZE + MESSAGE_MAX];
} * kept;

bool kept_answers_init(void)
{
	kept = mmap(NULL, sizeof(*kept), PROT_READ | PROT_WRITE,
			MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	return kept != MAP_FAILED && lock_init(&kept->lock);
}

static answer_t *oldest_of(answer_t bucket[BUCKET_SIZE])
{
	answer_t *oldest = bucket;

	for(size_t i = 1; i < BUCKET_SIZE; i++)
		if(bucket[i].until < oldest->until)
			oldest = &bucket[i];
	return oldest;
}

/* A response has our branch in its top Via, and an INVITE its sender's. */
static uint64_t key_of(span_t branch, span_t call_id)
{
	return span_hash(branch, span_hash(call_id, 0));
}

static span_t top_branch(const sip_msg_t *msg)
{
	return msg->via1 && msg->via1->branch
				   ? span_of_str(msg->via1->branch->value)
				   : SPAN_NONE;
}

static void keep_under(answer_t answer, span_t branch, span_t call_id)
{
	answer.key = key_of(branch, call_id);
	if(branch.len)
		*oldest_of(kept->answers[answer.key % BUCKETS]) = answer;
}

void kept_answers_add(const tm_cell_t *t)
{
	sip_msg_t *invite = transaction_request(t);
	relayed_answer_t relayed;
	answer_t answer;
	span_t branch;

	if(!transaction_relayed_answer(t, &relayed)
			|| relayed.text.len > MESSAGE_MAX)
		return;
	if(!field_param(sent_request_header(t, relayed.branch, "Via"), "branch",
			   &branch))
		return;
	lock_get(&kept->lock);
	answer = (answer_t){0, clock_ms() + LONGEST_LINGERING, relayed.to,
			kept->written, relayed.text.len};
	keep_under(answer, branch, message_call_id(invite));
	keep_under(answer, top_branch(invite), message_call_id(invite));
	memcpy(kept->ring + kept->written % RING_SIZE, relayed.text.s,
			relayed.text.len);
	kept->written += relayed.text.len;
	lock_release(&kept->lock);
}

/* With the lock. */
static const answer_t *find(uint64_t key)
{
	const answer_t *bucket = kept->answers[key % BUCKETS];

	for(size_t i = 0; i < BUCKET_SIZE; i++) {
		if(bucket[i].key != key || bucket[i].until <= clock_ms())
			continue;
		if(kept->written - bucket[i].start <= RING_SIZE)
			return &bucket[i];
	}
	return NULL;
}

bool kept_answers_repeat(sip_msg_t *msg)
{
	static char buffer[MESSAGE_MAX];
	uint64_t key = key_of(top_branch(msg), message_call_id(msg));
	answer_t answer = {.len = 0};
	const answer_t *found;

	lock_get(&kept->lock);
	found = find(key);
	if(found) {
		answer = *found;
		memcpy(buffer, kept->ring + answer.start % RING_SIZE, answer.len);
	}
	lock_release(&kept->lock);
	if(!answer.len)
		return false;
	CALL_DBG(msg, "a late copy has come, so its 2xx is sent as before");
	msg_send(&answer.to, buffer, (int)answer.len);
	return true;
}
