/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What Kamailio's loader knows of other modules. */
#ifndef IMS_EMERG_KAM_GLUE_MODULES_H
#define IMS_EMERG_KAM_GLUE_MODULES_H

#include <stdbool.h>

/* A module's KEMI function, or NULL. The caller must know its type. */
void *module_kemi_function(const char *module, const char *function);

/* The present value of a module's parameter; "" or 0 if there is none. */
const char *module_text_parameter(const char *module, const char *name);
int module_number_parameter(const char *module, const char *name);

/* True if the name of any loaded module begins so. */
bool module_is_any_named(const char *prefix);

/* True if that module is still there when our mod_destroy runs. */
bool module_outlives_ours(const char *module);

#endif
