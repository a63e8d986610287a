/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "packing.h"

#define ZLIB_CONST
#include <zlib.h>

/* Has zlib take a gzip header as well as its own. */
#define EITHER_HEADER 32

static bool is_compressed(span_t bytes)
{
	unsigned head = bytes.len < 2 ? 0
								  : (unsigned)(uint8_t)bytes.s[0] << 8
											| (uint8_t)bytes.s[1];

	return head == 0x1f8b || (head >> 8 == 0x78 && head % 31 == 0);
}

static bool decompress(span_t packed, text_t *out)
{
	z_stream stream = {.next_in = (const Bytef *)packed.s,
			.avail_in = (uInt)packed.len,
			.next_out = (Bytef *)out->s,
			.avail_out = (uInt)out->size};
	int result;

	if(inflateInit2(&stream, MAX_WBITS + EITHER_HEADER) != Z_OK)
		return false;
	result = inflate(&stream, Z_FINISH);
	inflateEnd(&stream);
	out->overflow = !stream.avail_out;
	out->len = stream.total_out - out->overflow;
	out->s[out->len] = '\0';
	return result == Z_STREAM_END && !out->overflow;
}

static bool decode_base64(span_t packed, text_t *out)
{
	static const char digits[] =
			"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
	unsigned bits = 0, count = 0;

	for(size_t i = 0; i < packed.len && !out->overflow; i++) {
		const char *digit = memchr(digits, packed.s[i], sizeof(digits) - 1);
		if(!digit && packed.s[i] != '=' && !char_is_space(packed.s[i]))
			return false;
		if(!digit)
			continue;
		bits = (bits & 0xff) << 6 | (unsigned)(digit - digits);
		count += 6;
		if(count >= 8) {
			count -= 8;
			text_add(out, (span_t){&(char){(char)(bits >> count)}, 1});
		}
	}
	return out->len && !out->overflow;
}

bool packing_undo(span_t packed, text_t *out)
{
	return is_compressed(packed) ? decompress(packed, out)
								 : decode_base64(packed, out);
}
