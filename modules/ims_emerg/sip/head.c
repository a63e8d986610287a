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

static bool is_content_length(span_t content)
{
	span_t name = span_trim(span_cut(&content, ":"));

	return span_is(name, "Content-Length") || span_is(name, "l");
}

/* True for an empty line that is not CRLF CRLF, if a proper one follows. */
static bool is_false_end(line_t before, line_t line, span_t rest)
{
	if(before.line_break.len == 2 && line.line_break.len == 2)
		return false;
	return span_find(rest, SPAN("\r\n\r\n"));
}

/* Takes out the blank after a header's name. Gives the new end of the headers;
 * the old one if there is no such blank. */
static char *gain_byte(char *headers, char *end)
{
	for(span_t rest = {headers, (size_t)(end - headers)}; rest.len;) {
		span_t content = next_line(&rest).content;
		char *colon = memchr(content.s, ':', content.len);

		if(!colon || colon + 1 == content.s + content.len)
			continue;
		if(colon[1] == ' ' && !char_in(content.s[0], " \t"))
			return keep(
					colon + 1, (span_t){colon + 2, (size_t)(end - colon - 2)});
	}
	return end;
}

/* Puts CRLF CRLF between the headers and the body, so that no parser reads on
 * into that. The message cannot grow, so with no room the body is lost. */
static char *join_body(char *headers, char *end, span_t body)
{
	const span_t separator = SPAN("\r\n\r\n");
	char *bare_end = end - (end[-2] == '\r' ? 2 : 1);

	while((size_t)(body.s - bare_end) < separator.len) {
		char *shorter =
				bare_end > headers ? gain_byte(headers, bare_end) : bare_end;

		if(shorter == bare_end)
			return keep(bare_end, SPAN("\n\n"));
		bare_end = shorter;
	}
	return keep(keep(bare_end, separator), body);
}

size_t head_repair(char *message, size_t len)
{
	span_t rest = {message, len};
	bool keeps_header = false, may_end;
	char *headers, *end;
	line_t line;

	while(rest.len && char_in(rest.s[0], "\r\n"))
		rest = span_skip(rest, 1);
	line = next_line(&rest);
	if(!line.line_break.len)
		return len;
	end = message + (line.content.s - message);
	end = keep(keep(end, before_bare_cr(line.content)), line.line_break);
	headers = end;
	/* Where lines end in LF, or the length is known, any empty line is true. */
	may_end = line.line_break.len == 1;
	while(rest.len) {
		line_t before = line;
		span_t content;

		line = next_line(&rest);
		if(!line.content.len && (may_end || !is_false_end(before, line, rest)))
			return (size_t)(join_body(headers, end, rest) - message);
		content = before_bare_cr(line.content);
		if(!span_trim(content).len)
			continue;
		if(!char_in(content.s[0], " \t")) {
			keeps_header = is_header(content);
			may_end |= keeps_header && is_content_length(content);
		}
		if(keeps_header)
			end = keep(keep(end, content), line.line_break);
	}
	return (size_t)(end - message);
}
