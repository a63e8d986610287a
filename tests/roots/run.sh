#!/bin/sh
# run.sh SUITE, as root: makes a fresh Debian system, and has prove.sh try the
# project's last commit in it. MIRROR names a mirror other than debootstrap's own.
set -eu

suite=${1:?usage: run.sh SUITE}
if [ "$(id -u)" != 0 ]; then
	echo "A clean root can be made only by root" >&2
	exit 1
fi
root=$(mktemp -d "/var/tmp/emerg-$suite-XXXXXX")
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

echo "== $suite: debootstrap"
debootstrap --variant=minbase --include=git,make,sudo "$suite" "$root" ${MIRROR:+"$MIRROR"} >/dev/null
git clone -q --bare . "$root/srv/ims_emerg.git"
git show HEAD:tests/roots/prove.sh >"$root/prove.sh"
# No package may start a service.
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
chmod +x "$root/usr/sbin/policy-rc.d"
printf '127.0.0.1 localhost %s\n' "$(uname -n)" >"$root/etc/hosts"

# The mounts and processes end with the namespaces. After chroot, unlike
# pivot_root, a user could make no namespace of their own.
# shellcheck disable=SC2016 # the inner shell expands these
unshare --mount --pid --fork --kill-child sh -ec '
	mount --bind "$1" "$1"
	mount -t proc proc "$1/proc"
	mount -t devpts -o ptmxmode=666 devpts "$1/dev/pts"
	cd "$1"
	pivot_root . mnt
	umount -l /mnt
	env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive bash /prove.sh' - "$root"
echo "== $suite: all passed"
