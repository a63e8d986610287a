/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "pool_list.h"

#include "../../sip/span.h"

#define ADVICE                                                                 \
	"to keep yours, define EMERG_OWN_DISPATCHER, add the E-CSCFs to it, and "  \
	"name their set in EMERG_ECSCF_SET\n"

static const char *dispatcher_text(char *name)
{
	struct sr_module *module = find_module_by_name("dispatcher");
	modparam_t type;
	char **value = module ? find_param_export(
						   module, name, PARAM_STRING | PARAM_STR, &type)
						  : NULL;

	return value && *value ? *value : "";
}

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
	earlier_list = dispatcher_text("list_file");
	our_list = path;
	return 0;
}

void pool_list_check(void)
{
	if(our_list && *dispatcher_text("db_url"))
		LM_ERR("dispatcher reads a database, and not %s: " ADVICE, our_list);
	else if(our_list && strcmp(earlier_list, our_list) != 0
			&& has_entries(earlier_list))
		LM_WARN("EMERG_ECSCF_LIST replaces your dispatcher list %s: " ADVICE,
				earlier_list);
}
