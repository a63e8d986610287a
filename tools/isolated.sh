#!/bin/sh
# isolated.sh COMMAND...: runs it with a network of its own, which has loopback
# alone, and with 127.0.0.53 as its name server.
set -eu

as_root=
[ "$(id -u)" = 0 ] || as_root=--map-root-user
settings=$(mktemp)
trap 'rm -f "$settings"' EXIT
echo 'nameserver 127.0.0.53' >"$settings"
chmod 644 "$settings"
# shellcheck disable=SC2016 # the inner shell expands these
EMERG_OUTER_NETWORK=$(readlink /proc/self/ns/net) unshare --net --mount $as_root sh -ec '
	ip link set lo up
	mount --bind "$0" /etc/resolv.conf
	exec "$@"' "$settings" "$@"
