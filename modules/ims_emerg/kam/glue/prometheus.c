/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "prometheus.h"

#include "core/dprint.h"
#include "core/kemi.h"

#include "../message/message.h"
#include "../runtime/params.h"
#include "../runtime/shared_map.h"

/* It has no API but that for KEMI. */
static int (*observe)(sip_msg_t *msg, str *name, str *value);
static int (*set)(sip_msg_t *msg, str *name, str *value, str *label);

/* By name and label. xhttp_prom searches a list for each that is set, so it is
 * told only of changes. */
static shared_map_t *gauges;

typedef struct
{
	size_t value;
	bool was_set;
} gauge_t;

static void *find(const char *function)
{
	const sr_kemi_module_t *modules = sr_kemi_modules_get();

	for(int i = 0; i < sr_kemi_modules_size_get(); i++)
		for(const sr_kemi_t *each = modules[i].kexp;
				span_is(span_of_str(modules[i].mname), "xhttp_prom")
				&& each->func;
				each++)
			if(span_is(span_of_str(each->fname), function))
				return each->func;
	return NULL;
}

bool prometheus_init(void)
{
	if(!params.metrics)
		return true;
	if((observe = find("histogram_observe_l0")) && (set = find("gauge_set_l1")))
		return (gauges = map_new(sizeof(gauge_t)));
	LM_ERR("metrics needs the module xhttp_prom\n");
	return false;
}

void prometheus_observe(const char *histogram, double value)
{
	char buffer[32];
	text_t digits;
	str name;

	if(!observe)
		return;
	digits = TEXT_ON(buffer);
	name = str_of_span(span_of(histogram));
	text_add_decimal(&digits, value);
	observe(NULL, &name, &(str){buffer, (int)digits.len});
}

bool prometheus_begin(void)
{
	if(gauges)
		map_lock(gauges);
	return gauges;
}

static void tell(gauge_t *gauge, size_t value)
{
	span_t rest = map_key(gauge);
	str name = str_of_span(span_cut(&rest, " ")), label = str_of_span(rest);
	char buffer[32];
	text_t digits = TEXT_ON(buffer);

	text_add_number(&digits, gauge->value = value);
	set(NULL, &name, &(str){buffer, (int)digits.len}, &label);
}

void prometheus_set(const char *gauge, span_t label, size_t value)
{
	char buffer[2048];
	text_t key = TEXT_ON(buffer);
	gauge_t *known;

	text_printf(&key, "%s ", gauge);
	for(size_t i = 0; i < label.len; i++) {
		text_put(&key, char_in(label.s[i], "\"\\") ? "\\" : "");
		text_add(&key, (span_t){label.s + i, 1});
	}
	if((known = map_find(gauges, text_span(&key)))
					? known->value != value
					: !!(known = map_add(gauges, text_span(&key))))
		tell(known, value);
	if(known)
		known->was_set = true;
}

void prometheus_end(void)
{
	for_each_value(gauge_t, gauge, gauges) {
		if(!gauge->was_set && gauge->value)
			tell(gauge, 0);
		gauge->was_set = false;
	}
	map_unlock(gauges);
}
