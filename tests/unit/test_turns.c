/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "rules/failover.h"
#include "rules/turns.h"

#define LAST 1000

static const struct
{
	long left;
	turn_kind_t kind;
	size_t ways_after;
	long length;
} turns[] = {{9000, TURN_FIRST, 0, 9000}, {9000, TURN_FIRST, 12, 8000},
		{7000, TURN_LONG, 3, 5200}, {3000, TURN_EVEN, 2, 1000},
		{3000, TURN_EVEN, 20, SHORTEST_TURN}, {600, TURN_FIRST, 3, 300},
		{700, TURN_EVEN, 1, 0}, {1, TURN_EVEN, 0, 1}, {0, TURN_FIRST, 0, 0},
		{-50, TURN_EVEN, 2, 0}};

TEST_ROWS(test_turn_is_a_share_of_what_is_left, turns)
{
	ck_assert_int_eq(turn_length(turns[_i].left, turns[_i].kind,
							 turns[_i].ways_after, LAST),
			turns[_i].length);
}
END_TEST

TEST(test_last_resort_gets_a_turn_however_the_others_use_theirs)
{
	uint64_t state = 7;

	for(int call = 0; call < 100000; call++) {
		long left = 2 * SHORTEST_TURN + (long)(random_next(&state) % 20000);
		turn_kind_t kind = TURN_FIRST;

		for(size_t ways = random_next(&state) % 48; ways; ways--) {
			left -= turn_length(left, kind, ways, LAST);
			kind = random_next(&state) % 2 ? TURN_LONG : TURN_EVEN;
		}
		if(turn_length(left, kind, 0, LAST) < SHORTEST_TURN)
			ck_abort_msg("call %d leaves %ld ms", call, left);
	}
}
END_TEST

TEST(test_helper_gets_a_third_at_most)
{
	ck_assert_int_eq(turn_of_lookup(9000, 1000), 1000);
	ck_assert_int_eq(turn_of_lookup(900, 1000), 300);
	ck_assert_int_eq(turn_of_lookup(-5, 1000), 0);
}
END_TEST

static const struct
{
	refusal_t refusal;
	const char *listed;
	bool stands;
} answers[] = {{{422, false, false}, "", true},
		{{603, false, false}, "", false}, {{486, false, true}, "", true},
		{{425, true, false}, "", true}, {{425, false, false}, "", false},
		{{699, false, false}, "6xx,486", true},
		{{486, false, false}, "6XX, 486", true},
		{{487, false, false}, "6xx,486", false},
		{{503, false, false}, "5xx", false}};

TEST_ROWS(test_only_listed_answers_end_a_call, answers)
{
	ck_assert_int_eq(failover_answer_stands(
							 answers[_i].refusal, span_of(answers[_i].listed)),
			answers[_i].stands);
}
END_TEST

static const char *const bad_lists[] = {
		"200", "7xx", "48", "48x", "4860", "6xx;486", "busy"};

TEST_ROWS(test_list_of_other_things_than_refusals_is_invalid, bad_lists)
{
	ck_assert(failover_list_is_valid(SPAN("6xx, 486")));
	ck_assert(!failover_list_is_valid(span_of(bad_lists[_i])));
}
END_TEST

static const struct
{
	const char *reason;
	bool is_failure;
} reasons[] = {{"Q.850;cause=34;text=\"No circuit\"", true},
		{"Q.850 ;cause=16", false}, {"SIP;cause=183", false},
		{"SIP;cause=200, q.850;cause=1", true}, {"SIP;cause=503", true},
		{"preemption;cause=1", false}, {"Q.850", false}, {"", false}};

TEST_ROWS(test_reason_tells_of_a_failure, reasons)
{
	ck_assert_int_eq(failover_reason_is_failure(span_of(reasons[_i].reason)),
			reasons[_i].is_failure);
}
END_TEST
