#!/bin/bash
# An ordinary user of a Debian server does the guides' first step, and lintian judges the package.
set -eu

apt-get update -qq
apt-get install -y -qq --no-install-recommends git sudo python3 man-db systemd systemd-sysv >/dev/null
useradd -m -s /bin/bash user
echo 'user ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/user
chown -R user /srv/ims_emerg.git
runuser -l user -c 'git clone -q /srv/ims_emerg.git && cd ims_emerg &&
	python3 /srv/roots/follow.py docs/guides/own-data.md install'
apt-get install -y -qq --no-install-recommends lintian >/dev/null
runuser -l user -c 'lintian --fail-on error ims_emerg/build/kamailio-ims-emerg_*.deb'
