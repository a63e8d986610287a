#!/bin/sh
# image.sh BASE WORK: builds the Dockerfile with buildah on that root, and
# routes a call through two containers, each run by the image's own entry point.
set -eu

work=$2
buildah="buildah --storage-driver vfs --root $work/images --runroot $work/run"

if [ "$1" != --isolated ]; then
	container=$($buildah from scratch)
	$buildah copy -q "$container" "$1" / >/dev/null
	$buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
	$buildah commit -q --rm "$container" base >/dev/null
	$buildah bud --isolation chroot --pull-never --format docker --build-arg BASE=localhost/base \
		-f "$work/project/docker/Dockerfile" -t ims-emerg "$work/project" >"$work/image.log" 2>&1 ||
		{ tail -n 40 "$work/image.log" && exit 1; }
	exec unshare --net --pid --fork --mount-proc "$0" --isolated "$work"
fi

ip link set lo up
entry_point=$($buildah inspect --type image --format '{{index .Docker.Config.Entrypoint 0}}' ims-emerg)
health=$($buildah inspect --type image --format '{{index .Docker.Config.Healthcheck.Test 1}}' ims-emerg)
run="$buildah run --isolation chroot"
ecscf=$($buildah from --pull-never ims-emerg) pcscf=$($buildah from --pull-never ims-emerg)
$run "$ecscf" ims-emerg-call --answer 127.0.0.1:5072 >"$work/psap.log" &
$run -e EMERG_ROLE=ecscf -e EMERG_LISTEN=127.0.0.1:7060 "$ecscf" "$entry_point" &
$run -e EMERG_ROLE=pcscf -e EMERG_LISTEN=127.0.0.1:5060 \
	-e EMERG_ECSCF_LIST=/etc/kamailio/emergency/site/ecscf.list "$pcscf" "$entry_point" &
timeout 60 sh -c "until $run $ecscf $health && $run $pcscf $health; do sleep 0.2; done" 2>/dev/null
test "$($run "$pcscf" id -un)" = kamailio
$run "$pcscf" ims-emerg-call 127.0.0.1:5060 lat=47.6062 lon=-122.3321
grep 'position 47.6062 -122.3321' "$work/psap.log"
