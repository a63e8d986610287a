/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "modules.h"

#include "core/kemi.h"
#include "core/sr_module.h"

#include "../runtime/str_span.h"

void *module_kemi_function(const char *module, const char *function)
{
	const sr_kemi_module_t *modules = sr_kemi_modules_get();

	for(int i = 0; i < sr_kemi_modules_size_get(); i++) {
		if(!span_is(span_of_str(modules[i].mname), module))
			continue;
		for(const sr_kemi_t *each = modules[i].kexp; each->func; each++)
			if(span_is(span_of_str(each->fname), function))
				return each->func;
	}
	return NULL;
}

/* The variable that holds a parameter, or NULL. */
static void *find_parameter(
		const char *module, const char *name, modparam_t types)
{
	struct sr_module *found = find_module_by_name((char *)module);
	modparam_t type;

	return found ? find_param_export(found, (char *)name, types, &type) : NULL;
}

const char *module_text_parameter(const char *module, const char *name)
{
	/* A str begins with its pointer, so both types read alike. */
	char **value = find_parameter(module, name, PARAM_STRING | PARAM_STR);

	return value && *value ? *value : "";
}

int module_number_parameter(const char *module, const char *name)
{
	const int *value = find_parameter(module, name, PARAM_INT);

	return value ? *value : 0;
}

bool module_is_any_named(const char *prefix)
{
	for(const struct sr_module *each = get_loaded_modules(); each;
			each = each->next)
		if(span_starts(span_of(each->exports.name), prefix))
			return true;
	return false;
}

/* Modules are destroyed in the order of the loader's list, which is the reverse
 * of their loading. */
bool module_outlives_ours(const char *module)
{
	for(const struct sr_module *each = find_module_by_name("ims_emerg"); each;
			each = each->next)
		if(strcmp(each->exports.name, module) == 0)
			return true;
	return false;
}
