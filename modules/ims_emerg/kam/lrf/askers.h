/* SPDX-License-Identifier: GPL-2.0-or-later */
/* After a fail-over two E-CSCFs have asked about one call, and each reports on
 * its own try. The call's leases last while any try does.
 *
 * `call` is a record that leases_open() has given. An empty `try` is that of an
 * E-CSCF that names none, and stands for all. */
#ifndef IMS_EMERG_KAM_LRF_ASKERS_H
#define IMS_EMERG_KAM_LRF_ASKERS_H

#include "../message/message.h"
#include "../state/store.h"

#define TRY_MAX 32

bool askers_init(void);

/* Writes the name of the try that an E-CSCF's question belongs to. */
void askers_write_try(text_t *out, sip_msg_t *question);

/* True if the try's end has overtaken its question, or a copy of that. */
bool askers_has_ended(span_t key, span_t try);

void askers_add(json_t *call, span_t try);

/* `psap` is the URI of the one that has answered. */
void askers_note_answer(span_t key, json_t *call, span_t try, span_t psap);

/* It opens the call's record itself. */
void askers_note_end(span_t key, span_t try);

size_t askers_count(const json_t *call);

#endif
