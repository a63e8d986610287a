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

span_t sdp_lines(span_t text)
{
	span_t rest = text;

	while(rest.len > 1 && char_is_alnum(rest.s[0]) && rest.s[1] == '=')
		span_cut(&rest, "\n");
	return (span_t){text.s, text.len - rest.len};
}
