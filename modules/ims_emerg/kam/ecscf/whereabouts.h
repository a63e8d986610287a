/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A caller's location as members of a flat record. */
#ifndef IMS_EMERG_KAM_ECSCF_WHEREABOUTS_H
#define IMS_EMERG_KAM_ECSCF_WHEREABOUTS_H

#include "../../body/location.h"
#include "../../sip/pani.h"
#include "../store.h"

/* A location replaces all of an earlier one. Each adds nothing if nothing is
 * known. */
void whereabouts_set_location(json_t *record, const location_t *location);
void whereabouts_set_access(json_t *record, const access_t *access);

#endif
