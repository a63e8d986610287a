/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A route of the script by its name, which in KEMI is a function's. */
#ifndef IMS_EMERG_KAM_GLUE_SCRIPT_ROUTE_H
#define IMS_EMERG_KAM_GLUE_SCRIPT_ROUTE_H

#include "../message/message.h"

/* The route's actions; NULL if there is no such route, and always in KEMI. */
struct action *script_route_find(char *name);

/* True if the script has the route. KEMI cannot be asked, so there it is always
 * true. */
bool script_route_exists(char *name);

/* Runs the route. An `exit` in it ends that route only, and not its caller. */
void script_route_run(char *name, sip_msg_t *msg);

#endif
