"""What the release wrote opens whole, and its calls go on."""

import json
import re
import shutil
import sqlite3
import time
from contextlib import closing

import pytest

from database import new_database
from ims import ALICE
from lab.bodies import located
from lab.kamailio import CONFIGURATIONS
from lab.message import Message
from lab.sip import Leg, connect
from lab.system import wait_for
from released import CALLS, RELEASED, ROLES, VECTOR, Network, place_calls
from rig import SOS
from test_lrf import position_at

STATE = RELEASED / "state"
RECORDED = json.loads((STATE / "messages.json").read_text())


def database(lab, role):
    """As it would be had the release stopped just now: each time in it moves up by its age."""
    age = int(time.time()) - RECORDED["time"]
    dump = re.sub(r"""("(?:until|ends|pointers_end|started|located)":|}',)([1-9]\d+)""",
                  lambda found: f"{found[1]}{int(found[2]) + age}", (STATE / f"{role}.sql").read_text())
    return new_database(lab, lab.file(dump))


def upgrade(lab, with_databases=True):
    return Network(lab, CONFIGURATIONS, shutil.copy(STATE / "ims_emerg.key", lab.directory),
                   with_databases and {role: database(lab, role) for role in ROLES})


def legs(net, name):
    caller, first, last, callee = net.parties(name)
    messages = [Message.parse(text.encode()) for text in RECORDED["calls"][name]]
    return Leg(caller, first, *messages[:2], True), Leg(callee, last, *messages[2:], False)


@pytest.mark.parametrize("with_databases", [True, False])
def test_calls_go_on_across_the_upgrade(lab, with_databases):
    net = upgrade(lab, with_databases)
    for number, name in enumerate(CALLS):
        ends = legs(net, name)
        for sender, receiver in (ends, ends[::-1]):
            assert sender.exchange("INVITE", receiver).uri == sender.target
        ends[number % 2].exchange("BYE", ends[1 - number % 2])
    wait_for(lambda: net.ecscf.rpc_list("calls") == [{"total": 0}], "the calls' records to go")
    connect(net.core, net.pcscf, net.call_back(net.phone, RECORDED["path"]), net.phone)


def test_stored_state_opens_whole(lab):
    net = upgrade(lab)
    for role in ROLES:
        loaded = sum(table["all"] for table in getattr(net, role).rpc_list("htable.stats"))
        assert loaded == (STATE / f"{role}.sql").read_text().count("INSERT") > 0
    assert [(binding["aor"], binding["path"], binding["sos"]) for binding in net.bindings(net.phone)] == [
        (ALICE, RECORDED["path"], sos) for sos in (0, 1)]
    assert net.ecscf.rpc("psaps", "id=spare")["state"] == "down"
    for name in ("emergency", "gateway"):
        invite = legs(net, name)[1].invite
        call = net.ecscf.rpc("calls", f"call_id={invite.call_id}")
        assert (call["psap"], call["source"], call["lat"], call["lon"]) == ("main", "lrf", "1.0", "2.0")
        number = invite.uris("P-Asserted-Identity")[0].removeprefix("tel:")
        assert {position_at(invite.uris("Geolocation")[-1]),
                position_at(f"http://{net.lrf.address}/location/{number}")} == {"1.0 2.0"}
    # The gateway still gives the network the From that it knows, and the three numbers are still taken.
    calling, called = legs(net, "gateway")
    assert calling.exchange("UPDATE", called)["From"] == called.invite["From"] != calling.invite["From"]
    _, called = connect(net.phone, net.pcscf, net.phone.invite(net.pcscf, SOS, *located(1, 2)), net.psap)
    assert called.invite.uris("P-Asserted-Identity") == [ALICE, "tel:+12065550123"]


@pytest.mark.parametrize("name, identity, vector", [
    ("emergency", True, False), ("withheld", False, False), ("through a BGCF", True, True)])
def test_token_flags_keep_their_meaning(lab, name, identity, vector):
    net = upgrade(lab, False)
    calling, called = legs(net, name)
    calling.peer, calling.server = net.core, net.ecscf
    calling.routes = [route for route in calling.routes if net.ecscf.address in route]
    arrived = calling.exchange("UPDATE", called, [f"P-Asserted-Identity: <{ALICE}>", f"P-Charging-Vector: {VECTOR}"])
    assert (bool(arrived["P-Asserted-Identity"]), bool(arrived["P-Charging-Vector"])) == (identity, vector)


def names_in(database):
    """Each key with each member of its record, and "*" for what is random."""
    def members(value, path):
        inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else []
        return [f"{path} {type(value).__name__}", *(
            found for name, item in inner for found in members(item, f"{path}/{name}"))]
    return {re.sub(r"[0-9a-f]{24,}|\+1206555010\d", "*", name)
            for store, key, record in database.execute("SELECT store, name, record FROM ims_emerg")
            for name in members(json.loads(record), f"{store}/{key}")}


def test_same_calls_are_still_stored_under_the_same_names(lab):
    path, _, databases = place_calls(lab, CONFIGURATIONS, shutil.copy(STATE / "ims_emerg.key", lab.directory))
    assert path == RECORDED["path"]
    for role, today in databases.items():
        with closing(sqlite3.connect(database(lab, role).path)) as released:
            wait_for(lambda: names_in(released) <= names_in(today), f"{role} to store {names_in(released)}")
