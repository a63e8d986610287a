/* SPDX-License-Identifier: GPL-2.0-or-later */
/* IP addresses and subnets. IPv4 is held as IPv4-mapped IPv6, so one comparison
 * serves both. */
#ifndef IMS_EMERG_SIP_SUBNET_H
#define IMS_EMERG_SIP_SUBNET_H

#include "text.h"

typedef struct
{
	uint8_t bytes[16];
	uint8_t bits;
} subnet_t;

/* Reads "10.0.0.0/8", "2001:db8::/32" or a lone address, with or without
 * brackets. */
bool subnet_parse(span_t text, subnet_t *subnet);

/* From the 4 or 16 bytes of an address. */
subnet_t subnet_of_address(const void *bytes, size_t len);

/* The subnet of that many bits around an address. */
subnet_t subnet_widen(subnet_t address, unsigned bits);

/* Whether a comma-separated list holds the address. */
bool subnet_list_has(span_t list, subnet_t address);

/* The first entry of such a list that is not a subnet; empty if all are. */
span_t subnet_list_fault(span_t list);

/* Its 4 or 16 bytes. */
span_t subnet_address_bytes(const subnet_t *address);

/* With no brackets and no length. */
void subnet_write_address(text_t *out, const subnet_t *address);

#endif
