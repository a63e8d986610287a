/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a next hop must not get of a body, or must be free to ignore (TS 24.229
 * 5.11.1, 5.11.2 step 6). */
#ifndef IMS_EMERG_RULES_BODY_FILTER_H
#define IMS_EMERG_RULES_BODY_FILTER_H

#include "../sip/multipart.h"

#define OPTIONAL_PART_HEADER "Content-Disposition: render;handling=optional\r\n"

enum
{
	BODY_NO_3GPP = 1,
	BODY_NO_LOCATION = 2,
	BODY_OPTIONAL_LOCATION = 4,
	BODY_SDP_ALONE = 8
};

/* False if the body is as it should be. Otherwise it is changed, and lies in
 * `out` or in what it was. All else stays byte for byte, and a part that is
 * left alone becomes the body. */
bool body_filter(
		part_t *body, span_t geolocation, unsigned wishes, text_t *out);

/* Empty if there is none that can be read as it stands. */
span_t body_filter_sdp(const parts_t *parts);

#endif
