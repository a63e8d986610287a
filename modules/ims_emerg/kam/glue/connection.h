/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The state of Kamailio's TCP connections. */
#ifndef IMS_EMERG_KAM_GLUE_CONNECTION_H
#define IMS_EMERG_KAM_GLUE_CONNECTION_H

#include "../message/flow.h"

typedef enum
{
	CONNECTION_GONE,
	CONNECTION_OPENING,
	CONNECTION_OPEN
} connection_t;

/* The state of our connection to the flow's address and port. */
connection_t connection_state(const flow_t *flow);

#endif
