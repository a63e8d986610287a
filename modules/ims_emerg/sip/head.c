/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "head.h"

#include "span.h"

typedef struct
{
	span_t content, line_break;
} line_t;

/* With no line break left, `line_break` is empty. */
static line_t next_line(span_t *rest)
{
	const char *lf = memchr(rest->s, '\n', rest->len);
	size_t len = lf ? (size_t)(lf - rest->s) : rest->len;
	size_t break_len = lf ? 1 : 0;
	line_t line;

	if(lf && len && rest->s[len - 1] == '\r') {
		len--;
		break_len++;
	}
	line = (line_t){{rest->s, len}, {rest->s + len, break_len}};
	*rest = span_skip(*rest, len + break_len);
	return line;
}

static span_t before_bare_cr(span_t content)
{
	const char *cr = memchr(content.s, '\r', content.len);

	return cr ? (span_t){content.s, (size_t)(cr - content.s)} : content;
}

static bool is_header(span_t content)
{
	const char *colon = memchr(content.s, ':', content.len);

	if(!colon)
		return false;
	return span_is_token(
			span_trim((span_t){content.s, (size_t)(colon - content.s)}));
}

static char *keep(char *end, span_t text)
{
	if(end != text.s)
		memmove(end, text.s, text.len);
	return end + text.len;
}

/* The empty line of the first CRLF CRLF; NULL if the first line does not end in
 * CRLF, or there is none. */
static const char *true_end(line_t first, span_t rest)
{
	const char *found;

	if(first.line_break.len != 2)
		return NULL;
	found = memmem(first.line_break.s, rest.len + 2, "\r\n\r\n", 4);
	return found ? found + 2 : NULL;
}

size_t head_repair(char *message, size_t len)
{
	span_t rest = {message, len};
	bool keeps_header = false;
	const char *head_end;
	line_t line;
	char *end;

	while(rest.len && char_in(rest.s[0], "\r\n"))
		rest = span_skip(rest, 1);
	line = next_line(&rest);
	if(!line.line_break.len)
		return len;
	head_end = true_end(line, rest);
	end = message + (line.content.s - message);
	end = keep(keep(end, before_bare_cr(line.content)), line.line_break);
	while(rest.len) {
		const char *start = rest.s;
		span_t content;

		line = next_line(&rest);
		if(head_end ? start == head_end : !line.content.len) {
			/* The line before may have ended in a bare LF, and the one after
			 * that been taken out. */
			if(head_end && end[-2] != '\r')
				end = keep(end - 1, SPAN("\r\n"));
			end = keep(keep(end, line.line_break), rest);
			break;
		}
		content = before_bare_cr(line.content);
		if(!span_trim(content).len)
			continue;
		if(!char_in(content.s[0], " \t"))
			keeps_header = is_header(content);
		if(keeps_header)
			end = keep(keep(end, content), line.line_break);
	}
	return (size_t)(end - message);
}
