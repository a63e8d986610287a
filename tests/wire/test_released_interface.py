"""A cfg or program that was written against the release keeps working."""

import json
import re
import shutil
import subprocess

import pytest

from ims import ALICE, Edge
from lab.bodies import located
from lab.kamailio import CONFIGURATIONS, MODULE_DIR, stock_modules
from lab.sip import connect
from lab.system import ROOT
from released import RELEASED
from rig import SOS, audit_of
from test_kemi import kemi_names

INTERFACE = json.loads((RELEASED / "interface.json").read_text())
OLD = RELEASED / "cfg"


@pytest.fixture(params=["its own routes", "today's routes"])
def cfgs(request, tmp_path):
    """An upgrade replaces routes/, but may leave a cfg that its operator has edited."""
    if request.param == "its own routes":
        return OLD
    mixed = shutil.copytree(OLD, tmp_path / "cfg", ignore=shutil.ignore_patterns("routes"))
    shutil.copytree(CONFIGURATIONS / "routes", mixed / "routes")
    return mixed


def test_released_cfgs_carry_calls_through_all_four_roles(lab, phone, cfgs):
    first, second, desk = lab.peer(), lab.peer(), lab.peer()
    lrf = lab.ecscf(first, second, role=cfgs / "lrf.cfg")
    ecscf = lab.ecscf(lab.peer(), role=cfgs / "ecscf.cfg", LRF=lrf.uri)
    edge = Edge(lab, role=cfgs / "pcscf.cfg", ecscf=ecscf)
    gateway = lab.kamailio(cfgs / "gateway.cfg", PCSCF=edge.pcscf.uri)
    edge.register(phone)
    for caller, server in ((phone, edge.pcscf), (desk, gateway)):
        sent = caller.invite(server, "tel:112", *located(1, 1))
        first.reply(first.expect("INVITE", sent), 486)
        calling, called = connect(caller, server, sent, second, ecscf)
        assert (ALICE in called.invite.uris("P-Asserted-Identity")) == (caller is phone)
        line = audit_of(ecscf, sent)
        assert (line["source"], [attempt["result"] for attempt in line["attempts"]]) == ("lrf", ["486", "200"])
        calling.exchange("UPDATE", called)
        called.exchange("BYE", calling)
    connect(phone, edge.pcscf, phone.invite(edge.pcscf, "tel:+12065550199"), edge.core)


def test_released_cfgs_end_in_a_380(lab, phone, cfgs):
    psap = lab.peer()
    for server in (lab.pcscf(lab.ecscf(psap, role=cfgs / "ecscf.cfg"), role=cfgs / "pcscf.cfg"),
                   lab.ecscf(psap, role=cfgs / "kemi/kamailio.cfg", SCRIPT=OLD / "kemi/ecscf.py")):
        sent = phone.invite(server, SOS)
        psap.reply(psap.expect("INVITE", sent), 503)
        assert phone.response(sent).status == 380


def parse(lab, text):
    done = subprocess.run(["kamailio", "-c", "-E", "-Y", lab.directory, "-f", lab.file(text, ".cfg"),
                           "-L", f"{MODULE_DIR}:{stock_modules()}"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("include, modules, route", [
    ("scscf", [], "EMERG_SCSCF"),
    ("ims_pcscf", ["ims_usrloc_pcscf", "ims_registrar_pcscf"], "EMERG_IMS_PCSCF")])
def test_released_includes_load(lab, cfgs, include, modules, route):
    parse(lab, "\n".join([f'include_file "{cfgs}/routes/server.cfg"', *(f'loadmodule "{name}.so"' for name in modules),
                          f'include_file "{cfgs}/routes/{include}.cfg"', f"request_route {{ route({route}); }}"]))


def test_each_function_is_there_in_each_of_its_routes(lab):
    blocks = {"request_route": "REQUEST|ANY", "failure_route[F]": "REQUESTS|FAILURE|ANY",
              "onreply_route[R]": "ANY", "branch_route[B]": "ANY", "event_route[xhttp:request]": "EVENT|ANY"}
    text = 'loadmodule "ims_emerg.so"\n'
    for block, kinds in blocks.items():
        found = [re.match(rf"(\w+)/(\d) .*({kinds})", entry) for entry in INTERFACE["functions"].values()]
        calls = [f"""{name}({", ".join(['"x"'] * int(count))});"""
                 for name, count, _ in (match.groups() for match in found if match)]
        assert calls
        text += "\n".join([f"{block} {{", *calls, "}\n"])
    parse(lab, text)
    assert set(INTERFACE["functions"]) <= kemi_names(lab)


def test_each_parameter_and_variable_is_there(lab, phone):
    names = INTERFACE["variables"]
    server = lab.script("".join(f'append_to_reply("X-{name}: $emerg({name})\\r\\n");' for name in names)
                        + 'sl_send_reply("200", "OK");',
                        'loadmodule "textops.so"\n'
                        + "".join(f'modparam("ims_emerg", "{name}", {json.dumps(default)})\n'
                                  for name, default in INTERFACE["parameters"].items()))
    answer = phone.response(phone.request(server, "MESSAGE", "tel:112"))
    assert all(answer[f"X-{name}"] for name in names) and answer["X-urn"] == SOS


def test_each_parameter_has_its_default():
    today = dict(re.findall(r"\.(\w+) = (.*),\n", (ROOT / "modules/ims_emerg/kam/base/params.c").read_text()))
    assert {name: json.loads(today.get(name, "0")) for name in INTERFACE["parameters"]} == INTERFACE["parameters"]


def with_includes(path):
    return re.sub(r'^include_file "(.*)"', lambda found: with_includes(path.parent / found[1]), path.read_text(),
                  flags=re.M)


def settings_in(path):
    """Each name that the file acts on, with the defaults that it gives it."""
    text = re.sub(r"^\s*#(?!!).*", "", with_includes(path), flags=re.M)
    used = set(re.findall(r'(?<!")\bEMERG_[A-Z0-9_]+\b', re.sub(r"^#!(try)?define.*", "", text, flags=re.M)))
    return {name: set(re.findall(rf"^#!trydefine {name} (.*)", text, re.M))
            for name in used - set(re.findall(r"route\[(\w+)", text))}


@pytest.mark.parametrize("name", sorted(str(path.relative_to(OLD)) for path in OLD.rglob("*.cfg")))
def test_each_setting_and_documented_route_is_there(name):
    old, new = settings_in(OLD / name), settings_in(CONFIGURATIONS / name)
    assert {setting: new.get(setting) for setting in old} == old
    for route in re.findall(r"route\((\w+)\)", "".join(re.findall(r"^# .*", (OLD / name).read_text(), re.M))):
        assert any(f"route[{route}]" in path.read_text() for path in CONFIGURATIONS.rglob("*.cfg"))


def test_each_command_and_counter_is_there_and_the_tables_read_as_they_did(lab):
    server = lab.kamailio("ecscf", TABLES=OLD / "tables")
    assert {f"ims_emerg.{name}" for name in INTERFACE["commands"]} <= set(server.kamcmd("system.listMethods").split())
    statistics = re.findall(r"ims_emerg:(\w+) = ", server.kamcmd("stats.get_statistics", "ims_emerg:"))
    assert set(INTERFACE["counters"]) <= set(statistics) & set(server.rpc("stats"))
    for words, old in [(["tables"], INTERFACE["tables"]),
                       *((["explain", *question.split()], old) for question, old in INTERFACE["explain"].items())]:
        new = server.rpc(*words)
        assert {name: new.get(name) for name in old} == old
