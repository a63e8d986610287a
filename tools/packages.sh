#!/bin/sh
# packages.sh check|install GROUP...
# Names, or installs, the Debian packages that a make target still lacks.
set -eu

packages_of() {
	case $1 in
	headers) echo kamailio patch xz-utils ;;
	build) echo gcc make libc6-dev pkgconf libxml2-dev libcurl4-openssl-dev \
		libc-ares-dev libcsv-dev libjansson-dev libgeos-dev libunistring-dev nettle-dev zlib1g-dev python3 ;;
	demo) echo kamailio netbase python3 sip-tester ;;
	test) echo check python3-pytest python3-pytest-xdist python3-lxml \
		baresip-core tshark openssl ca-certificates kamailio-utils-modules \
		kamailio-sqlite-modules kamailio-tls-modules kamailio-ims-modules \
		kamailio-python3-modules nginx-light python3-gdal python3-openpyxl libjs-leaflet ;;
	system) echo iproute2 mount dnsmasq-base kmod user-mode-linux rtpengine-daemon \
		mariadb-server-core mariadb-client-core kamailio-mysql-modules \
		prometheus erlang-diameter erlang-dev chromium chromium-driver python3-selenium fonts-dejavu-core ;;
	docs) echo python3-markdown-it docbook-xml ;;
	sanitize) echo util-linux ;;
	deb) echo debhelper build-essential ;;
	roots) echo debootstrap git systemd-container buildah iproute2 ;;
	world) echo python3-phonenumbers python3-stdnum ;;
	fuzz) echo clang libclang-rt-dev ;;
	lint) echo clang-format clang-tidy flake8 mypy shellcheck eslint check ;;
	*) echo "unknown group of packages: $1" >&2 && exit 2 ;;
	esac
}

action=$1
shift
if ! command -v dpkg-query >/dev/null; then
	echo "This is not Debian: see docs/install.md for what to install" >&2
	exit 0
fi

# A Kamailio that the user compiled must not get a packaged one beside it.
own_kamailio=
if server=$(command -v kamailio) && ! dpkg-query -S "$(readlink -f "$server")" >/dev/null 2>&1; then
	own_kamailio=yes
fi

missing=
for group in "$@"; do
	packages=$(packages_of "$group")
	for package in $packages; do
		case $own_kamailio,$package in yes,kamailio*) continue ;; esac
		dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
			case "$missing " in *" $package "*) ;; *) missing="$missing $package" ;; esac
	done
done
[ -n "$missing" ] || exit 0

if [ "$action" = check ]; then
	echo "Missing Debian packages. Install them with:" >&2
	echo "  sudo apt-get install$missing" >&2
	exit 1
fi

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
echo "Installing missing Debian packages${as_root:+ through sudo}:$missing"
$as_root apt-get update -qq || echo "apt-get update failed; trying with the lists at hand" >&2
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive \
	apt-get install -y -qq --no-install-recommends $missing >/dev/null
