#!/bin/bash
# Builds today's package and the released one, has lintian judge today's, and
# installs the released one, for service.sh to upgrade.
set -eu

released=$(cat /srv/roots/RELEASED)
apt-get update -qq
apt-get install -y -qq --no-install-recommends git make lintian man-db systemd systemd-sysv >/dev/null
for name in new old; do
	git clone -q /srv/ims_emerg.git "/srv/$name.source"
	[ $name = new ] || git -C /srv/old.source checkout -q "$released"
	make -s -C "/srv/$name.source" deb
	mkdir "/srv/$name"
	cp /srv/$name.source/build/kamailio-ims-emerg_*.deb "/srv/$name"
done
lintian --allow-root --fail-on error /srv/new/*.deb
apt-get install -y -qq --no-install-recommends /srv/old/*.deb >/dev/null
