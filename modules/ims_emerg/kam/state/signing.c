/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "signing.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/random.h>
#include <unistd.h>
#include <nettle/sha2.h>

#include "core/dprint.h"

#include "../runtime/params.h"

#define KEY_BYTES 32

/* The two halves of HMAC-SHA256 (RFC 2104), with the key already hashed in.
 * Nettle uses the processor's instructions for it, and Kamailio's own does not.
 */
static struct sha256_ctx inner_start, outer_start;
static uint64_t boot_id;
static time_t dated_since;

static size_t read_file(const char *path, void *bytes, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t len = fd >= 0 ? read(fd, bytes, size) : 0;

	if(fd >= 0)
		close(fd);
	return len > 0 ? (size_t)len : 0;
}

static bool write_file(const char *path, const void *bytes, size_t len)
{
	int fd = open(
			path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
	bool complete = fd >= 0 && write(fd, bytes, len) == (ssize_t)len;

	if(fd >= 0)
		close(fd);
	return complete;
}

/* In a file of its own, so that the key's stays as it is. If that cannot be
 * written, each start counts as the first. */
static void keep_date(const char *key_path)
{
	char buffer[PATH_MAX + 8], digits[32];
	text_t path = TEXT_ON(buffer), text = TEXT_ON(digits);
	uint64_t stored;

	text_printf(&path, "%s.since", key_path);
	if(span_to_uint(span_trim((span_t){
							digits, read_file(buffer, digits, sizeof(digits))}),
			   10, &stored)) {
		dated_since = (time_t)stored;
		return;
	}
	dated_since = time(NULL);
	text_printf(&text, "%lld\n", (long long)dated_since);
	write_file(buffer, digits, text.len);
}

static void keep_key(uint8_t key[KEY_BYTES])
{
	char buffer[PATH_MAX];
	const char *path = params_run_path(params.key_file, buffer);
	uint8_t stored[KEY_BYTES];

	if(read_file(path, stored, KEY_BYTES) == KEY_BYTES)
		memcpy(key, stored, KEY_BYTES);
	/* Calls matter more than their surviving a restart, so this is no reason
	 * not to start. */
	else if(!write_file(path, key, KEY_BYTES))
		LM_WARN("cannot keep a key in %s (%s): calls will not survive a "
				"restart\n",
				path, strerror(errno));
	keep_date(path);
}

static void start_hash(
		struct sha256_ctx *hash, const uint8_t key[KEY_BYTES], uint8_t pad)
{
	uint8_t block[SHA256_BLOCK_SIZE];

	for(size_t i = 0; i < sizeof(block); i++)
		block[i] = pad ^ (i < KEY_BYTES ? key[i] : 0);
	sha256_init(hash);
	sha256_update(hash, sizeof(block), block);
}

bool signing_init(void)
{
	uint8_t key[KEY_BYTES];

	if(getrandom(key, sizeof(key), 0) != sizeof(key)
			|| getrandom(&boot_id, sizeof(boot_id), 0) != sizeof(boot_id)) {
		LM_ERR("no random numbers: %s\n", strerror(errno));
		return false;
	}
	if(*params.key_file)
		keep_key(key);
	start_hash(&inner_start, key, 0x36);
	start_hash(&outer_start, key, 0x5c);
	return true;
}

uint64_t signing_boot_id(void)
{
	return boot_id;
}

time_t signing_dated_since(void)
{
	return dated_since;
}

/* With its length, so that two texts cannot pass for another two. */
static void hash_text(struct sha256_ctx *hash, span_t text)
{
	const uint8_t size[] = {(uint8_t)(text.len >> 8), (uint8_t)text.len};

	sha256_update(hash, sizeof(size), size);
	sha256_update(hash, text.len, (const uint8_t *)text.s);
}

void signing_sign(span_t plain, span_t call_id, span_t tag,
		uint8_t signature[SIGNATURE_BYTES])
{
	uint8_t mac[SHA256_DIGEST_SIZE];
	struct sha256_ctx hash = inner_start;

	hash_text(&hash, plain);
	hash_text(&hash, call_id);
	hash_text(&hash, tag);
	sha256_digest(&hash, SHA256_DIGEST_SIZE, mac);
	hash = outer_start;
	sha256_update(&hash, SHA256_DIGEST_SIZE, mac);
	sha256_digest(&hash, SHA256_DIGEST_SIZE, mac);
	memcpy(signature, mac, SIGNATURE_BYTES);
}

/* Unkeyed, so that every node and every run gets the same. */
static void make_digest(
		span_t one, span_t other, uint8_t digest[SHA256_DIGEST_SIZE])
{
	struct sha256_ctx hash;

	sha256_init(&hash);
	hash_text(&hash, one);
	hash_text(&hash, other);
	sha256_digest(&hash, SHA256_DIGEST_SIZE, digest);
}

void signing_write_digest(text_t *out, span_t one, span_t other)
{
	uint8_t digest[SHA256_DIGEST_SIZE];

	make_digest(one, other, digest);
	text_add_hex(out, digest, SIGNATURE_BYTES);
}

uint64_t signing_short_digest(span_t one, span_t other)
{
	uint8_t digest[SHA256_DIGEST_SIZE];
	uint64_t number = 0;

	make_digest(one, other, digest);
	for(size_t i = 0; i < sizeof(number); i++)
		number = number << 8 | digest[i];
	return number;
}
