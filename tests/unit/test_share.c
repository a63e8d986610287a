/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "support.h"

#include "rules/share.h"

#define MB ((size_t)1 << 20)

static const struct
{
	size_t left, held;
	bool gives_way;
} shares[] = {{13 * MB, 1500, false}, {11 * MB, 1500, true},
		{11 * MB, 100, false}, {4 * MB, 100, true}, {1, 1, false}};

TEST_ROWS(test_only_a_large_source_gives_way_and_only_in_need, shares)
{
	ck_assert_int_eq(share_is_exceeded((room_t){shares[_i].left, 12 * MB},
							 shares[_i].held),
			shares[_i].gives_way);
}
END_TEST
