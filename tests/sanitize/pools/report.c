/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report.h"

#include <dlfcn.h>
#include <sanitizer/common_interface_defs.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* GCC's UBSan is a library of its own, with its own file for reports.
 * Its log_path option never reaches that file, because ASan's library exports
 * a setter of the same name. So we call UBSan's setter ourselves. */
void report_init(void)
{
	const char *path = getenv("SANITIZER_LOG_PATH");
	void *ubsan = dlopen("libubsan.so.1", RTLD_NOW);
	void (*set_path)(const char *) = NULL;

	if(ubsan)
		set_path = dlsym(ubsan, "__sanitizer_set_report_path");
	if(!path || !set_path) {
		report_line("ERROR: pools: cannot send UBSan's reports to a file");
		report_end();
	}
	set_path(path);
}

void report_line(const char *format, ...)
{
	char line[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	__sanitizer_report_error_summary(line);
}

void report_end(void)
{
	__sanitizer_print_stack_trace();
	_exit(EXIT_FAILURE);
}
