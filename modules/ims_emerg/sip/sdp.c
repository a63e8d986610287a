/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sdp.h"

static bool has_line(span_t sdp, const char *kind, const char *first_word)
{
	span_t line, word;

	while(span_next_word(&sdp, "\r\n", &line))
		if(span_eat(&line, kind) && span_next_word(&line, " \t", &word)
				&& span_is(word, first_word))
			return true;
	return false;
}

bool sdp_has_cs_media(span_t sdp)
{
	return has_line(sdp, "c=", "PSTN");
}

bool sdp_has_audio(span_t sdp)
{
	return has_line(sdp, "m=", "audio");
}
