/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lost_question.h"

#include "../sip/field.h"

bool lost_describe(const location_t *location, const shape_t *estimate,
		double precise_radius, lost_subject_t *subject)
{
	const civic_t *civic = &location->civic;
	bool has_shape = location->shape.kind != SHAPE_NONE,
		 has_town = location->has_civic
					&& (civic->field[CIVIC_A3][0] || civic->field[CIVIC_PC][0]);

	subject->location = *location;
	if(!has_shape)
		subject->location.shape = *estimate;
	/* As with the tables, a town or postal code says more than a wide shape. */
	subject->prefers_address =
			subject->location.shape.kind == SHAPE_NONE
			|| (has_town
					&& (!has_shape || location->shape.radius > precise_radius));
	return location_is_usable(&subject->location);
}

static void set_form(
		const lost_subject_t *subject, bool is_other, lost_question_t *question)
{
	question->location = subject->location;
	question->is_other_form = is_other;
	if(subject->prefers_address != is_other)
		question->location.shape.kind = SHAPE_NONE;
}

void lost_first_question(const lost_subject_t *subject, const urn_t *urn,
		lost_question_t *question)
{
	question->urn = *urn;
	set_form(subject, false, question);
}

bool lost_next_question(const lost_subject_t *subject, const char *error,
		lost_question_t *question)
{
	bool has_other = !question->is_other_form
					 && subject->location.shape.kind != SHAPE_NONE
					 && location_has_address(&subject->location);

	if(has_other
			&& (!*error
					|| field_has_word(SPAN("badRequest locationInvalid "
										   "locationProfileUnrecognized "
										   "notFound SRSInvalid internalError"),
							error))) {
		set_form(subject, true, question);
		return true;
	}
	if(!field_has_word(SPAN("serviceNotImplemented notFound"), error)
			|| !urn_to_parent(&question->urn))
		return false;
	if(strcmp(error, "notFound") == 0)
		set_form(subject, false, question);
	return true;
}
