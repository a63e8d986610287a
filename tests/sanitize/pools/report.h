/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes to the file that holds this process's reports. */
#ifndef IMS_EMERG_TESTS_SANITIZE_POOLS_REPORT_H
#define IMS_EMERG_TESTS_SANITIZE_POOLS_REPORT_H

/* Sends UBSan's reports to that file too. */
void report_init(void);

__attribute__((format(printf, 1, 2))) void report_line(const char *format, ...);

/* Adds the stack, and ends the process as ASan does after a report. */
_Noreturn void report_end(void);

#endif
