#!/bin/sh
# Unpacks the source package of the installed Kamailio into DIR, for its
# headers. Needs no root and leaves apt's own settings and lists alone.
set -eu

dest=${1:?usage: kamailio-source.sh DIR}
version=$(dpkg-query -W -f '${source:Version}' kamailio 2>/dev/null) || version=
if [ -z "$version" ]; then
	echo "Kamailio is not installed as a Debian package: install it," \
		"or name its source tree with KAMAILIO_SRC=dir" >&2
	exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/parts" "$work/lists/partial" "$work/cache" "$work/fetched"

# The machine's own binary sources, turned into source ones.
eval "$(apt-config shell list Dir::Etc::SourceList/f parts Dir::Etc::SourceParts/d)"
for file in "${list:-}" "${parts:-}"*.list "${parts:-}"*.sources; do
	[ -f "$file" ] || continue
	case $file in
	*.sources) sed 's/^Types:.*/Types: deb-src/' "$file" ;;
	*) sed -n 's/^[[:space:]]*deb[[:space:]]/deb-src /p' "$file" ;;
	esac >"$work/parts/$(basename "$file")"
done

apt_get() {
	apt-get -qq -o Dir::Etc::SourceList=/dev/null \
		-o Dir::Etc::SourceParts="$work/parts" \
		-o Dir::State::Lists="$work/lists" -o Dir::Cache="$work/cache" \
		-o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=1 "$@"
}

# Debian's package is upstream's archive and one of debian/. That of
# kamailio.org is a single archive.
unpack() {
	for archive; do
		case $archive in
		*.debian.tar.?z) strip=0 ;;
		*) strip=1 ;;
		esac
		tar -xf "$archive" -C "$work/tree" --strip-components $strip || return
	done
	[ -f "$work/tree/src/core/sr_module.h" ]
}

echo "Fetching the source of Kamailio $version for its headers"
# Neither a third-party repository without sources nor a mirror without
# upstream's detached signature matters: only the archives do, and apt
# sets aside any file that fails its signed checksum.
apt_get update >"$work/log" 2>&1 || true
(cd "$work/fetched" && apt_get source --download-only "kamailio=$version") >>"$work/log" 2>&1 || true
mkdir "$work/tree"
if ! unpack "$work"/fetched/*.tar.?z 2>>"$work/log"; then
	cat "$work/log" >&2
	echo "apt has no source of Kamailio $version: upgrade Kamailio," \
		"or name its source tree with KAMAILIO_SRC=dir" >&2
	exit 1
fi
sed '/^#/d; /^$/d' "$work/tree/debian/patches/series" 2>/dev/null | while read -r name _; do
	patch -s -p1 -d "$work/tree" <"$work/tree/debian/patches/$name"
done
rm -rf "$dest"
mkdir -p "$(dirname "$dest")"
mv "$work/tree" "$dest"
