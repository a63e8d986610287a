/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <stdlib.h>

#include "support.h"

#include "sip/head.h"

#define START "BYE sip:a SIP/2.0\r\n"
#define BODY "\r\nno header\r\n\r\nA: 1\rB"

static const char *const heads[][2] = {
		{START "A : 1\r\n 2\r\n" BODY, START "A : 1\r\n 2\r\n" BODY},
		{START "A: 1\rB: 2\r\nC: 3\r\n" BODY, START "A: 1\r\nC: 3\r\n" BODY},
		{START "\rB: 2\r\nC: 3\r\n" BODY, START "C: 3\r\n" BODY},
		{START "A: 1\r\nB\r\n : 2\r\nC D: 3\r\n: 4\r\n" BODY,
				START "A: 1\r\n" BODY},
		{START "A: 1\r\n \r\nB: 2\r\n" BODY, START "A: 1\r\nB: 2\r\n" BODY},
		{START "A: 1\r\n\nB: 2\r\n" BODY, START "A: 1\r\nB: 2\r\n" BODY},
		{START "A: 1\n\r\nB: 2\r\n" BODY, START "A: 1\nB: 2\r\n" BODY},
		{START "A: 1\nB\r\n" BODY, START "A: 1\r\n" BODY},
		{"SIP/2.0 200 OK\rA: 1\r\n" BODY, "SIP/2.0 200 OK\r\n" BODY},
		{"BYE sip:a SIP/2.0\nA: 1\nl: 8\n\nbody\r\n\r\n",
				"BYE sip:a SIP/2.0\nA:1\nl:8\r\n\r\nbody\r\n\r\n"},
		{START "Content-Length: 9\r\n\nB: 2\r\n" BODY,
				START "Content-Length:9\r\n\r\nB: 2\r\n" BODY},
		{START "l: 9\n\r\n--part\r\n" BODY, START "l:9\r\n\r\n--part\r\n" BODY},
		{START "l:9\n\nB: 2\r\n" BODY, START "l:9\n\n"},
		{"\r\n\r\n", "\r\n\r\n"}, {"", ""}};

TEST_ROWS(test_head_loses_only_what_parsers_disagree_on, heads)
{
	char *copy = strdup(heads[_i][0]);
	span_t repaired = {copy, head_repair(copy, strlen(copy))};

	assert_span(repaired, heads[_i][1]);
	free(copy);
}
END_TEST
