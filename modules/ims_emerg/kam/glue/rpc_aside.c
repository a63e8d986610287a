/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_aside.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "core/pt.h"
#include "modules/ctl/binrpc.h"

#include "../../sip/span.h"

#define MAX_CHILDREN 16
#define LONGEST_REQUEST 65536

/* The context that the ctl module passes. It is in no header, so it is checked
 * before it is believed. */
typedef struct
{
	struct binrpc_parse_ctx parser;
	const char *next_argument, *request_end;
	int counts[2];
	struct binrpc_pkt answer;
	void *structures[2], *connection;
	const char *command;
	void *garbage;
	int is_answered;
} ctl_context_t;

/* True if the context holds an unanswered request for a command of ours, in the
 * places where we expect it. */
static bool looks_like_our_request(const ctl_context_t *ctl)
{
	span_t command;

	if(ctl->parser.type != BINRPC_REQ || ctl->is_answered)
		return false;
	/* An empty list of structures points to itself. */
	if(ctl->structures[0] != ctl->structures)
		return false;
	if(ctl->command >= ctl->next_argument
			|| ctl->next_argument > ctl->request_end)
		return false;
	if(ctl->request_end - ctl->command >= LONGEST_REQUEST)
		return false;
	command =
			(span_t){ctl->command, (size_t)(ctl->next_argument - ctl->command)};
	return span_starts(command, "ims_emerg.");
}

/* NULL if the command came by another module than ctl, or if ctl's context is
 * not as we know it. */
static ctl_context_t *as_ctl_context(void *context)
{
	if(strcmp(pt[process_no].desc, "ctl handler") != 0)
		return NULL;
	return looks_like_our_request(context) ? context : NULL;
}

/* Reaps the children that are done, and gives a place for a new one; NULL if
 * MAX_CHILDREN are running. */
static pid_t *free_place(void)
{
	static pid_t children[MAX_CHILDREN];
	pid_t *place = NULL;

	for(size_t i = 0; i < MAX_CHILDREN; i++) {
		if(children[i] && waitpid(children[i], NULL, WNOHANG) != 0)
			children[i] = 0;
		if(!children[i])
			place = &children[i];
	}
	return place;
}

void rpc_run_aside(rpc_function_t command, rpc_t *rpc, void *context)
{
	ctl_context_t *ctl = as_ctl_context(context);
	pid_t *place = ctl ? free_place() : NULL;
	pid_t child = place ? fork() : -1;

	if(child < 0) {
		command(rpc, context);
		return;
	}
	if(child > 0) {
		*place = child;
		ctl->is_answered = 1;
		return;
	}
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	command(rpc, context);
	if(!ctl->is_answered)
		rpc->send(context);
	_exit(EXIT_SUCCESS);
}
