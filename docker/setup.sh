#!/bin/sh
# setup.sh PROJECT: makes this system a server, from the package in PROJECT/build.
set -eu

apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
	"$1"/build/kamailio-ims-emerg_*.deb ca-certificates \
	kamailio-mysql-modules kamailio-sqlite-modules kamailio-tls-modules
apt-get clean
rm -rf /var/lib/apt/lists/*
install "$1/docker/start.sh" /usr/local/bin/ims-emerg-start
install "$1/docker/health.sh" /usr/local/bin/ims-emerg-health

