#!/bin/sh
# libraries.sh old|new: builds everything with warnings as errors, and runs the
# unit tests, against the oldest libraries that we support or against new ones.
# They come from conda-forge, into build/libraries/.
set -eu

case ${1:-} in
old)
	libraries='libcurl=7.76 geos=3.10 libxml2=2.9 c-ares=1.17'
	# As on Arm, where char has no sign.
	options=-funsigned-char
	;;
new)
	libraries='libcurl>=8.16 geos>=3.14 libxml2-devel>=2.15 c-ares>=1.34'
	options=
	;;
*) echo "usage: libraries.sh old|new" >&2 && exit 2 ;;
esac
if ! command -v micromamba >/dev/null; then
	echo "micromamba is not on PATH, and it fetches the libraries: see docs/testing.md" >&2
	exit 1
fi

prefix=$PWD/build/libraries/$1/prefix copy=$PWD/build/libraries/$1/project
if [ "$(cat "$prefix/asked" 2>/dev/null)" != "$libraries" ]; then
	rm -rf "$prefix" "$copy"
	# shellcheck disable=SC2086 # one word for each library
	micromamba create -q -y -p "$prefix" --override-channels -c conda-forge $libraries
	# We use the C library's iconv, whose header this one would hide.
	rm -f "$prefix/include/iconv.h"
	echo "$libraries" >"$prefix/asked"
fi

# The copy keeps its objects apart from those of the ordinary build.
mkdir -p "$copy"
for part in Makefile kamailio-cfg modules tests tools; do
	ln -sfn "$PWD/$part" "$copy/$part"
done
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig:$prefix/share/pkgconfig"
echo "With libcurl $(pkg-config --modversion libcurl), GEOS $("$prefix/bin/geos-config" --version)," \
	"libxml2 $(pkg-config --modversion libxml-2.0) and c-ares $(pkg-config --modversion libcares) $options"
make -s -C "$copy" -j "$(nproc)" build/ims_emerg.so build/ims-emerg-check unit \
	KAMAILIO_SRC="$EMERG_KAMAILIO_SRC" SHARED="${SHARED:-}" CFLAGS=-O2 \
	CPPFLAGS="-Werror $options -isystem $prefix/include" LDFLAGS="-L$prefix/lib -Wl,-rpath,$prefix/lib"
