#!/bin/sh
# uml.sh COMMAND...: runs it as root of a user-mode Linux kernel, which has ESP.
# It sees this machine's files read-only, with its own /run, and has no network.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
quote() {
	printf "'%s' " "$(printf %s "$1" | sed "s/'/'\\\\''/g")"
}

{
	cat <<'EOF'
#!/bin/sh
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t tmpfs tmpfs /run
mkdir -p /run/tmp /run/kernel/lib
ln -s /usr/lib/uml/modules /run/kernel/lib/modules
export PATH=/usr/sbin:/usr/bin:/sbin:/bin TMPDIR=/run/tmp HOME=/run/tmp TERM=dumb
modprobe -a -d /run/kernel veth xfrm_user esp4 authenc echainiv crypto_null hmac sha1_generic cbc aes_generic seqiv \
	ecb sha512_generic drbg
EOF
	echo "cd $(quote "$PWD")"
	for word in "$@"; do quote "$word"; done
	cat <<'EOF'

echo "uml.sh: exit status $?"
echo o >/proc/sysrq-trigger
sleep 60
EOF
} >"$work/init"
chmod +x "$work/init"

boot() {
	TMPDIR=$work linux.uml mem=1536M rootfstype=hostfs rootflags=/ ro "init=$work/init" \
		con=null con0=null,fd:1 quiet "uml_dir=$work" </dev/null 2>&1 | tee "$work/output"
}

boot
# Now and then that kernel itself crashes, which says nothing of the command.
if grep -q '^Kernel panic' "$work/output" && ! grep -q '^uml.sh: exit status' "$work/output"; then
	boot
fi
grep -q '^uml.sh: exit status 0' "$work/output"
