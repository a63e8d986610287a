# shellcheck shell=bash
# For BASH_ENV: a script's `exec /usr/sbin/kamailio` runs the one on PATH.
exec() {
	builtin exec "${1##*/}" "${@:2}"
}
