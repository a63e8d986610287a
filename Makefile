# make            build/ims_emerg.so and the commands build/ims-emerg-*; installs nothing
# make demo       calls through a whole network on loopback
# make run        the same network, left running
# make test       unit and wire tests; SHARED=dir adds the corpus and schemas
# make system-test     tests with heavy parts; K=text picks by name
# make sanitize-test   wire tests under ASan and UBSan; K=text picks by name
# make libraries-test  the build and the unit tests on old and new libraries
# make simulate   random calls over bad links; SEED=n, CALLS=n, and CALL=n to replay one
# make lint
# make fuzz       each parser for FUZZ_SECONDS; ONLY=name runs one
# make bench      needs SHARED=dir; ONLY=name runs one
# make soak       faults under load, at full size; K=text picks by name
# make install    honours DESTDIR, PREFIX, CFG_DIR and MODULE_DIR
# make deb        a Debian package, in build/
# make clean-roots     proves all this on fresh Debian systems; needs root
# make module-docs     the module's README and DocBook, from docs/reference*
# make world-numbers   build/numbers-world.csv, for roamers
#
# The module is built for the kamailio on PATH. For one that is not Debian's:
# KAMAILIO_SRC=dir     the source tree of the installed Kamailio
# KAMAILIO_BUILD=dir   build for, and test with, the Kamailio compiled there

MODULE := modules/ims_emerg
PYTHON ?= /usr/bin/python3
export PATH := $(PATH):/usr/local/sbin:/usr/sbin
export PYTHONDONTWRITEBYTECODE := 1
export PYTHONPATH := $(CURDIR)/tools:$(CURDIR)/tests/wire
JOBS := $(shell nproc)

$(foreach name,KAMAILIO_SRC KAMAILIO_BUILD,$(if $(word 2,$(abspath $($(name)))), \
	$(error The path of $(name) has a space, which make cannot handle. Name a symbolic link that has none)))
ifdef KAMAILIO_BUILD
BUILT := $(patsubst %/src/kamailio,%,$(abspath $(firstword \
	$(wildcard $(addprefix $(KAMAILIO_BUILD)/,src/kamailio build/src/kamailio)))))
$(if $(BUILT),,$(error $(KAMAILIO_BUILD) holds no compiled Kamailio: it has no src/kamailio or build/src/kamailio))
# Its source is the tree itself, the one above a build folder, or the one that CMake has noted.
KAMAILIO_SRC := $(or $(patsubst %/src/core/sr_module.h,%,$(firstword \
	$(wildcard $(BUILT)/src/core/sr_module.h $(BUILT)/../src/core/sr_module.h))), \
	$(shell sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' '$(BUILT)/CMakeCache.txt'))
export PATH := $(BUILT)/src:$(BUILT)/utils/kamcmd:$(PATH)
export EMERG_KAMAILIO_MODULES := $(BUILT)/src/modules
endif
export EMERG_KAMAILIO_SRC := $(abspath $(or $(KAMAILIO_SRC),build/kamailio))

CFLAGS ?= -O2 -g -flto=auto
WARNINGS := -Wall -Wextra -Wno-unused-parameter
OWN_FLAGS = -std=gnu11 -D_GNU_SOURCE $(WARNINGS) \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags libxml-2.0))
KAMAILIO_FLAGS = $(shell cat build/kamailio.flags) -DMOD_NAME='"ims_emerg"'
LIBS := -lcares -lcurl -lxml2 -ljansson -lcsv -lgeos_c -lnettle -lunistring -lz -lm
SANITIZE := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

# All that runs without Kamailio, and all that does not.
CORE := $(wildcard $(addprefix $(MODULE)/,sip/*.c body/*.c tables/*.c rules/*.c check/*.c))
GLUE := $(wildcard $(addprefix $(MODULE)/,*.c kam/*/*.c))
CHECKER := $(wildcard tools/check/*.c)
UNIT := $(wildcard tests/unit/*.c) tests/fuzz/targets.c
POOLS := $(wildcard tests/sanitize/pools/*.c)
BENCH_PROGRAMS := $(addprefix build/bench/,lookups probe.so count_malloc.so)
PYTEST = SHARED='$(abspath $(SHARED))' $(PYTHON) -m pytest -p no:cacheprovider -k "$(K)"
FUZZ_TARGETS := $(or $(ONLY),$(notdir $(wildcard tests/fuzz/inputs/*)))
FUZZ_SECONDS ?= 300
HEADERS_FROM := $(if $(KAMAILIO_SRC),,headers)

PREFIX ?= /usr/local
CFG_DIR ?= /etc/kamailio/emergency
MODULE_DIR ?= $(shell PATH='$(PATH)' kamailio -I | sed -n 's/.*paths to modules: *\([^:]*\).*/\1/p')
SUITES ?= bookworm trixie

.PHONY: install deb clean-roots sanitize-test sanitized libraries-test module-docs simulate
.PHONY: all fuzz bench soak short-soak world-numbers binaries demo run test system-test unit wire lint clean FORCE
.DELETE_ON_ERROR:

all:
	@tools/packages.sh check build $(HEADERS_FROM)
	@$(MAKE) -s -j$(JOBS) binaries

binaries: build/ims_emerg.so build/ims-emerg-check build/ims-emerg-import build/ims-emerg-call

# Installs the named groups of packages, then builds.
define prepare
	@tools/packages.sh install build $(HEADERS_FROM) $(1)
	@$(MAKE) -s all
endef

# Changes when another Kamailio is installed or named, which rebuilds the glue.
build/kamailio.origin: FORCE
	@mkdir -p build
	@{ echo '$(EMERG_KAMAILIO_SRC)'; kamailio -v; dpkg-query -W kamailio; } >$@.new 2>/dev/null || true
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

build/kamailio.flags: build/kamailio.origin tools/kamailio_flags.py
	$(if $(KAMAILIO_SRC),,tools/kamailio-source.sh build/kamailio)
	CC='$(CC)' $(PYTHON) tools/kamailio_flags.py '$(EMERG_KAMAILIO_SRC)' >$@

$(GLUE:%.c=build/obj/%.o): build/kamailio.flags
$(GLUE:%.c=build/obj/%.o): LAYER_FLAGS = $(KAMAILIO_FLAGS)
$(CHECKER:%.c=build/obj/%.o): LAYER_FLAGS = -I$(MODULE)

build/obj/tools/check/html.o: tools/check/map.html tools/check/map.js
# A section of assembly cannot be split among the parts of a link-time build.
build/obj/tools/check/html.o: override CFLAGS += -fno-lto

build/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) $(LAYER_FLAGS) $(CPPFLAGS) $(CFLAGS) \
		-fPIC -fvisibility=hidden -MMD -MP -c $< -o $@

build/ims_emerg.so: $(patsubst %.c,build/obj/%.o,$(CORE) $(GLUE))
	$(CC) -shared $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@
	@echo "Built $@"

build/ims-emerg-check: $(patsubst %.c,build/obj/%.o,$(CORE) $(CHECKER))
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

IMPORTER := $(shell find tools/importer -name '*.py')
build/ims-emerg-import: $(IMPORTER)
	@mkdir -p $(@D)
	$(PYTHON) -m zipapp tools/importer --python $(PYTHON) --output $@

CALLER := $(wildcard tools/call/*.py)
build/ims-emerg-call: $(CALLER) $(addprefix tools/lab/,__init__.py bodies.py message.py sip.py system.py)
	rm -rf $@.parts && mkdir -p $@.parts
	cd tools && cp --parents $(^:tools/%=%) ../$@.parts
	mv $@.parts/call/__main__.py $@.parts
	$(PYTHON) -m zipapp $@.parts --python $(PYTHON) --output $@
	rm -r $@.parts

install: all
	@packaging/install.sh '$(DESTDIR)' '$(PREFIX)' '$(CFG_DIR)' '$(MODULE_DIR)'

deb:
	@tools/packages.sh install build $(HEADERS_FROM) deb
	@$(MAKE) -s build/kamailio.flags
	@KAMAILIO_SRC='$(EMERG_KAMAILIO_SRC)' packaging/deb.sh

clean-roots:
	@tools/packages.sh install roots
	for suite in $(SUITES); do tests/roots/run.sh $$suite || exit; done

demo:
	$(call prepare,demo)
	@$(PYTHON) -m demo

run:
	$(call prepare,demo)
	@$(PYTHON) -m demo --stay

test:
	$(call prepare,demo test world docs)
	@$(MAKE) -s -j$(JOBS) build/unit
	@$(MAKE) -s unit wire short-soak

system-test:
	$(call prepare,demo test system)
	@$(MAKE) -s build/machine.so
	tools/isolated.sh env $(PYTEST) -q -n 2 --dist loadfile tests/system --ignore tests/system/example_ims
	tools/uml.sh tools/isolated.sh env EMERG_PATIENCE=60 PYTHONPATH='$(PYTHONPATH)' PATH='$(PATH)' \
		EMERG_KAMAILIO_SRC='$(EMERG_KAMAILIO_SRC)' EMERG_KAMAILIO_MODULES='$(EMERG_KAMAILIO_MODULES)' \
		$(PYTEST) -q tests/system/example_ims

build/machine.so: tests/machine/faults.c
	$(CC) $(OWN_FLAGS) $(CFLAGS) -shared -fPIC $< -o $@

sanitize-test:
	$(call prepare,demo test world docs sanitize)
	@$(MAKE) -s -j$(JOBS) sanitized
	PATH="$(CURDIR)/build/sanitize/bin:$$PATH" EMERG_MODULE_DIR='$(CURDIR)/build/sanitize' EMERG_SANITIZE=1 \
		$(PYTEST) -q -n 5 --dist loadfile tests/wire tests/sanitize

libraries-test:
	$(call prepare,test)
	@for age in old new; do \
		env -u MAKEFLAGS SHARED='$(abspath $(SHARED))' tests/libraries.sh $$age || exit; \
	done

simulate:
	$(call prepare,demo test)
	@$(PYTHON) -m simulator $(if $(SEED),--seed $(SEED)) $(if $(CALLS),--calls $(CALLS)) \
		$(if $(CALL),--call $(CALL)) $(if $(RATE),--rate $(RATE))

soak:
	$(call prepare,demo test)
	FULL=1 $(PYTEST) -v -s tests/soak
	$(if $(K),,$(PYTHON) -m simulator --calls 20000 --rate 30)

bench:
	$(call prepare,demo test system world)
	@$(MAKE) -s world-numbers SHARED= $(BENCH_PROGRAMS)
	@SHARED='$(abspath $(SHARED))' tools/isolated.sh $(PYTHON) tests/bench/run.py $(ONLY)

build/bench/lookups: tests/bench/lookups.c $(CORE:%.c=build/obj/%.o)
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) -I$(MODULE) $(CFLAGS) $^ $(LIBS) -o $@

build/bench/%.so: tests/bench/%.c build/kamailio.flags
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) $(KAMAILIO_FLAGS) $(CFLAGS) -shared -fPIC $< -o $@

module-docs:
	@tools/packages.sh install docs
	$(PYTHON) tools/module_docs.py $(MODULE)

world-numbers:
	@tools/packages.sh install world
	@mkdir -p build
	@$(PYTHON) -m world build/numbers-world.csv \
		$(if $(SHARED),$(SHARED)/data/android-emergency-numbers.csv)

build/asan/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) -I$(MODULE) $(CPPFLAGS) -O1 -g $(SANITIZE) -MMD -MP -c $< -o $@

build/unit: $(patsubst %.c,build/asan/%.o,$(CORE) $(UNIT))
	$(CC) $(SANITIZE) $(LDFLAGS) $^ $(LIBS) $(shell pkg-config --libs check) -o $@

unit: build/unit
	SHARED='$(abspath $(SHARED))' build/unit

sanitized: $(addprefix build/sanitize/,ims_emerg.so faults.so bin/kamailio \
	ims-emerg-check ims-emerg-import ims-emerg-call)

$(GLUE:%.c=build/sanitize/obj/%.o): build/kamailio.flags
$(GLUE:%.c=build/sanitize/obj/%.o): LAYER_FLAGS = $(KAMAILIO_FLAGS)
build/sanitize/obj/tests/sanitize/faults.o: build/kamailio.flags
build/sanitize/obj/tests/sanitize/faults.o: LAYER_FLAGS = $(KAMAILIO_FLAGS)

build/sanitize/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) $(LAYER_FLAGS) -O1 -g -fno-omit-frame-pointer $(SANITIZE) \
		-fPIC -fvisibility=hidden -MMD -MP -c $< -o $@

# The wrapper of Kamailio's pools reads red zones, so it is not instrumented.
build/sanitize/pools.so: $(POOLS) $(wildcard tests/sanitize/pools/*.h) build/kamailio.flags
	@mkdir -p $(@D)
	$(CC) $(OWN_FLAGS) $(KAMAILIO_FLAGS) -O1 -g -fno-omit-frame-pointer \
		-fPIC -fvisibility=hidden -shared -Wl,-z,nodelete $(POOLS) -lxml2 -ljansson -o $@

# A module names none of the wrapper's symbols, and loads it all the same.
WITH_POOLS := -Wl,--no-as-needed $(CURDIR)/build/sanitize/pools.so

build/sanitize/ims_emerg.so: $(patsubst %.c,build/sanitize/obj/%.o,$(CORE) $(GLUE)) | build/sanitize/pools.so
	$(CC) -shared $(SANITIZE) $^ $(LIBS) $(WITH_POOLS) -o $@

build/sanitize/faults.so: build/sanitize/obj/tests/sanitize/faults.o | build/sanitize/pools.so
	$(CC) -shared $(SANITIZE) $^ $(WITH_POOLS) -o $@

build/sanitize/bin/kamailio: tests/sanitize/kamailio.sh
	install -D $< $@

# The tests look for the commands beside the module.
build/sanitize/ims-emerg-%: build/ims-emerg-%
	@mkdir -p $(@D)
	ln -sf ../$(@F) $@

# The tests mostly wait on timers, so more of them run than there are cores.
wire:
	$(PYTEST) -q -n 5 --dist loadfile tests/wire

short-soak:
	$(PYTEST) -q -n 3 tests/soak

fuzz:
	@tools/packages.sh install build fuzz
	@$(MAKE) -s -j$(JOBS) build/fuzzer
	@$(MAKE) -s -k -j$(JOBS) $(FUZZ_TARGETS:%=fuzz/%)

build/fuzz/%.o: %.c
	@mkdir -p $(@D)
	clang $(OWN_FLAGS) -I$(MODULE) -O1 -g $(SANITIZE) -fsanitize=fuzzer-no-link \
		-MMD -MP -c $< -o $@

build/fuzzer: $(patsubst %.c,build/fuzz/%.o,$(CORE) $(wildcard tests/fuzz/*.c))
	clang $(SANITIZE) -fsanitize=fuzzer $^ $(LIBS) -o $@

# An input that fails lands among the kept ones, so it is a test from then on.
fuzz/%:
	@mkdir -p build/corpus/$*
	FUZZ_TARGET=$* build/fuzzer -max_total_time=$(FUZZ_SECONDS) -timeout=20 \
		-artifact_prefix=tests/fuzz/inputs/$*/ build/corpus/$* tests/fuzz/inputs/$* \
		>build/corpus/$*.log 2>&1 || { echo "$*: FAILED, see build/corpus/$*.log"; exit 1; }
	echo "$*: $$(tail -n 1 build/corpus/$*.log)"

LINTED := $(CORE) $(GLUE) $(CHECKER) $(UNIT) tests/fuzz/main.c $(wildcard tests/bench/*.c) \
	$(POOLS) tests/sanitize/faults.c tests/machine/faults.c
# The Python source that mypy checks. Add each new file.
TYPED := tools/layers.py tools/kamailio_flags.py tools/module_docs.py tools/lab/dns.py tools/lab/media.py tools/lab/diameter.py \
	tools/lab/pcrf.py tools/lab/browser.py tools/lab/sanitizers.py \
	$(wildcard tools/simulator/*.py) $(IMPORTER) $(filter-out %/__main__.py,$(CALLER))

lint:
	@tools/packages.sh install build $(HEADERS_FROM) docs lint
	@clang-format --dry-run -Werror $(shell find modules tests tools -name '*.[ch]')
	$(PYTHON) tools/layers.py $(MODULE)
	$(PYTHON) -m flake8
	$(PYTHON) -m mypy --strict --follow-imports=silent --ignore-missing-imports --cache-dir=build/mypy $(TYPED)
	NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs eslint --format unix tools/check
	shellcheck .ci/run packaging/debian/postinst $(shell find . -name build -prune -o -name '*.sh' -print)
	@$(MAKE) -s -k -j$(JOBS) $(LINTED:%=lint/%)

lint/%.c: build/kamailio.flags
	$(CC) $(OWN_FLAGS) $(KAMAILIO_FLAGS) -I$(MODULE) -O2 -Werror -c $*.c -o /dev/null
	clang-tidy --quiet $*.c -- $(OWN_FLAGS) $(KAMAILIO_FLAGS) -I$(MODULE) \
		-fno-caret-diagnostics

clean:
	rm -rf build

-include $(shell find build/obj build/asan build/sanitize build/fuzz -name '*.d' 2>/dev/null)
