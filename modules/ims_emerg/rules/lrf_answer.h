/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The three ways in which an LRF's 300 gives a location (TS 24.229 5.11.3 d,
 * f). */
#ifndef IMS_EMERG_RULES_LRF_ANSWER_H
#define IMS_EMERG_RULES_LRF_ANSWER_H

#include "../sip/multipart.h"

/* Writes "<url>" if a part is a message/external-body with an http(s) URL. */
void lrf_answer_write_external(text_t *out, const parts_t *parts);

/* Whether a Contact URI says that the location may be routed by. */
bool lrf_answer_allows_routing(span_t contact_uri);

/* The body that a Contact URI holds in place of the request's, with a type that
 * is fit for a header. It lasts until the next call. False if there is none, or
 * if it has lost an SDP. */
bool lrf_answer_read_body(span_t contact_uri, bool needs_sdp, part_t *body);

#endif
