/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "subnet.h"

#include <arpa/inet.h>

#define SEPARATORS ",; "

subnet_t subnet_of_address(const void *bytes, size_t len)
{
	subnet_t address = {{[10] = 0xff, [11] = 0xff}, 128};

	memcpy(address.bytes + sizeof(address.bytes) - len, bytes, len);
	return address;
}

subnet_t subnet_widen(subnet_t address, unsigned bits)
{
	for(unsigned i = bits / 8; i < sizeof(address.bytes); i++)
		address.bytes[i] &= i == bits / 8 ? (uint8_t)(0xff00 >> bits % 8) : 0;
	address.bits = (uint8_t)bits;
	return address;
}

bool subnet_parse(span_t text, subnet_t *subnet)
{
	bool has_length = span_find(text, SPAN("/"));
	span_t host = span_cut(&text, "/");
	char address[INET6_ADDRSTRLEN];
	uint8_t bytes[16];
	size_t len;
	uint64_t bits;

	if(span_eat(&host, "[")) {
		span_t inside = span_cut(&host, "]");
		if(host.len)
			return false;
		host = inside;
	}
	len = span_find(host, SPAN(":")) ? 16 : 4;
	bits = 8 * len;
	if(!span_copy(host, address, sizeof(address))
			|| inet_pton(len == 4 ? AF_INET : AF_INET6, address, bytes) != 1
			|| (has_length
					&& (!span_to_uint(text, 10, &bits) || bits > 8 * len)))
		return false;
	*subnet = subnet_widen(
			subnet_of_address(bytes, len), (unsigned)(bits + 128 - 8 * len));
	return true;
}

bool subnet_list_has(span_t list, subnet_t address)
{
	subnet_t subnet;
	span_t entry;

	while(span_next_word(&list, SEPARATORS, &entry))
		if(subnet_parse(entry, &subnet)
				&& memcmp(subnet_widen(address, subnet.bits).bytes,
						   subnet.bytes, sizeof(subnet.bytes))
						   == 0)
			return true;
	return false;
}

span_t subnet_list_fault(span_t list)
{
	subnet_t subnet;
	span_t entry;

	while(span_next_word(&list, SEPARATORS, &entry))
		if(!subnet_parse(entry, &subnet))
			return entry;
	return SPAN_NONE;
}

span_t subnet_address_bytes(const subnet_t *address)
{
	subnet_t ipv4 = subnet_of_address("\0\0\0", 4);
	span_t bytes = {(const char *)address->bytes, sizeof(address->bytes)};

	return span_skip(
			bytes, memcmp(address->bytes, ipv4.bytes, 12) == 0 ? 12 : 0);
}

void subnet_write_address(text_t *out, const subnet_t *address)
{
	span_t bytes = subnet_address_bytes(address);
	char text[INET6_ADDRSTRLEN];

	text_put(out, inet_ntop(bytes.len == 4 ? AF_INET : AF_INET6, bytes.s, text,
						  sizeof(text)));
}
