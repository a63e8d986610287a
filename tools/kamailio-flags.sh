#!/bin/sh
# Prints the compiler definitions that a module needs to match the Kamailio
# built from the source tree DIR. The tree is only read.
set -eu

src=$(cd "${1:?usage: kamailio-flags.sh DIR}" && pwd)
[ -d "$src/core" ] || src=$src/src
if [ ! -f "$src/core/sr_module.h" ]; then
	echo "$1 is not a Kamailio source tree: it has no src/core/sr_module.h" >&2
	exit 1
fi

# Kamailio's own makefiles work the definitions out, and write beside
# themselves as they do, so they run on a copy.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$src"/Makefile* "$work"
[ ! -f "$src/config.mak" ] || cp "$src/config.mak" "$work"
ln -s "$src/core" "$work/core"
# shellcheck disable=SC2016 # make expands these
printf 'main_makefile=1\ninclude Makefile.defs\nflags:\n\t$(file >flags,$(C_DEFS))\n' >"$work/print.mk"
env -u MAKEFLAGS -u MAKELEVEL make -s -C "$work" -f print.mk flags >"$work/log" 2>&1 ||
	{ cat "$work/log" >&2 && exit 1; }
flags=$(tr '\t' ' ' <"$work/flags")

# The loader compares this one, which a package's build sets by the OpenSSL it found.
if binary=$(PATH=$PATH:/usr/sbin command -v kamailio); then
	flags=$(printf '%s' "$flags" | sed 's/-DKSR_PTHREAD_MUTEX_SHARED//')
	! "$binary" -v | grep -q TLS_PTHREAD_MUTEX_SHARED ||
		flags="$flags -DKSR_PTHREAD_MUTEX_SHARED"
fi
printf '%s -isystem "%s"\n' "$flags" "$src"
