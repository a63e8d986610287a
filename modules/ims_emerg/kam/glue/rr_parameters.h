/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Modules such as dialog add parameters to Record-Route through rr, which keeps
 * them to itself until it writes that header. */
#ifndef IMS_EMERG_KAM_GLUE_RR_PARAMETERS_H
#define IMS_EMERG_KAM_GLUE_RR_PARAMETERS_H

#include "../message/message.h"

/* Has rr Record-Route a copy of the request, and gives `visit` each run of
 * parameters that it wrote, from its first ";". The request itself is not
 * changed. */
typedef void rr_parameters_visit_f(span_t parameters, void *context);
void rr_parameters_each(
		sip_msg_t *request, rr_parameters_visit_f *visit, void *context);

#endif
