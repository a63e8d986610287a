/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parsers disagree on a message whose lines are not as RFC 3261 has them. What
 * one takes for a value or for the body, the next may take for a header. */
#ifndef IMS_EMERG_SIP_HEAD_H
#define IMS_EMERG_SIP_HEAD_H

#include <stddef.h>

/* Takes out of a message's head all that they could disagree on: a line that is
 * no header, with its continuations; a line of blanks; the rest of a line from
 * a bare CR; and, before Content-Length, an empty line that is not CRLF CRLF.
 * The head then ends in CRLF CRLF, and the body stays as it is. Gives the new
 * length. */
size_t head_repair(char *message, size_t len);

#endif
