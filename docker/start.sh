#!/bin/bash
# Runs the configuration that EMERG_ROLE names, with each other EMERG_ variable
# as a setting. Arguments go to Kamailio.
set -eu

cfg=${CFG_DIR:-/etc/kamailio/emergency}
run=${RUN_DIR:-/var/lib/ims-emerg}

refuse() {
	echo "$1" >&2
	exit 2
}

[[ ${EMERG_ROLE:-} =~ ^(pcscf|ecscf|lrf|gateway)$ ]] ||
	refuse "Set EMERG_ROLE to pcscf, ecscf, lrf or gateway"
: "${EMERG_TABLES:=$cfg/tables}"
: "${EMERG_LISTEN:=$(hostname -i | tr ' ' '\n' | grep -m 1 -v :):5060}"
[[ $EMERG_LISTEN != :* ]] || refuse "This host's name has no IPv4 address: set EMERG_LISTEN"

[[ -z ${EMERG_TLS_CONFIG:-} ]] || : "${EMERG_TLS_LISTEN:=tls:${EMERG_LISTEN%:*}:5061}"

# A setting is text unless its default has no quotes.
define() {
	local value=${!1}
	grep -rqE "^#!(trydefine|ifdef) $1( |\$)|, $1\)|^listen=$1\$" --include='*.cfg' "$cfg" || refuse "$1 is not a setting"
	[[ $value != *$'\n'* ]] || refuse "$1 has a line break"
	if [[ $1 != *_LISTEN* ]] && ! grep -rqE "^#!trydefine $1 [^\"]" --include='*.cfg' "$cfg"; then
		value=${value//\\/\\\\}
		value=\"${value//\"/\\\"}\"
	fi
	printf '#!define %s %s\n' "$1" "$value"
}

# In a file, since one may be a password and a command line is public.
umask 077
{
	echo '#!KAMAILIO'
	for name in "${!EMERG_@}"; do
		[[ $name == EMERG_ROLE ]] || define "$name"
	done
	echo "include_file \"$cfg/$EMERG_ROLE.cfg\""
} >"$run/kamailio.cfg"
PATH=$PATH:/usr/sbin
exec kamailio -DD -E -x tlsf -m 256 -Y "$run" -f "$run/kamailio.cfg" "$@"
