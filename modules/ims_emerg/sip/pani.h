/* SPDX-License-Identifier: GPL-2.0-or-later */
/* P-Access-Network-Info and Cellular-Network-Info (TS 24.229 7.2A.4, 7.2.15).
 */
#ifndef IMS_EMERG_SIP_PANI_H
#define IMS_EMERG_SIP_PANI_H

#include "text.h"

#define ACCESS_ID_MAX 128

typedef enum
{
	RADIO_ANY,
	RADIO_GSM,
	RADIO_UMTS,
	RADIO_LTE,
	RADIO_NR
} radio_t;

typedef struct
{
	radio_t radio;
	uint16_t mcc, mnc;
	uint8_t mnc_digits;
	uint32_t area;
	uint64_t cell;
	bool is_service_area; /* `cell` is an SAC, which may span many cells */
} cell_id_t;

/* Each fact comes from the most trustworthy entry that has it; rank 0 is "not
 * known". */
typedef enum
{
	PANI_NONE,
	PANI_LAST_CELL,
	PANI_FROM_PHONE,
	PANI_FROM_NETWORK
} pani_rank_t;

typedef struct
{
	char type[32];
	cell_id_t cell;
	char id[ACCESS_ID_MAX]; /* Wi-Fi node or line, normalised */
	char country[3];
	pani_rank_t type_rank, cell_rank, id_rank;
} access_t;

/* Adds one header's entries to a zeroed or partly filled result. A malformed
 * entry is skipped, and so is a network-provided one unless it is trusted. */
void pani_parse(span_t value, bool trust_network, access_t *access);

/* The same for Cellular-Network-Info: the cell that a phone on Wi-Fi saw last.
 */
void pani_parse_last_cell(span_t value, access_t *access);

/* Lower case; a MAC address in any spelling becomes 12 hex digits. False if
 * empty, overlong or all zeros. */
bool pani_normalise_id(span_t id, char normal[ACCESS_ID_MAX]);

/* Copies the entries that do not claim to be network-provided. */
void pani_copy_phone_entries(text_t *out, span_t value);

/* Whether a list names this access type or its family: "3GPP-NR" covers
 * "3GPP-NR-TDD". */
bool pani_type_is_listed(const access_t *access, span_t types);

/* Writes a network-provided entry for the cell. */
void pani_write_network_entry(text_t *out, const cell_id_t *cell);

#endif
