#!/bin/bash
# Under systemd: calls outlive an upgrade from the released package, and a restart.
set -eu

call=/srv/ims-emerg-call
$call --answer 127.0.0.1:5070 >/tmp/psap.log &

await() {
	timeout 30 sh -c "until $1; do sleep 0.1; done"
}

# across ADDRESS COMMAND: a call to King County is up while the command runs, and is then ended.
across() {
	$call "$1" lat=47.6062 lon=-122.3321 --real-emergency-call urn:service:sos --hold 300 >/tmp/call.log &
	local caller=$!
	await "grep -q '200 OK' /tmp/call.log"
	sh -ec "$2"
	kill $caller
	wait $caller
	cat /tmp/call.log
	grep -q 'sip:king@' /tmp/call.log
	grep -q 'BYE got 200' /tmp/call.log
}

has_options() {
	tr '\0' ' ' <"/proc/$(systemctl show -P MainPID "$1")/cmdline" | grep -e '-x tlsf' | grep -e '-m 512'
}

echo "== kamailio.service, with the released package"
cat >/etc/kamailio/kamailio.cfg <<END
#!define EMERG_TABLES "/etc/kamailio/emergency/tables"
include_file "/etc/kamailio/emergency/ecscf.cfg"
END
systemctl restart kamailio
cp /run/kamailio/ims_emerg.key /tmp
across 127.0.0.1:5060 'dpkg -i /home/user/ims_emerg/build/kamailio-ims-emerg_*.deb >/dev/null && systemctl restart kamailio'
cmp /run/kamailio/ims_emerg.key /tmp/ims_emerg.key
has_options kamailio
kamcmd ims_emerg.stats | grep -q rx_opened
across 127.0.0.1:5060 'systemctl restart kamailio'
systemctl stop kamailio

echo "== a service for each role"
systemctl start ims-emerg@{ecscf,pcscf,lrf,gateway}
has_options ims-emerg@ecscf
across 127.0.0.1:5060 'systemctl restart ims-emerg@ecscf ims-emerg@pcscf'
# shellcheck disable=SC2016 # the inner shell expands it
across 127.0.0.1:5060 'pid=$(systemctl show -P MainPID ims-emerg@ecscf); systemctl kill -s KILL ims-emerg@ecscf
	while [ "$(systemctl show -P MainPID ims-emerg@ecscf)" = "$pid" ] || ! systemctl -q is-active ims-emerg@ecscf; do
		sleep 0.1
	done'
$call 127.0.0.1:5060 lat=47.6062 lon=-122.3321 --real-emergency-call tel:112
systemctl stop 'ims-emerg@*'
await "[ \$(journalctl -u ims-emerg@ecscf | grep -c ' audit {') = 3 ]"
for command in check import call; do
	man "ims-emerg-$command" | grep -q OPTIONS
done
