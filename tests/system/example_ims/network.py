"""Kamailio's example P-CSCF with the lines of docs/drop-in.md, and what it needs around it."""

import re
import shutil
import subprocess
from pathlib import Path

from database import MariaDB
from lab.kamailio import CONFIGURATIONS, SOURCE
from lab.system import ROOT

DOMAIN = "mnc001.mcc001.3gppnetwork.org"
PCSCF, CORE, NETWORK = "10.9.0.1", "10.9.0.2", "10.9.0.3"
SETTINGS, CALL, DOCKER_SETTING = re.findall(r"```\n(.*?)```", (ROOT / "docs/drop-in.md").read_text(), re.S)[:3]
LISTS = Path("/etc/kamailio")


def run(command):
    return subprocess.run(command, shell=True, check=True, stdout=subprocess.PIPE, text=True).stdout


def lay_out():
    """The phones have a network stack of their own, and so their own security associations."""
    run(f"""set -e; ip netns add phones; ip link add radio type veth peer name radio netns phones
        ip address add {PCSCF}/24 dev radio; ip link set radio up; ip -n phones link set radio up
        ip -n phones link set lo up; ip address add {CORE}/32 dev lo; ip address add {NETWORK}/32 dev lo
        mount -t tmpfs tmpfs {LISTS}; ln -s {CONFIGURATIONS} {LISTS}/emergency""")
    # cdp writes to /tmp, in which the checkout may lie.
    inside = f"/run/scratch/{str(ROOT).removeprefix('/tmp')}"
    run(f"mkdir -p {inside} && mount --bind {ROOT} {inside} && mount --rbind /run/scratch /tmp")


class Database(MariaDB):
    def __init__(self, directory):
        super().__init__(directory, "--skip-innodb", "--default-storage-engine=MyISAM", port=3306)

    def create(self, domain):
        tables = "".join((SOURCE / f"utils/kamctl/mysql/{name}-create.sql").read_text()
                         for name in ("standard", "ims_usrloc_pcscf", "ims_dialog"))
        self.run("DROP DATABASE IF EXISTS pcscf; CREATE DATABASE pcscf; USE pcscf;"
                 + re.sub(r"\b(pcscf_)?location\b", domain, tables))


def replace(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(), flags=re.M)
    assert count, f"{path.name} has no {pattern}"
    path.write_text(text)


def copy_example(directory, rtpengine):
    """With this machine's addresses and paths, fewer processes, and no PCRF. Some lines are in one version only."""
    shutil.copytree(SOURCE / "misc/examples/ims/pcscf", directory)
    for sample in directory.glob("*.sample"):
        sample.rename(sample.with_suffix(""))
    cfg, settings = directory / "kamailio.cfg", directory / "pcscf.cfg"
    for pattern, replacement in [
            (r"0\.0\.0\.0|11\.22\.33\.44", PCSCF), (r"SERVER_PORT \d+", "SERVER_PORT 6100"),
            (r"TCP_PROCESSES \d+", "TCP_PROCESSES 1"), (r"(ims\.)?mnc001", "mnc001"),
            (r"^#!define (WITH_RX\w*|WITH_TCP)$|^listen=tcp.*|\Z", "")]:
        replace(settings, pattern, replacement)
    for pattern, replacement in [
            (r"^mpath=.*", ""), (r"^log_stderror=no", ""), (r"^children=\d+", "children=1"), (r"^debug=2", "debug=1"),
            (r'^loadmodule "sctp"|^modparam\(("ctl"|.*/run/kamailio_pcscf|.*"ipsec_max_connections").*', ""),
            ("/etc/kamailio_pcscf", str(directory)), (r"udp:localhost:\d+", rtpengine),
            (r'^modparam\("ims_ipsec_pcscf", "ipsec_server_port".*',
             r'\g<0>\nmodparam("ims_ipsec_pcscf", "ipsec_max_connections", 4)')]:
        replace(cfg, pattern, replacement)
    return cfg


def set_up_as_docker_open5gs(cfg):
    for path in [cfg, *cfg.parent.glob("route/*.cfg")]:
        path.write_text(path.read_text().replace('("location"', '("pcscf_location"')
                        .replace("from location", "from pcscf_location"))
    replace(cfg, r'^import_file "pcscf.cfg"', "#!define WITH_TCP\ntcp_reuse_port=yes\n" + r"\g<0>")
    replace(cfg.with_name("pcscf.cfg"), r"^listen=udp:(.*)", r"\g<0>\nlisten=tcp:\1")
    replace(cfg, r"^\tloose_route\(\);", r'if (!is_method("REGISTER|SUBSCRIBE")) setflag(FLT_DIALOG);\n\g<0>')


def add_lines(cfg, settings, calls):
    """`calls` maps a route of the example to the line that goes before it."""
    replace(cfg, r"^route \{", lambda found: settings + found[0])
    for route, line in calls.items():
        replace(cfg, rf"^\s*route\({route}\);", lambda found, line=line: f"{line}\n{found[0]}")
