/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a LoST server is asked, and what next if it refuses that (RFC
 * 5222 13.1). */
#ifndef IMS_EMERG_RULES_LOST_QUESTION_H
#define IMS_EMERG_RULES_LOST_QUESTION_H

#include "../body/lost.h"

/* All that is known of a caller. */
typedef struct
{
	location_t location;
	bool prefers_address;
} lost_subject_t;

typedef struct
{
	urn_t urn;
	location_t location; /* with no shape if it is by the address */
	bool is_other_form;
} lost_question_t;

/* `estimate` is the shape of the caller's cell; its kind may be none. False if
 * there is nothing to ask: a country alone would get a default mapping. */
bool lost_describe(const location_t *location, const shape_t *estimate,
		double precise_radius, lost_subject_t *subject);

void lost_first_question(const lost_subject_t *subject, const urn_t *urn,
		lost_question_t *question);

/* After an error of that name, or with an empty one a default mapping. False if
 * no other question would help. */
bool lost_next_question(const lost_subject_t *subject, const char *error,
		lost_question_t *question);

#endif
