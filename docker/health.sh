#!/bin/bash
# Succeeds if the server that start.sh began answers OPTIONS with 200.
set -eu

address=$(sed -n 's/^#!define EMERG_LISTEN //p' "${RUN_DIR:-/var/lib/ims-emerg}/kamailio.cfg")
host=${address%:*}
exec 3<>"/dev/tcp/${host//[][]/}/${address##*:}"
printf '%s\r\n' "OPTIONS sip:$address SIP/2.0" "Via: SIP/2.0/TCP $host;branch=z9hG4bK$$.$RANDOM" \
	"From: <sip:health@$host>;tag=1" "To: <sip:$address>" "Call-ID: health-$$-$RANDOM" \
	"CSeq: 1 OPTIONS" "Max-Forwards: 1" "Content-Length: 0" "" >&3
read -r -t 3 _ status _ <&3
# Leaving any of it unread would reset the connection, which Kamailio logs as an error.
while read -r -t 1 line <&3 && [[ $line != $'\r' ]]; do :; done
[[ $status == 200 ]]
