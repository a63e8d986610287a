"""What a release wrote opens whole, and its calls go on.

Tokens name addresses, so those are fixed, and these tests wait for each other. In one file they hold up one worker.
"""

import gzip
import json
import re
import shutil
import socket
import struct
import time

import pytest

from database import InSqlite, dialog_database, new_database
from ims import ALICE, Edge
from lab.bodies import located
from lab.kamailio import CONFIGURATIONS
from lab.message import Message
from lab.sip import Leg, connect
from lab.system import wait_for
from released import PATIENT, RELEASED, assert_keeps, each_release, extended, recorded
from rig import SOS
from test_lrf import position_at
from test_released_records import cdr_in_log

ROLES = {"lrf": 1, "ecscf": 2, "pcscf": 3, "gateway": 4}
PEERS = {"core": 5, "psap": 20, "phone": 30, "desk": 31}
PORT = 11046
DAY = 86400
KEY = "ims_emerg.key"
VECTOR = "icid-value=abc;pdngw=192.0.2.1"
# Each call's caller, the servers next to its two ends, and its callee.
CALLS = {"emergency": ("phone", "pcscf", "ecscf", "psap"), "withheld": ("phone", "pcscf", "ecscf", "psap"),
         "gateway": ("desk", "gateway", "ecscf", "psap"), "ordinary": ("phone", "pcscf", "pcscf", "core"),
         "incoming": ("core", "pcscf", "pcscf", "phone"), "through a BGCF": ("core", "ecscf", "ecscf", "psap"),
         "to a trunk": ("core", "ecscf", "ecscf", "psap")}
INVITES = {"ordinary": ("tel:+12065550199",), "withheld": (SOS, *located(1, 2, headers=["Privacy: id"])),
           "to a trunk": (f"{SOS}.marine", *located(1, 2)),
           "through a BGCF": (f"{SOS}.police", *located(1, 2, headers=[
               f"P-Charging-Vector: {VECTOR}", "P-Charging-Function-Addresses: ccf=c"]))}
ROWS = {"lrf": 13, "ecscf": 6, "pcscf": 9, "gateway": 2}
# What the first release's tokens let pass. Those of later ones are recorded.
FIRST_PASSES = {"emergency": {"identity": True, "vector": False}, "withheld": {"identity": False, "vector": False},
                "through a BGCF": {"identity": True, "vector": True}}


def claim_addresses(lab):
    """Waits for any other run that uses them."""
    claim = lab.enter_context(socket.socket(socket.AF_UNIX))

    def is_ours():
        try:
            return claim.bind("\0ims-emerg-released") or True
        except OSError:
            return False
    wait_for(is_ours, "the addresses to be free", 120)


class Network(Edge):
    """`of_role` has each role's own settings, and `lines` go at the end of each cfg."""

    def __init__(self, lab, cfgs, of_role, lines=""):
        claim_addresses(lab)
        for name, host in PEERS.items():
            setattr(self, name, lab.peer(f"127.0.46.{host}", port=PORT))
        tables = lab.tables(psaps="id,uri,bgcf,default,keys,sip_location\n"
                                  f"main,{self.psap.uri},,sos,+12065550100-+12065550102,\n"
                                  f"spare,sip:spare@{self.psap.address},,fire,,\n"
                                  f"trunk,sip:trunk@{self.psap.address},,marine,,none\n"
                                  f"pstn,tel:+12065550188,{self.psap.uri},police,,")

        def start(role, **settings):
            setattr(self, role, lab.kamailio(extended(lab, cfgs / f"{role}.cfg", lines), port=PORT,
                                             host=f"127.0.46.{ROLES[role]}", KEY_FILE=lab.directory / KEY,
                                             TABLES=tables, **PATIENT, **of_role.get(role, {}), **settings))
        start("lrf")
        start("ecscf", LRF=self.lrf.uri, HONOUR_PRIVACY=1, BGCF=self.psap.uri, TRUSTED="127.0.46.0/28")
        start("pcscf", ECSCF_LIST=lab.pool(self.ecscf), CORE=self.core.uri)
        start("gateway", PCSCF=self.pcscf.uri)

    def parties(self, call):
        """A name may go on after a comma."""
        return [getattr(self, name) for name in CALLS[call.partition(",")[0]]]

    def place(self, call, path=None):
        """Gives the INVITE and its answer at each of the call's two ends."""
        caller, first, last, callee = self.parties(call)
        sent = (self.call_back(self.phone, path) if call == "incoming"
                else caller.invite(first, *INVITES.get(call, (SOS, *located(1, 2)))))
        return [bytes(message).decode() for leg in connect(caller, first, sent, callee, last)
                for message in (leg.invite, leg.answer)]


def place_calls(lab, cfgs, schema, **of_ecscf):
    """Gives the network, the phone's Path, the messages of each call, and each role's database."""
    stores = {role: InSqlite(lab, schema) for role in ROLES}
    of_role = {role: store.settings for role, store in stores.items()}
    net = Network(lab, cfgs, {**of_role, "ecscf": of_role["ecscf"] | of_ecscf})
    net.ecscf.rpc("psap_state", "spare", "down")
    path = net.register(net.phone, contacts=f"<{net.phone.contact}>;expires=600, <{net.phone.contact};sos>;expires=600")
    calls = {name: net.place(name, path) for name in CALLS}
    for role, store in stores.items():
        wait_for(lambda: len(store.query("SELECT 1 FROM ims_emerg")) >= ROWS[role], role)
    return net, path, calls, stores


def age_of(release):
    return int(time.time()) - recorded(release, "state/messages")["time"]


def dump_of(lab, release, name):
    """As it would be had the release stopped just now: each time in it moves up by its age."""
    then, age = recorded(release, "state/messages")["time"], age_of(release)
    return lab.file(re.sub(r"(?<=[:,'])\d{10}(?=[,.})'])",
                           lambda found: str(int(found[0]) + age * (abs(int(found[0]) - then) < 30 * DAY)),
                           (release / f"state/{name}.sql").read_text()))


def restore_files(lab, release):
    """The key, and what lay beside it. In the file of leases a time stands before each number, and moves up too."""
    for path in (release / "state").glob(f"{KEY}*"):
        if path.suffix != ".gz":
            shutil.copy(path, lab.directory)
            continue
        leases, age = bytearray(gzip.decompress(path.read_bytes())), age_of(release)
        for place in [found.start() - 8 for found in re.finditer(rb"\+1206555\d{4}\0", leases)]:
            struct.pack_into("<q", leases, place, struct.unpack_from("<q", leases, place)[0] + age)
        (lab.directory / path.stem).write_bytes(leases)


def upgrade(lab, with_databases=True, release=RELEASED, **of_role):
    """Today's network on what the release left. A role that is named gets those settings and no database."""
    restore_files(lab, release)
    for role in ROLES.keys() - of_role if with_databases else ():
        of_role[role] = new_database(lab, dump_of(lab, release, role)).settings
    # A token's date is signed and cannot move up, so its life is lengthened by its age.
    lines = "" if release == RELEASED else f'modparam("ims_emerg", "call_lifetime", {age_of(release) + DAY})'
    net = Network(lab, CONFIGURATIONS, of_role, lines)
    net.recorded = recorded(release, "state/messages")
    return net


def legs(net, name):
    caller, first, last, callee = net.parties(name)
    messages = [Message.parse(text.encode()) for text in net.recorded["calls"][name]]
    return Leg(caller, first, *messages[:2], True), Leg(callee, last, *messages[2:], False)


def passes(net, name):
    """What the E-CSCF lets through to the PSAP in a later request of the call."""
    calling, called = legs(net, name)
    calling.peer, calling.server = net.core, net.ecscf
    calling.routes = [route for route in calling.routes if net.ecscf.address in route]
    arrived = calling.exchange("UPDATE", called, *located(1, 2, headers=[
        f"P-Asserted-Identity: <{ALICE}>", f"P-Charging-Vector: {VECTOR}"]))
    return {"identity": bool(arrived["P-Asserted-Identity"]), "vector": bool(arrived["P-Charging-Vector"]),
            "geolocation": bool(arrived["Geolocation"]), "position": b"<gml:pos>" in arrived.body,
            "multipart": arrived["Content-Type"].startswith("multipart"),
            "optional": b"handling=optional" in arrived.body}


def identities_of_a_new_call(net):
    _, called = connect(net.phone, net.pcscf, net.phone.invite(net.pcscf, SOS, *located(1, 2)), net.psap)
    return called.invite.uris("P-Asserted-Identity")


@each_release()
@pytest.mark.parametrize("with_databases", [True, False])
def test_calls_go_on_across_the_upgrade(lab, release, with_databases):
    net = upgrade(lab, with_databases, release)
    for number, name in enumerate(net.recorded["calls"]):
        ends = legs(net, name)
        for sender, receiver in (ends, ends[::-1]):
            assert sender.exchange("INVITE", receiver).uri == sender.target
        ends[number % 2].exchange("BYE", ends[1 - number % 2])
    wait_for(lambda: net.ecscf.rpc_list("calls") == [{"total": 0}], "the calls' records to go")
    connect(net.core, net.pcscf, net.call_back(net.phone, net.recorded["path"]), net.phone)
    for path in (release / "state").glob(f"{KEY}*"):
        assert path.suffix == ".gz" or (lab.directory / path.name).read_bytes() == path.read_bytes()


@each_release()
def test_stored_state_opens_whole(lab, release):
    net = upgrade(lab, True, release)
    for role in ROLES:
        loaded = sum(table["all"] for table in getattr(net, role).rpc_list("htable.stats"))
        assert loaded == (release / f"state/{role}.sql").read_text().count("INSERT") > 0
    assert [(binding["aor"], binding["path"], binding["sos"]) for binding in net.bindings(net.phone)] == [
        (ALICE, net.recorded["path"], sos) for sos in (0, 1)]
    assert net.ecscf.rpc("psaps", "id=spare")["state"] == "down"
    for name in ("emergency", "gateway"):
        invite = legs(net, name)[1].invite
        call = net.ecscf.rpc("calls", f"call_id={invite.call_id}")
        assert (call["psap"], call["source"], call["lat"], call["lon"]) == ("main", "lrf", "1.0", "2.0")
        number = invite.uris("P-Asserted-Identity")[0].removeprefix("tel:")
        for url in (invite.uris("Geolocation")[-1], f"http://{net.lrf.address}/location/{number}"):
            assert [float(degrees) for degrees in position_at(url).split()] == [1, 2]
    # The gateway still gives the network the From that it knows, and the three numbers are still taken.
    calling, called = legs(net, "gateway")
    assert calling.exchange("UPDATE", called)["From"] == called.invite["From"] != calling.invite["From"]
    assert identities_of_a_new_call(net) == [ALICE, "tel:+12065550123"]


@each_release()
def test_token_flags_keep_their_meaning(lab, release):
    net = upgrade(lab, False, release)
    old = FIRST_PASSES if release == RELEASED else net.recorded["passes"]
    assert_keeps({name: passes(net, name) for name in old}, old)


@each_release(f"state/{KEY}.leases.gz")
def test_lrf_with_no_database_leases_a_number_again_only_once_its_call_has_ended(lab, release):
    net = upgrade(lab, True, release, lrf={"LEASE_GUARD": 0})
    assert identities_of_a_new_call(net) == [ALICE, "tel:+12065550123"]
    calling, called = legs(net, "emergency")
    calling.exchange("BYE", called)
    number = called.invite.uris("P-Asserted-Identity")
    wait_for(lambda: identities_of_a_new_call(net) == number, "the number to be free")


@each_release("state/dialogs.sql")
def test_call_from_before_the_upgrade_gets_its_call_record(lab, release):
    dialogs = dialog_database(lab)
    for statement in dump_of(lab, release, "dialogs").read_text().splitlines():
        dialogs.query(statement)
    net = upgrade(lab, False, release, ecscf={"CDR": 1, "DIALOG_DB_URL": dialogs.url,
                                              **InSqlite(lab, dump_of(lab, release, "ecscf")).settings})
    calling, called = legs(net, "through a BGCF")
    called.exchange("BYE", calling)
    assert_keeps(cdr_in_log(net.ecscf, calling.invite.call_id), net.recorded["cdr"])


def names_in(database):
    """Each key with each member of its record, and "*" for what is random."""
    def members(value, path):
        inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else []
        return [f"{path} {type(value).__name__}", *(
            found for name, item in inner for found in members(item, f"{path}/{name}"))]
    return {re.sub(r"[0-9a-f]{24,}|\+1206555010\d", "*", name)
            for store, key, record in database.query("SELECT store, name, record FROM ims_emerg")
            for name in members(json.loads(record), f"{store}/{key}")}


@each_release()
def test_same_calls_are_still_stored_under_the_same_names(lab, release):
    shutil.copy(release / "state" / KEY, lab.directory)
    _, path, _, stores = place_calls(lab, CONFIGURATIONS, release / "cfg/sqlite.sql")
    assert path == recorded(release, "state/messages")["path"]
    for role, today in stores.items():
        old = names_in(InSqlite(lab, release / f"state/{role}.sql"))
        wait_for(lambda: old <= names_in(today), f"{role} to store {old}")
