"""The guides' commands, as written, on installed files in directories of their own.

Two scripts stand in for sudo and systemctl. `make clean-roots` uses the real ones, and runs the first step too.
"""

import os
import re
import subprocess
import sys

import pytest

from lab.kamailio import stock_modules
from lab.system import ROOT

GUIDES = sorted((ROOT / "docs/guides").glob("*.md"))
SYSTEMCTL = """for unit; do :; done
case $1,$unit in
disable,* | enable,*) ;;
*,kamailio) exec kamailio -L {modules} -Y /run -f /etc/kamailio/kamailio.cfg ;;
*) role=${{unit#*@}} SHM_MEMORY=64 PKG_MEMORY=8; mkdir -p /run/ims-emerg/$role; exec {start} -L {modules} ;;
esac"""
LAY_OUT = """ip link set lo up
for place in /etc/kamailio /var/lib /run; do mount -t tmpfs tmpfs $place; done
mkdir /var/lib/ims-emerg
packaging/install.sh "" {prefix} /etc/kamailio/emergency {prefix}
cp -R packaging/site /etc/kamailio/emergency
cp tests/roots/own_pcscf.cfg /etc/kamailio/kamailio.cfg
sed 's#/tmp/#{prefix}/#g' {guide} >{prefix}/guide.md
{python} tests/roots/follow.py {prefix}/guide.md rest"""


@pytest.mark.parametrize("guide", GUIDES, ids=lambda path: path.stem)
def test_guide_gives_the_output_on_its_page(tmp_path, guide):
    start = re.search("^ExecStart=(.*)", (ROOT / "packaging/ims-emerg@.service").read_text(), re.M)[1]
    (tmp_path / "bin").mkdir()
    for name, script in (("sudo", 'exec "$@"'), ("systemctl", SYSTEMCTL.format(
            modules=f"{tmp_path}:{stock_modules()}", start=start.replace("%i", "$role")))):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    subprocess.run(["unshare", "--mount", "--net", "--pid", "--fork", "--mount-proc", "sh", "-ec",
                    LAY_OUT.format(prefix=tmp_path, guide=guide, python=sys.executable)], check=True, cwd=ROOT,
                   env={**os.environ, "PATH": f"{tmp_path}/bin:{os.environ['PATH']}"}, timeout=120)


def test_guides_install_alike():
    assert len({re.search(r"```sh\n(.*?)```", guide.read_text(), re.S)[1] for guide in GUIDES}) == 1


def test_guide_has_the_lines_that_are_run_in_kamailios_example():
    blocks = re.findall(r"```\n(.*?)```", (ROOT / "docs/drop-in.md").read_text(), re.S)[:3]
    guide = (ROOT / "docs/guides/kamailio-ims.md").read_text()
    assert [block for block in blocks if block.strip() not in guide] == []
