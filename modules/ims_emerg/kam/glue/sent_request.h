/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The text that tm has sent for a branch. tm keeps it for retransmissions, and
 * builds CANCEL and ACK from it. */
#ifndef IMS_EMERG_KAM_GLUE_SENT_REQUEST_H
#define IMS_EMERG_KAM_GLUE_SENT_REQUEST_H

#include "transaction.h"

/* tm cannot build CANCEL or ACK for a longer INVITE, as it keeps the length in
 * a short. */
#define LONG_FOR_TM 32767

/* The value of the first header of that name, as Kamailio wrote it; empty if
 * there is none. */
span_t sent_request_header(const tm_cell_t *t, int branch, const char *name);

/* Has a branch that went over TCP sent again over UDP, as the same branch.
 * False if that cannot be done now. */
bool sent_request_move_to_udp(tm_cell_t *t, int branch, const flow_t *to);

/* True if CANCEL and ACK repeat the INVITE's header of this name. */
bool sent_request_cancel_repeats(span_t name);

/* Cuts an INVITE that is longer than LONG_FOR_TM down to those headers. It
 * cannot be retransmitted afterwards, so wait for the branch's first response.
 * True if it was cut. */
bool sent_request_shorten(tm_cell_t *t, int branch);

/* Sends it once more, if it went over UDP. */
void sent_request_repeat(tm_cell_t *t, int branch);

/* Sends one CANCEL for an INVITE, unless tm is seeing to that. Unlike tm's, it
 * takes no memory, and is sent over UDP also if the hop has not responded. */
void sent_request_cancel(tm_cell_t *t, int branch);

#endif
