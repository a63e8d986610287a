/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "decode.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <unistr.h>

#include "foreign.h"

static bool read_all(loader_t *loader, int fd, file_text_t *file)
{
	struct stat before, after;
	ssize_t got = 1;
	size_t size;

	if(fstat(fd, &before) < 0 || !S_ISREG(before.st_mode))
		return faccessat(fd, "gdb", F_OK, 0) == 0
					   ? foreign_refuse(loader, "a File Geodatabase")
					   : loader_error(loader, "is not a regular file");
	size = (size_t)before.st_size;
	if(size > DECODE_MAX_BYTES)
		return loader_error(loader, "is larger than the limit of %zu MiB",
				DECODE_MAX_BYTES >> 20);
	if(!(file->s = malloc(size + 1)))
		return loader_no_memory(loader);
	while(file->len < size && (got > 0 || (got < 0 && errno == EINTR)))
		if((got = read(fd, file->s + file->len, size - file->len)) > 0)
			file->len += (size_t)got;
	if(got < 0)
		return loader_error(loader, "cannot be read: %s", strerror(errno));
	if(file->len != size || fstat(fd, &after) < 0
			|| after.st_size != before.st_size)
		return loader_error(loader, "changed while it was read; write it under "
									"another name, then rename it");
	return true;
}

bool decode_read_file(loader_t *loader, const char *path, file_text_t *file)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct stat link;
	bool complete;

	*file = (file_text_t){NULL, 0};
	if(fd < 0 && errno == ENOENT)
		return lstat(path, &link) == 0
			   && loader_error(
					   loader, "is a link to a file that does not exist");
	if(fd < 0)
		return loader_error(loader, "cannot be opened: %s", strerror(errno));
	complete = read_all(loader, fd, file);
	close(fd);
	return complete;
}

unsigned decode_count_lines(span_t text)
{
	unsigned lines = 0;

	for(size_t i = 0; i < text.len; i++)
		lines += text.s[i] == '\n';
	return lines;
}

static bool begins(const file_text_t *file, span_t magic)
{
	return file->len >= magic.len && memcmp(file->s, magic.s, magic.len) == 0;
}

/* Known by a byte-order mark, or by where the NULs of an ASCII first letter
 * stand. */
static const char *wide_encoding(const file_text_t *file)
{
	const char *s = file->s;

	if(begins(file, SPAN("\xff\xfe\0\0"))
			|| (file->len >= 4 && s[0] && !s[1] && !s[2] && !s[3]))
		return "UTF-32LE";
	if(begins(file, SPAN("\0\0\xfe\xff")))
		return "UTF-32BE";
	if(begins(file, SPAN("\xff\xfe")) || (file->len >= 2 && s[0] && !s[1]))
		return "UTF-16LE";
	if(begins(file, SPAN("\xfe\xff")) || (file->len >= 2 && !s[0] && s[1]))
		return "UTF-16BE";
	return NULL;
}

static bool convert(loader_t *loader, const char *encoding, file_text_t *file)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t in_left = file->len, out_left = 3 * file->len + 1;
	char *in = file->s, *start, *out;

	if((intptr_t)converter == -1)
		return loader_error(loader,
				"is in %s, which this system cannot convert; save it as UTF-8",
				encoding);
	out = start = malloc(out_left);
	if(start)
		iconv(converter, &in, &in_left, &out, &out_left);
	iconv_close(converter);
	if(!start)
		return loader_no_memory(loader);
	free(file->s);
	*file = (file_text_t){start, (size_t)(out - start)};
	if(!in_left)
		return true;
	loader->line = 1 + decode_count_lines((span_t){file->s, file->len});
	return loader_error(loader,
			"is neither UTF-8 nor valid %s; save it as UTF-8", encoding);
}

/* Western words have an accent here and there. Cyrillic, Greek and Asian ones
 * have no ASCII at all. */
static bool has_foreign_word(const file_text_t *file)
{
	size_t run = 0;

	for(size_t i = 0; i < file->len && run < 4; i++)
		run = (unsigned char)file->s[i] > 0xa0 ? run + 1 : 0;
	return run == 4;
}

static bool to_utf8(loader_t *loader, file_text_t *file)
{
	const char *wide = wide_encoding(file), *bad;

	if(wide)
		return convert(loader, wide, file);
	if(!(bad = (const char *)u8_check((const uint8_t *)file->s, file->len)))
		return true;
	loader->line =
			1 + decode_count_lines((span_t){file->s, (size_t)(bad - file->s)});
	if(text_is_mostly_utf8((span_t){file->s, file->len}))
		return loader_error(loader, "this line is not UTF-8 but other parts "
									"are; save the whole file as UTF-8");
	if(has_foreign_word(file))
		return loader_error(loader, "is in a code page that is neither UTF-8 "
									"nor Windows-1252; save it as UTF-8");
	loader_warn(loader, "is not UTF-8, and is read as Windows-1252");
	return convert(loader, "WINDOWS-1252", file);
}

static void tidy(file_text_t *file)
{
	size_t from = 0, to = 0;

	while(file->len - from >= 3
			&& memcmp(file->s + from, "\xef\xbb\xbf", 3) == 0)
		from += 3;
	if(file->len > from && file->s[file->len - 1] == '\x1a')
		file->len--; /* the end mark of DOS */
	if(!from && !memchr(file->s, '\r', file->len))
		return;
	for(; from < file->len; from++) {
		if(file->s[from] != '\r')
			file->s[to++] = file->s[from];
		else if(from + 1 == file->len || file->s[from + 1] != '\n')
			file->s[to++] = '\n';
	}
	file->len = to;
}

bool decode_text(loader_t *loader, file_text_t *file)
{
	const char *nul, *format = foreign_format((span_t){file->s, file->len});

	if(format)
		return foreign_refuse(loader, format);
	if(!to_utf8(loader, file))
		return false;
	tidy(file);
	if(!(nul = memchr(file->s, '\0', file->len)))
		return true;
	loader->line =
			1 + decode_count_lines((span_t){file->s, (size_t)(nul - file->s)});
	return loader_error(
			loader, "holds a NUL byte, so it is damaged or not text");
}
