/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The phone that sent a request, and what the gateway says of it. */
#ifndef IMS_EMERG_KAM_UE_PHONE_H
#define IMS_EMERG_KAM_UE_PHONE_H

#include "../../tables/phones.h"
#include "../message/message.h"

/* Its row, with an equipment id made up from its user and address if there is
 * none. Valid until the next call. */
const phone_t *phone_of(sip_msg_t *request);

/* A UUID URN that is always the same for the same two texts. */
void phone_write_instance(text_t *out, span_t one, span_t other);

/* The Contact value for an emergency dialog: with +sip.instance, and no GRUU.
 */
void phone_write_contact(text_t *out, sip_msg_t *request, const phone_t *phone);

/* Writes its location as the Geolocation value, with the part to add if that
 * needs one; a part with no content if not. False if the table knows none. */
bool phone_write_location(const phone_t *phone, sip_msg_t *request,
		text_t *geolocation, part_t *part);

#endif
