/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pool_list.h"

#include "../../sip/span.h"
#include "../glue/modules.h"

#define ADVICE                                                                 \
	"to keep yours, define EMERG_OWN_DISPATCHER, add the E-CSCFs to it, and "  \
	"name their set in EMERG_ECSCF_SET\n"

static bool has_entries(const char *path)
{
	FILE *list = fopen(path, "re");
	char line[256];
	bool has = false;

	while(list && !has && fgets(line, sizeof(line), list))
		has = char_is_digit(line[strspn(line, " \t")]);
	if(list)
		fclose(list);
	return has;
}

static const char *earlier_list, *our_list;

int pool_list_note(modparam_t type, void *path)
{
	earlier_list = module_text_parameter("dispatcher", "list_file");
	our_list = path;
	return 0;
}

void pool_list_check(void)
{
	if(our_list && *module_text_parameter("dispatcher", "db_url"))
		LM_ERR("dispatcher reads a database, and not %s: " ADVICE, our_list);
	else if(our_list && strcmp(earlier_list, our_list) != 0
			&& has_entries(earlier_list))
		LM_WARN("EMERG_ECSCF_LIST replaces your dispatcher list %s: " ADVICE,
				earlier_list);
}
