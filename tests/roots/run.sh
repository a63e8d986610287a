#!/bin/sh
# run.sh SUITE, as root: makes fresh Debian systems, and tries the project's last
# commit in them. MIRROR names a mirror other than debootstrap's own, and PARTS
# some of: source package image.
set -eu

suite=${1:?usage: run.sh SUITE}
if [ "$(id -u)" != 0 ]; then
	echo "A clean root can be made only by root" >&2
	exit 1
fi
work=$(mktemp -d "/var/tmp/emerg-$suite-XXXXXX")
trap 'rm -rf --one-file-system "$work"' EXIT
chmod 755 "$work"
base=$work/base root=$work/root

echo "== $suite: debootstrap"
debootstrap --variant=minbase "$suite" "$base" ${MIRROR:+"$MIRROR"} >/dev/null
printf '127.0.0.1 localhost %s\n' "$(uname -n)" >"$base/etc/hosts"
git clone -q . "$work/project"
git clone -q --bare . "$base/srv/ims_emerg.git"
cp -R "$work/project/tests/roots" "$base/srv/roots"

# Each part starts from a new copy, in which no package may start a service.
new_root() {
	rm -rf --one-file-system "$root"
	cp -a "$1" "$root"
	printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
	chmod +x "$root/usr/sbin/policy-rc.d"
}

# The mounts and processes end with the namespaces. After chroot, unlike
# pivot_root, a user could make no namespace of their own.
inside() {
	# shellcheck disable=SC2016 # the inner shell expands these
	unshare --mount --pid --fork --kill-child sh -ec '
		mount --bind "$1" "$1"
		mount -t proc proc "$1/proc"
		mount -t devpts -o ptmxmode=666 devpts "$1/dev/pts"
		cd "$1"
		pivot_root . mnt
		umount -l /mnt
		env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive \
			bash -ec "$2"' - "$root" "$1"
}

# Boots systemd on a network of its own, runs the command as a unit, and powers off.
booted() {
	rm -f "$root/usr/sbin/policy-rc.d" "$root/srv/passed"
	echo "$1" >"$root/srv/proof.sh"
	cat >"$root/etc/systemd/system/proof.service" <<END
[Unit]
Requires=multi-user.target
After=multi-user.target
SuccessAction=poweroff
FailureAction=poweroff
[Service]
Type=oneshot
Environment=LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive HOME=/root
ExecStart=/bin/sh -c 'sh /srv/proof.sh >/srv/proof.log 2>&1 && touch /srv/passed || journalctl -n 60 >>/srv/proof.log'
END
	timeout 600 systemd-nspawn -D "$root" -b --register=no --keep-unit --link-journal=no --resolv-conf=off \
		--console=pipe --private-network -- --unit=proof.service </dev/null >"$work/boot.log" 2>&1 || true
	cat "$root/srv/proof.log" || cat "$work/boot.log"
	test -e "$root/srv/passed"
}

for part in ${PARTS:-source package image}; do
	echo "== $suite: $part"
	case $part in
	source)
		new_root "$base"
		inside "bash /srv/roots/source.sh"
		;;
	package)
		new_root "$base"
		inside "bash /srv/roots/package.sh"
		mv "$root" "$work/installed"
		for guide in "$work"/project/docs/guides/*.md; do
			new_root "$work/installed"
			case $guide in *kamailio-ims.md)
				inside "apt-get install -y -qq kamailio-ims-modules >/dev/null"
				cp tests/roots/own_pcscf.cfg "$root/etc/kamailio/kamailio.cfg"
				;;
			esac
			booted "runuser -l user -c 'python3 /srv/roots/follow.py ims_emerg/docs/guides/${guide##*/} rest'"
		done
		new_root "$work/installed"
		inside "bash /srv/roots/released.sh"
		booted "bash /srv/roots/service.sh"
		;;
	image) "$work/project/tests/roots/image.sh" "$base" "$work" ;;
	esac
done
echo "== $suite: all passed"
