/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "module_rpc.h"

#include <stdarg.h>

#include "core/rpc_lookup.h"

#include "../message/message.h"

/* The context of one call. It is also the handle of every structure and array
 * in the answer, which flattens the answer into one run of values. */
typedef struct
{
	const span_t *args;
	size_t count;
	module_rpc_visit_f *visit;
	void *context;
	bool failed;
} exchange_t;

static void take_fault(void *context, int code, char *format, ...)
{
	((exchange_t *)context)->failed = true;
}

static int take_nothing(void *context, char *format, ...)
{
	return 0;
}

static int take_no_member(void *context, char *name, char *format, ...)
{
	return 0;
}

static int take_send(void *context)
{
	return 0;
}

static int give_arguments(void *context, char *format, ...)
{
	exchange_t *exchange = context;
	int given = 0;
	va_list args;

	va_start(args, format);
	for(; *format && exchange->count && char_in(*format, "*.Sd"); format++) {
		uint64_t number;
		if(*format == 'S')
			*va_arg(args, str *) = str_of_span(*exchange->args);
		else if(*format == 'd' && span_to_uint(*exchange->args, 10, &number))
			*va_arg(args, int *) = (int)number;
		else
			continue;
		exchange->args++;
		exchange->count--;
		given++;
	}
	va_end(args);
	return given;
}

/* Reads one value of the type that `letter` names in an RPC format. False for a
 * type that we do not know. */
static bool read_value(exchange_t *exchange, char letter, va_list *args,
		span_t *text, long *number)
{
	if(char_in(letter, "{[")) {
		*va_arg(*args, void **) = exchange;
	} else if(letter == 's') {
		*text = span_of(va_arg(*args, const char *));
	} else if(letter == 'S') {
		const str *string = va_arg(*args, const str *);

		if(string)
			*text = span_of_str(*string);
	} else if(char_in(letter, "dubt")) {
		*number = va_arg(*args, int);
	} else if(char_in(letter, "ljLJ")) {
		*number = va_arg(*args, long);
	} else if(letter == 'f') {
		*number = (long)va_arg(*args, double);
	} else {
		return false;
	}
	return true;
}

static int take_values(
		exchange_t *exchange, const char *format, bool named, va_list *args)
{
	for(; *format; format++) {
		const char *name = named ? va_arg(*args, const char *) : "";
		span_t text = SPAN_NONE;
		long number = 0;

		if(!read_value(exchange, *format, args, &text, &number))
			return -1;
		if(exchange->visit)
			exchange->visit(name, text, number, exchange->context);
	}
	return 0;
}

static int take_items(void *context, char *format, ...)
{
	va_list args;
	int result;

	va_start(args, format);
	result = take_values(context, format, false, &args);
	va_end(args);
	return result;
}

static int take_members(void *context, char *format, ...)
{
	va_list args;
	int result;

	va_start(args, format);
	result = take_values(context, format, true, &args);
	va_end(args);
	return result;
}

static rpc_export_t kept;

static const rpc_export_t *find(const char *command)
{
	if(kept.name && strcmp(kept.name, command) == 0)
		return &kept;
	return rpc_lookup(command, (int)strlen(command));
}

bool module_rpc_keep(const char *command)
{
	const rpc_export_t *found = find(command);

	if(found)
		kept = *found;
	return found;
}

bool module_rpc_call(const char *command, const span_t *args, size_t count,
		module_rpc_visit_f *visit, void *context)
{
	rpc_t rpc = {.fault = take_fault,
			.send = take_send,
			.add = take_items,
			.scan = give_arguments,
			.rpl_printf = take_nothing,
			.struct_add = take_members,
			.array_add = take_items,
			.struct_printf = take_no_member};
	const rpc_export_t *found = find(command);
	exchange_t exchange = {args, count, visit, context, false};

	if(!found)
		return false;
	found->function(&rpc, &exchange);
	return !exchange.failed;
}
