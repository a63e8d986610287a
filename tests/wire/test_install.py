"""make install, and the scripts of the image on what it has installed."""

import os
import subprocess

import pytest

from lab import sanitizers
from lab.kamailio import MODULE_DIR, stock_modules
from lab.system import ROOT, Process, reserve_port, wait_for


def install(root):
    subprocess.run(["packaging/install.sh", root, "/usr", "/etc/emergency", "/modules"], cwd=ROOT, check=True)
    return root / "etc/emergency"


def test_second_install_keeps_the_operators_files(tmp_path):
    cfg = install(tmp_path)
    (cfg / "tables/cells.csv").unlink()
    (cfg / "ecscf.cfg").write_text("mine")
    install(tmp_path)
    assert not (cfg / "tables/cells.csv").exists()
    assert [path.read_text() for path in cfg.rglob("*~")] == ["mine"]
    subprocess.run([tmp_path / "usr/bin/ims-emerg-check", cfg / "tables"], check=True)


@pytest.fixture
def environment(tmp_path_factory):
    root = tmp_path_factory.mktemp("i")
    return {"PATH": os.environ["PATH"], "CFG_DIR": str(install(root)), "RUN_DIR": str(root),
            "EMERG_LISTEN": f"127.0.0.1:{reserve_port()}"}


def start(lab, environment):
    modules = MODULE_DIR if sanitizers.ENABLED else f"{environment['RUN_DIR']}/modules"
    server = Process([ROOT / "docker/start.sh", "-L", f"{modules}:{stock_modules()}"],
                     lab.file(""), env={**environment, **sanitizers.script_environment()})
    lab.callback(server.stop)
    wait_for(lambda: server.popen.poll() is not None or is_healthy(environment), "a healthy server")
    server.host, _, port = environment["EMERG_LISTEN"].partition(":")
    server.port = int(port)
    return server


def is_healthy(environment):
    return not subprocess.run([ROOT / "docker/health.sh"], env=environment, stderr=subprocess.DEVNULL).returncode


@pytest.mark.parametrize("role", ["pcscf", "ecscf", "lrf", "gateway"])
def test_each_role_is_healthy_until_it_is_killed(lab, environment, role):
    server = start(lab, {**environment, "EMERG_ROLE": role})
    assert is_healthy(environment), server.log
    server.stop()
    assert not is_healthy(environment)


def test_settings_keep_their_type_and_text(lab, phone, environment):
    reason = r'Say "112" \n $rU `id` # now'
    server = start(lab, {**environment, "EMERG_ROLE": "pcscf", "EMERG_REASON": reason, "EMERG_WORKERS": "1",
                         "EMERG_NETWORKS_NOT_SERVED": "262"})
    assert reason in phone.response(phone.invite(server)).body.decode().replace("&quot;", '"')


@pytest.mark.parametrize("settings, message", [
    ({}, "Set EMERG_ROLE"), ({"EMERG_ROLE": "ecscf", "EMERG_TRUSTD": "10.0.0.0/8"}, "EMERG_TRUSTD is not a setting")])
def test_mistake_is_named(lab, environment, settings, message):
    assert message in start(lab, {**environment, **settings}).log
