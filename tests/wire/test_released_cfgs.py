"""A release's cfgs work with today's module, and its settings and routes are in today's cfgs."""

import re
import sqlite3
import subprocess
from contextlib import closing

import pytest

from ims import ALICE, Edge
from lab.bodies import located
from lab.kamailio import CONFIGURATIONS, MODULE_DIR, stock_modules
from lab.sip import connect
from lab.system import wait_for
from released import PATIENT, cfgs_of, each_release, recorded, releases, with_either_routes
from rig import SOS, attempts_of, audit_of


@pytest.fixture
def cfgs(lab, release, routes):
    return cfgs_of(lab, release, routes)


@each_release()
@with_either_routes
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


@each_release()
@with_either_routes
def test_released_cfgs_end_in_a_380(lab, phone, cfgs):
    psap = lab.peer()
    for server in (lab.pcscf(lab.ecscf(psap, role=cfgs / "ecscf.cfg"), role=cfgs / "pcscf.cfg", CORE=lab.peer().uri),
                   lab.ecscf(psap, role=cfgs / "kemi/kamailio.cfg", SCRIPT=cfgs / "kemi/ecscf.py")):
        sent = phone.invite(server, SOS)
        psap.reply(psap.expect("INVITE", sent), 503)
        assert phone.response(sent).status == 380


@each_release("events.json")
@with_either_routes
def test_released_kemi_script_carries_a_call_and_is_told_of_events(lab, phone, cfgs):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, role=cfgs / "kemi/kamailio.cfg", SCRIPT=cfgs / "kemi/ecscf.py")
    calling, called = connect(phone, ecscf, phone.invite(ecscf), psap)
    called.exchange("BYE", calling)
    wait_for(lambda: "emerg:default-psap p0: " in ecscf.log, "the event")


@each_release("cfg/recipes")
@with_either_routes
def test_released_recipes_steer_calls(lab, phone, cfgs):
    first, second = lab.peer(), lab.peer()
    # One hour, long ago, so that it is closed now.
    night = lab.ecscf(first, second, role=cfgs / "recipes/night.cfg", DAY_PSAP="p0", OPEN="20000101T060000|PT1H",
                      **PATIENT)
    connect(phone, night, sent := phone.invite(night, SOS, *located(1, 1)), second)
    assert attempts_of(night, sent) == [("p1", "200")]

    with closing(sqlite3.connect(lines := lab.file("", ".db"))) as database:
        database.executescript("""
            CREATE TABLE addresses(number TEXT, country TEXT, a1 TEXT, a3 TEXT, rd TEXT, hno TEXT, pc TEXT);
            INSERT INTO addresses VALUES('+1206555', 'US', 'WA', 'Town', 'Elm', '7', '98101')""")
    fixed = lab.ecscf(role=cfgs / "recipes/fixed_line.cfg", ADDRESSES=f"lines=>sqlite:///{lines}", **PATIENT, tables={
        "psaps": f"id,uri,default,sip_location\np0,{first.uri},,add\np1,{second.uri},sos,",
        "civic": "a3,psap\nTown,p0"})
    _, called = connect(phone, fixed, phone.invite(fixed, SOS, ["P-Asserted-Identity: <tel:+1206555>"]), first)
    assert b">Elm<" in called.invite.body


@each_release("site")
@pytest.mark.parametrize("routes", ["its own routes", "today's routes", "today's cfgs"])
def test_released_site_cfgs_carry_a_call(lab, phone, release, routes):
    cfgs = CONFIGURATIONS if routes == "today's cfgs" else cfgs_of(lab, release, routes)
    psap = lab.peer()
    places = {"/etc/kamailio/emergency/tables": lab.tables(psaps=f"id,uri,default\np0,{psap.uri},sos"),
              "/etc/kamailio/emergency/site": lab.directory, "/etc/kamailio/emergency": cfgs,
              "/var/lib/ims-emerg": lab.directory, "#!define EMERG_LISTEN": "#!trydefine EMERG_LISTEN"}

    def start(role, **settings):
        text = re.sub("|".join(places), lambda found: str(places[found[0]]), (release / f"site/{role}.cfg").read_text())
        return lab.kamailio(lab.file(text, ".cfg"), **PATIENT, **settings)
    ecscf = start("ecscf", LRF=start("lrf").uri)
    (lab.directory / "ecscf.list").write_text(re.sub(r"sip:\S+", ecscf.uri, (release / "site/ecscf.list").read_text()))
    gateway = start("gateway", PCSCF=start("pcscf", CORE=lab.peer().uri).uri)
    calling, called = connect(phone, gateway, phone.invite(gateway, "tel:112"), psap, ecscf)
    calling.exchange("BYE", called)
    assert audit_of(ecscf, calling.invite)["source"] == "lrf"
    assert {path.stem for path in lab.directory.glob("*.key")} == {"lrf", "ecscf", "pcscf", "gateway"}


def parse(lab, text):
    done = subprocess.run(["kamailio", "-c", "-E", "-Y", lab.directory, "-f", lab.file(text, ".cfg"),
                           "-L", f"{MODULE_DIR}:{stock_modules()}"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@each_release()
@with_either_routes
@pytest.mark.parametrize("include, modules, route", [
    ("scscf", [], "EMERG_SCSCF"),
    ("ims_pcscf", ["ims_usrloc_pcscf", "ims_registrar_pcscf"], "EMERG_IMS_PCSCF")])
def test_released_includes_load(lab, cfgs, include, modules, route):
    parse(lab, "\n".join([f'include_file "{cfgs}/routes/server.cfg"', *(f'loadmodule "{name}.so"' for name in modules),
                          f'include_file "{cfgs}/routes/{include}.cfg"', f"request_route {{ route({route}); }}"]))


@each_release()
@with_either_routes
@pytest.mark.parametrize("role", ["pcscf", "ecscf", "lrf", "gateway"])
def test_released_cfgs_load_with_their_optional_parts(lab, cfgs, role):
    settings = {"DB_URL": "sqlite:///none", "DIALOG_DB_URL": "sqlite:///none", "METRICS": "127.0.0.1",
                "RX_CONFIG": cfgs / "rx.xml", "RTPENGINE": "unix:none",
                **{f"{name}_HOOK": "HOOK" for name in ("OFFER", "ANSWER", "END", "DIALOG")}}
    if role in ("ecscf", "lrf"):
        settings |= {"DMQ_SELF": lab.peer().uri, "DMQ_PEER": lab.peer().uri}
    parse(lab, "\n".join(["#!define EMERG_CDR 1",
                          *(f'#!define EMERG_{name} "{value}"' for name, value in settings.items()),
                          f'include_file "{cfgs}/{role}.cfg"', "route[HOOK] { return; }\n"]))


def with_includes(path):
    return re.sub(r'^include_file "(.*)"', lambda found: with_includes(path.parent / found[1]), path.read_text(),
                  flags=re.M)


def text_of(cfgs):
    return "\n".join(path.read_text() for path in cfgs.rglob("*.cfg"))


def settings_in(cfgs, file):
    """Each name that the file acts on, with the defaults that it gives it."""
    text = re.sub(r"^\s*#(?!!).*", "", with_includes(cfgs / file), flags=re.M)
    used = set(re.findall(r'(?<!")\bEMERG_[A-Z0-9_]+\b', re.sub(r"^#!(try)?define.*", "", text, flags=re.M)))
    everything = text_of(cfgs)
    routes = set(re.findall(r"route\[(\w+)", everything))
    routes -= set(re.findall(r"#!(?:trydefine|ifn?def) (\w+)", everything))
    # A name that a cfg defines with no value is its own.
    private = set(re.findall(r"^#!(?:try)?define (\w+)$", everything, re.M))
    return {name: set(re.findall(rf"^#!trydefine {name} (.*)", text, re.M)) for name in used - routes - private}


@pytest.mark.parametrize("release, file", [
    pytest.param(release, path.relative_to(release / "cfg"), id=f"{release.name}-{path.relative_to(release / 'cfg')}")
    for release in releases() for path in sorted((release / "cfg").rglob("*.cfg"))])
def test_each_setting_is_there_with_its_default(release, file):
    old, new = settings_in(release / "cfg", file), settings_in(CONFIGURATIONS, file)
    assert {setting: new.get(setting) for setting in old} == old


@each_release()
def test_each_documented_route_is_there(release):
    comments = "".join(re.findall(r"^# .*", text_of(release / "cfg"), re.M))
    documented = {*re.findall(r"route\((\w+)\)", comments), *recorded(release, "interface").get("routes", [])}
    assert documented and documented - set(re.findall(r"route\[(\w+)\]", text_of(CONFIGURATIONS))) == set()


@each_release()
def test_each_file_that_was_installed_is_there(release):
    files = [path.relative_to(release / "cfg") for path in (release / "cfg").rglob("*") if path.is_file()]
    assert [file for file in files if file.parts[0] != "tables" and not (CONFIGURATIONS / file).exists()] == []
