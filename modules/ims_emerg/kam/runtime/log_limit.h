/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Log lines that callers can cause at will, at a bounded rate. */
#ifndef IMS_EMERG_KAM_RUNTIME_LOG_LIMIT_H
#define IMS_EMERG_KAM_RUNTIME_LOG_LIMIT_H

#include <stdbool.h>

#include "core/dprint.h"

typedef enum
{
	LOG_LOCATION,
	LOG_LOOKUP,
	LOG_NAME,
	LOG_SERVER,
	LOG_NO_WAY,
	LOG_NO_NUMBER,
	LOG_NO_MEMORY,
	LOG_REFUSAL,
	LOG_EVICTION,
	LOG_USRLOC,
	LOG_PCRF,
	LOG_SUBSCRIBER,
	LOG_SCRIPT,
	LOG_KINDS
} log_kind_t;

bool log_limit_init(void);

/* True if one more line of this kind may be logged now. When a new window
 * begins, it logs how many lines the last one left out. */
bool log_limit_allows(log_kind_t kind);

#define LOG_LIMITED(kind, logger, ...)                                         \
	do {                                                                       \
		if(log_limit_allows(kind))                                             \
			logger(__VA_ARGS__);                                               \
	} while(0)

#endif
