/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "failures.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <jansson.h>
#include <libxml/xmlmemory.h>
#include <link.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define DEEPEST 128

static atomic_long *countdown;
static uintptr_t module_start, module_end;

static int note_module(struct dl_phdr_info *object, size_t size, void *unused)
{
	if(!strstr(object->dlpi_name, "/ims_emerg.so"))
		return 0;
	module_start = object->dlpi_addr;
	for(int i = 0; i < object->dlpi_phnum; i++) {
		const ElfW(Phdr) *part = &object->dlpi_phdr[i];

		if(part->p_type == PT_LOAD)
			module_end = module_start + part->p_vaddr + part->p_memsz;
	}
	return 1;
}

static bool is_module_on_stack(void)
{
	void *frames[DEEPEST];
	int count = backtrace(frames, DEEPEST);

	for(int i = 0; i < count; i++)
		if((uintptr_t)frames[i] - module_start < module_end - module_start)
			return true;
	return false;
}

bool failure_is_due(void)
{
	if(!countdown || *countdown <= 0 || !is_module_on_stack())
		return false;
	return atomic_fetch_sub(countdown, 1) == 1;
}

static void *failing_malloc(size_t size)
{
	return failure_is_due() ? NULL : malloc(size);
}

static void *failing_realloc(void *old, size_t size)
{
	return failure_is_due() ? NULL : realloc(old, size);
}

static char *failing_strdup(const char *text)
{
	return failure_is_due() ? NULL : strdup(text);
}

void failures_init(void)
{
	const char *path = getenv("EMERG_FAILURE_FILE");
	int file = path ? open(path, O_RDWR) : -1;
	void *memory;

	if(file < 0)
		return;
	memory = mmap(NULL, sizeof(*countdown), PROT_READ | PROT_WRITE, MAP_SHARED,
			file, 0);
	close(file);
	if(memory == MAP_FAILED)
		return;
	countdown = memory;
	dl_iterate_phdr(note_module, NULL);
	xmlMemSetup(free, failing_malloc, failing_realloc, failing_strdup);
	json_set_alloc_funcs(failing_malloc, free);
}
