/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "connection.h"

#include "core/forward.h"
#include "core/tcp_conn.h"

static connection_t state_of(const struct tcp_connection *connection)
{
	if(connection->state == S_CONN_CONNECT)
		return CONNECTION_OPENING;
	if(connection->state < 0 || connection->state == S_CONN_EOF)
		return CONNECTION_GONE;
	return CONNECTION_OPEN;
}

connection_t connection_state(const flow_t *flow)
{
	struct ip_addr address = flow->address;
	struct tcp_connection *connection;
	connection_t state;

	if(tcp_disable)
		return CONNECTION_GONE;
	connection = tcpconn_get(0, &address, flow->port, NULL, 0);
	if(!connection)
		return CONNECTION_GONE;
	state = state_of(connection);
	tcpconn_put(connection);
	return state;
}
