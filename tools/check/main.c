/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ims-emerg-check: ims_emerg.check with no server. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>

#include "check/check.h"
#include "html.h"
#include "svg.h"
#include "tables/load.h"

#define USAGE                                                                  \
	"usage: ims-emerg-check [--live DIR] [--html FILE] [--svg FILE] "          \
	"[--strict] DIR\n"                                                         \
	"Checks the tables in DIR. Exits with 1 if they have an error.\n"          \
	"  --live DIR  also says what would change from the tables in that "       \
	"directory\n"                                                              \
	"  --html FILE writes a page with a map of the areas and the findings\n"   \
	"  --svg FILE  draws the areas\n"                                          \
	"  --strict    a warning counts as an error\n"

enum
{
	PASSED,
	REFUSED,
	MISUSED
};

typedef struct
{
	const char *live, *html, *svg;
	bool strict;
} options_t;

static report_t report;

static void print_report(void)
{
	for(int level = 0; level < REPORT_LEVELS; level++) {
		for(size_t i = 0; i < report.kept[level]; i++)
			printf("%s%s\n", report_prefixes[level], report.line[level][i]);
		if(report.count[level] > report.kept[level])
			printf("%sand %zu more\n", report_prefixes[level],
					report.count[level] - report.kept[level]);
	}
}

static void show_progress(const char *file, unsigned line)
{
	(void)fprintf(stderr, "reading %s: at line %u\n", file, line);
}

static int check(const char *directory, const options_t *options,
		snapshot_t *live, snapshot_t *loaded, html_t *html)
{
	const char *failed;
	changes_t changes;
	bool passed;

	if(options->live && !tables_load(options->live, live, &report)) {
		printf("error: the live tables do not load: %s\n",
				report.line[REPORT_ERROR][0]);
		return MISUSED;
	}
	memset(report.count, 0, sizeof(report.count));
	memset(report.kept, 0, sizeof(report.kept));
	report.kept_alike = options->html ? REPORT_KEPT / 4 : 0;
	passed = check_directory(directory, options->live ? live : NULL, loaded,
			&report, options->html ? &html->observer : NULL, &changes);
	print_report();
	for(int table = 0; table < TABLES; table++)
		printf("%s %zu, ", table_names[table], loaded->rows[table]);
	printf("memory %zu kB, checksum %016llx\n",
			snapshot_flat_size(loaded) / 1024 + 1,
			(unsigned long long)loaded->checksum);
	if(passed && options->live)
		printf("%zu cells and %zu areas would change PSAP\n", changes.cells,
				changes.areas);
	printf("%zu errors, %zu warnings\n", report.count[REPORT_ERROR],
			report.count[REPORT_WARNING]);
	if(passed && options->svg && !svg_write(loaded, options->svg)) {
		printf("error: cannot write %s: %s\n", options->svg, strerror(errno));
		return MISUSED;
	}
	if(options->html
			&& (failed = html_write(html, loaded, &report, options->html))) {
		printf("error: no page was written: %s: %s\n", failed, strerror(errno));
		return MISUSED;
	}
	return passed && !(options->strict && report.count[REPORT_WARNING])
				   ? PASSED
				   : REFUSED;
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
			{"live", required_argument, NULL, 'l'},
			{"html", required_argument, NULL, 'p'},
			{"svg", required_argument, NULL, 'm'},
			{"strict", no_argument, NULL, 's'},
			{"help", no_argument, NULL, 'h'}, {0}};
	snapshot_t live = {0}, loaded = {0};
	options_t options = {0};
	int option, status;
	html_t html;

	while((option = getopt_long(argc, argv, "h", known, NULL)) != -1
			&& option != 'h' && option != '?') {
		options.live = option == 'l' ? optarg : options.live;
		options.html = option == 'p' ? optarg : options.html;
		options.svg = option == 'm' ? optarg : options.svg;
		options.strict = options.strict || option == 's';
	}
	if(option != -1 || optind != argc - 1) {
		(void)fputs(USAGE, option == 'h' ? stdout : stderr);
		return option == 'h' ? PASSED : MISUSED;
	}
	html = html_new();
	report.progress = show_progress;
	status = check(argv[optind], &options, &live, &loaded, &html);
	html_clear(&html);
	snapshot_clear(&live);
	snapshot_clear(&loaded);
	return status;
}
