/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "multipart.h"

#include "field.h"
#include "uri.h"

typedef struct
{
	const char *start; /* of "--boundary" */
	const char *next;  /* the line after it */
	bool last;
} delimiter_t;

static bool read_boundary(span_t type, span_t *boundary)
{
	return span_starts(span_trim(type), "multipart/")
		   && field_param(type, "boundary", boundary) && boundary->len;
}

/* A delimiter fills a line, so "--b1" is not found in "--b12". */
static bool find_delimiter(span_t text, span_t boundary, delimiter_t *found)
{
	while(text.len) {
		span_t line = span_cut(&text, "\n");
		found->start = line.s;
		found->next = text.s;
		if(!span_eat(&line, "--") || line.len < boundary.len
				|| memcmp(line.s, boundary.s, boundary.len) != 0)
			continue;
		line = span_trim(span_skip(line, boundary.len));
		found->last = span_is(line, "--");
		if(found->last || !line.len)
			return true;
	}
	return false;
}

/* The body's own, if Content-Type names another or none: the first line that
 * looks like a delimiter, if it comes again. */
static bool find_first_delimiter(
		const part_t *outer, span_t *boundary, delimiter_t *found)
{
	span_t rest = outer->content, line = SPAN_NONE;

	if(!span_starts(span_trim(outer->type), "multipart/"))
		return false;
	if(read_boundary(outer->type, boundary)
			&& find_delimiter(outer->content, *boundary, found) && !found->last)
		return true;
	while(rest.len && !span_eat(&line, "--"))
		line = span_cut(&rest, "\n");
	*boundary = span_trim(line);
	return boundary->len && find_delimiter(rest, *boundary, found)
		   && find_delimiter(outer->content, *boundary, found);
}

static span_t between(const char *start, const char *end)
{
	return (span_t){start, (size_t)(end - start)};
}

static span_t without_line_end(span_t text)
{
	if(text.len && text.s[text.len - 1] == '\n') {
		text.len--;
		if(text.len && text.s[text.len - 1] == '\r')
			text.len--;
	}
	return text;
}

static span_t without_brackets(span_t id)
{
	id = span_trim(id);
	return span_eat(&id, "<") ? span_trim(span_cut(&id, ">")) : id;
}

/* At the end of the headers it is false, and `text` is what follows them. */
static bool next_header(span_t *text, span_t *name, span_t *value)
{
	span_t rest = *text, line = span_cut(&rest, "\n");

	/* Some senders leave out the empty line before the content. */
	if(span_starts(line, "<") || !span_find(line, SPAN(":")))
		return false;
	while(rest.len && char_in(rest.s[0], " \t")) {
		span_t after = rest, folded = span_trim(span_cut(&after, "\n"));
		if(!folded.len)
			break;
		line = between(line.s, folded.s + folded.len);
		rest = after;
	}
	*name = span_trim(span_cut(&line, ":"));
	*value = span_trim(line);
	*text = rest;
	return true;
}

static void read_part(span_t text, part_t *part)
{
	const char *start = text.s;
	span_t name, value;

	part->type = part->id = SPAN_NONE;
	while(next_header(&text, &name, &value)) {
		if(span_is(name, "Content-Type") || span_is(name, "c"))
			part->type = value;
		else if(span_is(name, "Content-ID"))
			part->id = without_brackets(value);
	}
	part->headers = between(start, text.s);
	part->content = text;
	if(!span_trim(span_cut(&text, "\n")).len)
		part->content = text;
}

span_t part_header(const part_t *part, const char *name)
{
	span_t headers = part->headers, found, value;

	while(next_header(&headers, &found, &value))
		if(span_is(found, name))
			return value;
	return SPAN_NONE;
}

static void add_leaves(const part_t *outer, unsigned depth, parts_t *parts)
{
	const char *end = outer->content.s + outer->content.len;
	delimiter_t open, close;
	span_t boundary;

	if(parts->count == MULTIPART_MAX_PARTS || depth > MULTIPART_MAX_DEPTH) {
		parts->truncated = true;
		return;
	}
	if(!find_first_delimiter(outer, &boundary, &open)) {
		parts->part[parts->count++] = *outer;
		return;
	}
	for(; !open.last && open.next < end; open = close) {
		bool closed = find_delimiter(between(open.next, end), boundary, &close);
		part_t part;
		if(!closed)
			close = (delimiter_t){end, end, true};
		read_part(between(open.next, close.start), &part);
		if(closed)
			part.content = without_line_end(part.content);
		part.whole = between(open.start, close.start);
		add_leaves(&part, depth + 1, parts);
	}
}

void multipart_parse(span_t type, span_t id, span_t body, parts_t *parts)
{
	part_t all = {
			span_trim(type), without_brackets(id), body, SPAN_NONE, SPAN_NONE};

	parts->count = 0;
	parts->truncated = false;
	if(body.len)
		add_leaves(&all, 0, parts);
}

bool part_has_type(const part_t *part, const char *media_type)
{
	return span_is(field_head(part->type), media_type);
}

const part_t *multipart_find(const parts_t *parts, const char *media_type)
{
	for(size_t i = 0; i < parts->count; i++)
		if(part_has_type(&parts->part[i], media_type))
			return &parts->part[i];
	return NULL;
}

static void write_head(text_t *out, span_t boundary, const part_t *part)
{
	text_printf(out, "--%.*s\r\n", SPAN_FMT(boundary));
	if(part->type.len)
		text_printf(out, "Content-Type: %.*s\r\n", SPAN_FMT(part->type));
	if(part->id.len)
		text_printf(out, "Content-ID: <%.*s>\r\n", SPAN_FMT(part->id));
	text_add(out, part->headers);
	text_put(out, "\r\n");
}

static void write_part(text_t *out, span_t boundary, const part_t *part)
{
	write_head(out, boundary, part);
	text_add(out, part->content);
	text_put(out, "\r\n");
}

bool multipart_plan_insertion(
		span_t type, span_t body, const part_t *added, multipart_edit_t *edit)
{
	span_t boundary;
	delimiter_t found;

	if(!span_is(field_head(type), "multipart/mixed")
			|| !read_boundary(type, &boundary)
			|| find_delimiter(added->content, boundary, &found))
		return false;
	while(find_delimiter(body, boundary, &found)) {
		if(found.last) {
			edit->at = found.start;
			write_part(&edit->after, boundary, added);
			return true;
		}
		body = between(found.next, body.s + body.len);
	}
	return false;
}

void multipart_plan_wrapping(
		const part_t *body, const part_t *added, multipart_edit_t *edit)
{
	uint64_t seed = span_hash(body->content, span_hash(added->content, 0));
	span_t boundary;
	char fresh[32];

	do {
		text_t text = TEXT_ON(fresh);
		text_printf(&text, "emerg-%016llx", (unsigned long long)seed++);
		boundary = text_span(&text);
	} while(span_find(body->content, boundary)
			|| span_find(added->content, boundary));
	text_printf(&edit->type, "multipart/mixed;boundary=%s", fresh);
	write_head(&edit->before, boundary, body);
	edit->at = body->content.s + body->content.len;
	text_put(&edit->after, "\r\n");
	write_part(&edit->after, boundary, added);
	text_printf(&edit->after, "--%s--\r\n", fresh);
}

void multipart_write_type(text_t *out, const part_t *body)
{
	span_t named, boundary;
	delimiter_t found;

	text_add(out, body->type);
	if(!read_boundary(body->type, &named)
			&& find_first_delimiter(body, &boundary, &found)
			&& uri_is_clean(boundary))
		text_printf(out, ";boundary=\"%.*s\"", SPAN_FMT(boundary));
}
