#!/bin/sh
# install.sh DESTDIR PREFIX CFG_DIR MODULE_DIR, from the project's root.
set -eu

if [ -z "$4" ]; then
	echo "Kamailio is not in PATH: name its modules' directory with MODULE_DIR=dir" >&2
	exit 1
fi
cfg=$1$3 docs=$1$2/share/doc/kamailio-ims-emerg

install -D -m 644 -t "$1$4" build/ims_emerg.so
install -D -t "$1$2/bin" build/ims-emerg-check build/ims-emerg-import build/ims-emerg-call
install -D -m 644 -t "$1$2/share/man/man1" packaging/man/*.1
install -D -m 644 -t "$docs" README.md
find docs -type f -exec install -D -m 644 {} "$docs/{}" \;
# A file that differs may hold an operator's changes, so it is kept as name.~N~.
for folder in . routes recipes kemi; do
	find "kamailio-cfg/$folder" -maxdepth 1 -type f \
		-exec install -C --backup=numbered -D -m 644 -t "$cfg/$folder" {} +
done
# No example may slip in among an operator's own tables.
[ -e "$cfg/tables" ] || install -D -m 644 -t "$cfg/tables" kamailio-cfg/tables/*
echo "Installed $1$4/ims_emerg.so, the commands in $1$2/bin, $cfg and $docs"
