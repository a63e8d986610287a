/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rpc_args.h"

#include <stdarg.h>

#include "../message/message.h"

bool args_fault(rpc_t *rpc, void *context, const char *format, ...)
{
	char text[512];
	va_list args;

	va_start(args, format);
	if(vsnprintf(text, sizeof(text), format, args) < 0)
		text[0] = '\0';
	va_end(args);
	rpc->fault(context, 400, "%s", text);
	return false;
}

span_t args_next(rpc_t *rpc, void *context, char *buffer, size_t size)
{
	str argument = STR_NULL;

	span_copy(rpc->scan(context, "*.S", &argument) == 1 ? span_of_str(argument)
														: SPAN_NONE,
			buffer, size);
	return span_of(buffer);
}

bool args_read(
		rpc_t *rpc, void *context, const char *keys, span_t values[ARGS_MAX])
{
	str argument;

	for(size_t i = 0; i < ARGS_MAX; i++)
		values[i] = SPAN_NONE;
	while(rpc->scan(context, "*.S", &argument) == 1) {
		span_t value = span_of_str(argument), key = span_cut(&value, "="),
			   rest = span_of(keys), known;
		size_t i = 0;
		bool found = false;
		while(!found && span_next_word(&rest, " ", &known))
			i += !(found = span_equals(known, key));
		if(!found || key.len == (size_t)argument.len)
			return args_fault(rpc, context,
					"\"%s\" is not key=value with one of the keys: %s",
					PRINTABLE(span_of_str(argument)), keys);
		values[i] = span_trim(value);
	}
	return true;
}
