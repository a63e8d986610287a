/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A REGISTER or SUBSCRIBE of the gateway's, sent again for as long as the
 * answer asks for credentials or a longer time. */
#ifndef IMS_EMERG_KAM_UE_REGISTRAR_CLIENT_H
#define IMS_EMERG_KAM_UE_REGISTRAR_CLIENT_H

#include "../glue/transaction.h"
#include "../message/message.h"

/* It lies in shared memory for good, and starts zeroed but for the first four
 * members. */
typedef struct registrar_client
{
	const char *method;
	char uri[URI_MAX], headers[2048];
	/* `response` is NULL if none came. Of an earlier round only a 2xx is told.
	 */
	void (*on_result)(
			struct registrar_client *client, int status, sip_msg_t *response);

	char call_id[48];
	long cseq, expires;
	long began;	  /* clock_ms(); 0 unless a round is under way */
	int requests; /* in this round */
	struct
	{
		char text[4096];
		unsigned uses;
		bool is_answered; /* so that another one means a wrong password */
	} challenge[2];		  /* of a 401 and of a 407 */
} registrar_client_t;

/* From mod_init. */
bool registrar_client_init(void);

/* Begins a round, unless one has been under way for less than `patience`
 * milliseconds or the P-CSCF has no address yet. */
void registrar_client_send(registrar_client_t *client, long patience);

/* Whether the request is in the last dialog that it has asked for. */
bool registrar_client_owns(
		const registrar_client_t *client, sip_msg_t *request);

#endif
