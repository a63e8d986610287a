#!/bin/sh
# Builds the Debian package from a copy of the project, and leaves it in build/.
set -eu

if ! dpkg-query -S "$(readlink -f "$(command -v kamailio)")" >/dev/null 2>&1; then
	echo "The package would depend on a packaged Kamailio, but $(command -v kamailio) is none. Use make install" >&2
	exit 1
fi

# Kamailio's version is part of ours, so that a rebuild for a newer one is an upgrade.
kamailio=$(dpkg-query -W -f '${Version}' kamailio)
version=0.2.0+k$(printf %s "$kamailio" | tr ':-' '..')

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/source"
cp -R Makefile README.md docs kamailio-cfg modules packaging packaging/debian tools "$work/source"
cat >"$work/source/debian/changelog" <<END
kamailio-ims-emerg ($version) unstable; urgency=medium

  * Built for Kamailio $kamailio.

 -- $(sed -n 's/^Maintainer: //p' packaging/debian/control)  $(date -R)
END
if ! (cd "$work/source" && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage -b -us -uc) >"$work/log" 2>&1; then
	cat "$work/log" >&2
	exit 1
fi
rm -f build/kamailio-ims-emerg*.deb
mv "$work"/*.deb build/
echo Built build/kamailio-ims-emerg_*.deb
