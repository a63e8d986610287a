/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "apis.h"

struct tm_binds tm_api;
sl_api_t sl_api;
rr_api_t rr_api;

bool apis_bind(void)
{
	if(!module_loaded("tm") || load_tm_api(&tm_api) < 0) {
		LM_ERR("the tm and sl modules must be loaded, and tm is not\n");
		return false;
	}
	if(!module_loaded("sl") || sl_load_api(&sl_api) < 0) {
		LM_ERR("the tm and sl modules must be loaded, and sl is not\n");
		return false;
	}
	return !module_loaded("rr") || load_rr_api(&rr_api) == 0;
}
