/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Spares new calls the wait for a dead rtpengine. Kamailio's module tries a
 * dead one again for each call if it has no other, so a process of ours does
 * that. */
#ifndef IMS_EMERG_KAM_GLUE_RTPENGINE_HEALTH_H
#define IMS_EMERG_KAM_GLUE_RTPENGINE_HEALTH_H

#include <stdbool.h>

/* From mod_init, and from the main process's child_init. */
bool rtpengine_health_init(void);
bool rtpengine_health_fork(void);

/* Call it when a command has failed only after a wait. */
void rtpengine_note_silence(void);

/* True from then until it answers again. */
bool rtpengine_is_silent(void);

#endif
