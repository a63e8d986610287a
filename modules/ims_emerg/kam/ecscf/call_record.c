/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "call_record.h"

#include "core/mem/shm_mem.h"

#include "../../body/json_writer.h"

call_record_t *call_record_copy(const call_record_t *record)
{
	call_record_t own = *record, *copy;
	span_t *const texts[] = {&own.call_id, &own.caller_tag, &own.service,
			&own.caller, &own.psap, &own.row, &own.icid, &own.charging_vector,
			&own.charging_addresses, &own.lrf_ioi, &own.lrf_try,
			&own.location.address, &own.location.access_id};
	size_t size = sizeof(own);
	char *next;

	for(size_t i = 0; i < COUNT_OF(texts); i++)
		size += texts[i]->len;
	if(!(copy = shm_malloc(size)))
		return NULL;
	next = (char *)(copy + 1);
	for(size_t i = 0; i < COUNT_OF(texts); i++) {
		if(texts[i]->len)
			memcpy(next, texts[i]->s, texts[i]->len);
		texts[i]->s = next;
		next += texts[i]->len;
	}
	*copy = own;
	return copy;
}

void call_record_write(text_t *out, const call_record_t *record)
{
	json_write_open(out, NULL, "{");
	json_write_text(out, "call_id",
			span_of(text_printable(record->call_id, (char[1024]){0}, 1024)));
	json_write_text(out, "service", record->service);
	json_write_text(out, "caller", record->caller);
	json_write_text(out, "psap", record->psap);
	json_write_text(out, "source", span_of(source_names[record->source]));
	json_write_text(out, "row", record->row);
	location_record_write(out, record->location);
	json_write_text(out, "icid", record->icid);
	json_write_text(out, "charging_vector", record->charging_vector);
	json_write_text(out, "charging_addresses", record->charging_addresses);
	json_write_number(out, "started", record->started);
	json_write_number(out, "dialog", record->dialog);
	json_write_text(out, "lrf_ioi", record->lrf_ioi);
	if(record->tell_lrf) {
		json_write_number(out, "tell_lrf", record->tell_lrf);
		json_write_text(out, "lrf_try", record->lrf_try);
	}
}
