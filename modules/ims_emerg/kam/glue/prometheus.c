/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "prometheus.h"

#include "core/dprint.h"

#include "../message/message.h"
#include "../runtime/params.h"
#include "../runtime/shared_map.h"
#include "modules.h"

/* xhttp_prom has no API other than its KEMI functions. */
static int (*observe)(sip_msg_t *msg, str *name, str *value);
static int (*set)(sip_msg_t *msg, str *name, str *value, str *label);

/* The last value of each gauge, by name and label. xhttp_prom searches a list
 * each time that one is set, so it is told only of changes. */
static shared_map_t *gauges;

typedef struct
{
	size_t value;
	bool was_told; /* xhttp_prom has `value` */
	bool was_set;  /* since prometheus_begin() */
} gauge_t;

bool prometheus_init(void)
{
	if(!params.metrics)
		return true;
	observe = module_kemi_function("xhttp_prom", "histogram_observe_l0");
	set = module_kemi_function("xhttp_prom", "gauge_set_l1");
	if(!observe || !set) {
		LM_ERR("metrics needs the module xhttp_prom\n");
		return false;
	}
	gauges = map_new(sizeof(gauge_t));
	return gauges != NULL;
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

	gauge->value = value;
	gauge->was_told = true;
	text_add_number(&digits, value);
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
	known = map_find_or_add(gauges, text_span(&key));
	if(!known)
		return;
	if(!known->was_told || known->value != value)
		tell(known, value);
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
