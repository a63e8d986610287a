#!/bin/bash
# Puts the released package in the place of today's, for service.sh to upgrade.
set -eu

cp /usr/bin/ims-emerg-call /srv
dpkg --purge kamailio-ims-emerg >/dev/null
rm -r /etc/kamailio/emergency
runuser -l user -c 'git clone -q /srv/ims_emerg.git released && git -C released checkout -q d464b03 &&
	make -s -C released deb KAMAILIO_SRC=/home/user/ims_emerg/build/kamailio'
dpkg -i /home/user/released/build/kamailio-ims-emerg_*.deb >/dev/null
