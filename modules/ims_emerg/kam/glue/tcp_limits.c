/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "tcp_limits.h"

#include <sys/param.h>
#include <sys/resource.h>

#include "core/dprint.h"
#include "core/globals.h"
#include "core/tcp_options.h"

/* The main TCP process has two sockets to each other process, and its
 * listeners. */
#define OTHER_FILES 256
#define RESERVE 64

static int reserve;
static void *usual_settings;

static long allow_files(long wanted)
{
	struct rlimit files;

	if(getrlimit(RLIMIT_NOFILE, &files) < 0)
		return wanted;
	if(files.rlim_cur < (rlim_t)wanted) {
		struct rlimit raised = {
				MIN((rlim_t)wanted, files.rlim_max), files.rlim_max};

		if(setrlimit(RLIMIT_NOFILE, &raised) == 0)
			files = raised;
	}
	return (long)MIN(files.rlim_cur, (rlim_t)wanted);
}

bool tcp_limits_init(void)
{
	int wanted = tcp_default_cfg.max_connections, most;
	long files = allow_files(wanted + OTHER_FILES);

	if(tcp_disable)
		return true;
	most = (int)MAX(files - OTHER_FILES, MIN(files / 4, wanted));
	if(most < wanted)
		LM_WARN("only %ld files may be open, so tcp_max_connections is cut "
				"from "
				"%d to %d; raise the hard limit, LimitNOFILE in systemd\n",
				files, wanted, most);
	reserve = MIN(RESERVE, most / 8);
	tcp_default_cfg.max_connections = most - reserve;
	return true;
}

void tcp_limits_open_reserve(void)
{
	static struct cfg_group_tcp generous;

	if(usual_settings)
		return;
	usual_settings = tcp_cfg;
	generous = *(struct cfg_group_tcp *)tcp_cfg;
	generous.max_connections += reserve;
	tcp_cfg = &generous;
}

void tcp_limits_close_reserve(void)
{
	if(usual_settings)
		tcp_cfg = usual_settings;
	usual_settings = NULL;
}
