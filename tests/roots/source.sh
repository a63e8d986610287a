#!/bin/bash
# What a new user does, on the fresh system of run.sh.
set -eu

checkout=/home/user/ims_emerg

step() {
	echo "== $1"
}

as_user() {
	runuser -u user -- env HOME=/home/user PATH=/usr/bin:/bin sh -ec "$1"
}

# Through the image's scripts, with Kamailio's own user, and on a loopback of its own.
route_a_call() {
	ip link set lo up
	cd /tmp
	echo "1 sip:127.0.0.1:5062" >ecscf.list
	mkdir -m 777 pcscf
	sipp -sf /srv/sipp/psap.xml -i 127.0.0.1 -p 5070 -nostdin >psap.log &
	runuser -u kamailio -- env EMERG_ROLE=ecscf EMERG_LISTEN=127.0.0.1:5062 ims-emerg-start &
	runuser -u kamailio -- env EMERG_ROLE=pcscf EMERG_ECSCF_LIST=/tmp/ecscf.list RUN_DIR=/tmp/pcscf ims-emerg-start &
	timeout 30 sh -c 'until ims-emerg-health && RUN_DIR=/tmp/pcscf ims-emerg-health; do sleep 0.1; done' 2>/dev/null
	printf 'SEQUENTIAL\ntel:911;47.6062 -122.3321;3104100009000FFFF\n' >call.csv
	timeout 30 sipp -sf /srv/sipp/caller.xml -inf call.csv -m 1 -i 127.0.0.1 -p 5099 -nostdin \
		-trace_logs -log_file call.log 127.0.0.1:5060 >caller.log
	grep -x 'end 1 king' call.log
	rm -r pcscf
}
export -f route_a_call

prove_module() {
	unshare --net --pid --fork --mount-proc bash -ec route_a_call
}

apt-get update -qq
apt-get install -y -qq --no-install-recommends git make sudo >/dev/null
useradd -m user
echo 'user ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/user
chown -R user /srv/ims_emerg.git
as_user "git clone -q file:///srv/ims_emerg.git $checkout"

for target in demo test deb; do
	step "make $target"
	as_user "cd $checkout && make $target"
done
kamailio -v | head -n 1

step "install the package, and remove the checkout"
apt-get install -y -qq --no-install-recommends cmake bison flex libssl-dev >/dev/null
"$checkout/docker/setup.sh" "$checkout" >/dev/null
cp -R "$checkout/tests/sipp" /srv/sipp
cp -R "$checkout/build/kamailio" /srv/kamailio
cp -R "$checkout/modules/ims_emerg" /srv/kamailio/src/modules/
rm -rf "$checkout"
dpkg-query -W -f '${Package} ${Version} depends on ${Depends}\n' kamailio-ims-emerg
ims-emerg-check /etc/kamailio/emergency/tables

step "route a call"
prove_module

if [ -f /srv/kamailio/CMakeLists.txt ]; then
	step "build in Kamailio's tree by CMake"
	cmake -S /srv/kamailio -B /srv/cmake -DINCLUDE_MODULES=ims_emerg >/dev/null
	cmake --build /srv/cmake --target ims_emerg -j "$(nproc)" >/dev/null
	# Debian's binary is built by Makefile, and refuses the version text that CMake gives a module.
	test -f /srv/cmake/src/modules/ims_emerg/ims_emerg.so
fi

step "build in Kamailio's tree by Makefile"
make -s -C /srv/kamailio/src cfg >/dev/null
make -s -C /srv/kamailio/src -j "$(nproc)" modules modules=modules/ims_emerg >/dev/null
cp /srv/kamailio/src/modules/ims_emerg/ims_emerg.so /usr/lib/*/kamailio/modules/
prove_module
