/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "kept_answers.h"

#include "core/forward.h"

#include "../glue/lingering.h"
#include "../glue/sent_request.h"
#include "../runtime/clock.h"
#include "../runtime/memory.h"
#include "../runtime/shared_map.h"

/* Its key is the branch in our Via. */
typedef struct
{
	long until;
	struct dest_info to;
	char *text;
	size_t len;
} answer_t;

static shared_map_t *answers;

bool kept_answers_init(void)
{
	answers = map_new(sizeof(answer_t));
	return answers != NULL;
}

void kept_answers_add(const tm_cell_t *t)
{
	relayed_answer_t relayed;
	answer_t *answer;
	span_t key;
	char *text;

	if(!transaction_relayed_answer(t, &relayed) || !memory_is_ample())
		return;
	if(!field_param(
			   sent_request_header(t, relayed.branch, "Via"), "branch", &key))
		return;
	text = shm_malloc(relayed.text.len);
	if(!text)
		return;
	memcpy(text, relayed.text.s, relayed.text.len);
	map_lock(answers);
	answer = map_add(answers, key);
	if(answer)
		*answer = (answer_t){clock_ms() + LONGEST_LINGERING, relayed.to, text,
				relayed.text.len};
	map_unlock(answers);
	if(!answer)
		shm_free(text);
}

bool kept_answers_repeat(sip_msg_t *response)
{
	static char buffer[2 * MESSAGE_MAX];
	text_t text = TEXT_ON(buffer);
	const answer_t *answer;
	struct dest_info to;

	if(!response->via1 || !response->via1->branch)
		return false;
	map_lock(answers);
	answer = map_find(answers, span_of_str(response->via1->branch->value));
	if(answer) {
		text_add(&text, (span_t){answer->text, answer->len});
		to = answer->to;
	}
	map_unlock(answers);
	if(!text.len)
		return false;
	CALL_DBG(response, "a copy of its 2xx has come, which is sent as before");
	msg_send(&to, buffer, (int)text.len);
	return true;
}

void kept_answers_expire(void)
{
	long now = clock_ms();

	map_lock(answers);
	for_each_value(answer_t, answer, answers) {
		if(answer->until > now)
			break;
		shm_free(answer->text);
		map_remove(answers, answer);
	}
	map_unlock(answers);
}
