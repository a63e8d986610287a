#!/bin/sh
# Stands in for kamailio on the tests' PATH, and runs it with ASan's runtime.
# Each process writes its report to $SANITIZER_LOG_PATH.<pid>.
set -eu

server=$(which -a kamailio | grep -vxF "$0" | head -n 1)
runtime=$(gcc -print-file-name=libasan.so)
log="log_path='${SANITIZER_LOG_PATH:?}'"

# Kamailio frees little before it exits, so leaks are not looked for.
# Each of a server's processes has its own quarantine, so that is kept small.
export ASAN_OPTIONS="$log detect_leaks=0 quarantine_size_mb=16 \
	detect_stack_use_after_return=1 allocator_may_return_null=1 handle_abort=1"
export UBSAN_OPTIONS="$log print_stacktrace=1"

# Where vm.mmap_rnd_bits is above 28, the kernel sometimes puts the program at
# the addresses that GCC 12's ASan takes for its heap.
if setarch -R true 2>/dev/null; then
	exec setarch -R env LD_PRELOAD="$runtime" "$server" "$@"
fi
# A container may forbid setarch. The loader, run by name, puts the program
# among the libraries, far from that heap.
exec ld.so --preload "$runtime" "$server" "$@"
