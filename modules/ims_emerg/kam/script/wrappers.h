/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Offers a `bool function(sip_msg_t *, span_t...)` to kamailio.cfg and to KEMI.
 * Both go through one wrapper, which gives 1 or -1 and never the 0 that would
 * end the script. */
#ifndef IMS_EMERG_KAM_SCRIPT_WRAPPERS_H
#define IMS_EMERG_KAM_SCRIPT_WRAPPERS_H

#include "core/kemi.h"
#include "core/mod_fix.h"

#include "../message/message.h"

/* A variable that is $null counts as empty: an emergency call must not fail on
 * an argument. */
static inline str script_argument(sip_msg_t *msg, char *parameter)
{
	const fparam_t *fixed = (const fparam_t *)parameter;
	const pv_elem_t *format = fixed->type == FPARAM_PVE ? fixed->v.pve : NULL;
	pv_value_t variable;
	str value = STR_NULL;

	if(format && format->spec && !format->text.len && !format->next)
		return pv_get_spec_value(msg, format->spec, &variable) < 0
							   || (variable.flags & PV_VAL_NULL)
					   ? value
					   : variable.rs;
	return get_str_fparam(&value, msg, (fparam_t *)fixed) < 0 ? (str)STR_NULL
															  : value;
}

#define SCRIPT_SPAN(text) ((text) ? span_of_str(*(text)) : SPAN_NONE)

#define SCRIPT_WRAP_0(kemi, function)                                          \
	static int ki_##kemi(sip_msg_t *msg)                                       \
	{                                                                          \
		return function(msg) ? 1 : -1;                                         \
	}                                                                          \
	static int w_##kemi(sip_msg_t *msg, char *unused, char *unused2)           \
	{                                                                          \
		return ki_##kemi(msg);                                                 \
	}

#define SCRIPT_WRAP_1(kemi, function)                                          \
	static int ki_##kemi(sip_msg_t *msg, str *a)                               \
	{                                                                          \
		return function(msg, SCRIPT_SPAN(a)) ? 1 : -1;                         \
	}                                                                          \
	static int w_##kemi(sip_msg_t *msg, char *p1, char *unused)                \
	{                                                                          \
		str a = script_argument(msg, p1);                                      \
		return ki_##kemi(msg, &a);                                             \
	}

#define SCRIPT_WRAP_2(kemi, function)                                          \
	static int ki_##kemi(sip_msg_t *msg, str *a, str *b)                       \
	{                                                                          \
		return function(msg, SCRIPT_SPAN(a), SCRIPT_SPAN(b)) ? 1 : -1;         \
	}                                                                          \
	static int w_##kemi(sip_msg_t *msg, char *p1, char *p2)                    \
	{                                                                          \
		str a = script_argument(msg, p1), b = script_argument(msg, p2);        \
		return ki_##kemi(msg, &a, &b);                                         \
	}

#define SCRIPT_WRAP_3(kemi, function)                                          \
	static int ki_##kemi(sip_msg_t *msg, str *a, str *b, str *c)               \
	{                                                                          \
		return function(msg, SCRIPT_SPAN(a), SCRIPT_SPAN(b), SCRIPT_SPAN(c))   \
					   ? 1                                                     \
					   : -1;                                                   \
	}                                                                          \
	static int w_##kemi(sip_msg_t *msg, char *p1, char *p2, char *p3)          \
	{                                                                          \
		str a = script_argument(msg, p1), b = script_argument(msg, p2),        \
			c = script_argument(msg, p3);                                      \
		return ki_##kemi(msg, &a, &b, &c);                                     \
	}

/* These three expand the rows of a list of (name, KEMI name, arguments,
 * function, routes). */
#define SCRIPT_WRAPPER(name, kemi, count, function, routes)                    \
	SCRIPT_WRAP_##count(kemi, function)

#define SCRIPT_COMMAND(name, kemi, count, function, routes)                    \
	{#name, (cmd_function)(void (*)(void))w_##kemi, count,                     \
			(count) ? fixup_spve_all : NULL,                                   \
			(count) ? fixup_free_spve_all : NULL, routes},

#define SCRIPT_TYPE(count, position)                                           \
	((count) >= (position) ? SR_KEMIP_STR : SR_KEMIP_NONE)
#define SCRIPT_KEMI(name, kemi, count, function, routes)                       \
	{str_init("ims_emerg"), str_init(#kemi), SR_KEMIP_INT, ki_##kemi,          \
			{SCRIPT_TYPE(count, 1), SCRIPT_TYPE(count, 2),                     \
					SCRIPT_TYPE(count, 3)}},

#endif
