/* SPDX-License-Identifier: GPL-2.0-or-later */
/* dispatcher has one list, so ours takes the place of the deployer's. */
#ifndef IMS_EMERG_KAM_PCSCF_POOL_LIST_H
#define IMS_EMERG_KAM_PCSCF_POOL_LIST_H

#include "core/sr_module.h"

/* The parameter `ecscf_list`, as the cfg is read, while dispatcher still has
 * its earlier list. */
int pool_list_note(modparam_t type, void *path);

/* Logs what is lost by it. */
void pool_list_check(void);

#endif
