"""The network whose state tests/released holds. Tokens name addresses, so those are fixed."""

import socket
import sqlite3
from contextlib import closing

from database import InSqlite
from ims import Edge
from lab.bodies import located
from lab.sip import connect
from lab.system import ROOT, wait_for
from rig import SOS

RELEASED = ROOT / "tests/released/d464b03"
ROLES = {"lrf": 1, "ecscf": 2, "pcscf": 3, "gateway": 4}
PEERS = {"core": 5, "psap": 20, "phone": 30, "desk": 31}
PORT = 11046
# Each call's caller, the servers next to its two ends, and its callee.
CALLS = {"emergency": ("phone", "pcscf", "ecscf", "psap"), "withheld": ("phone", "pcscf", "ecscf", "psap"),
         "gateway": ("desk", "gateway", "ecscf", "psap"), "ordinary": ("phone", "pcscf", "pcscf", "core"),
         "incoming": ("core", "pcscf", "pcscf", "phone"), "through a BGCF": ("core", "ecscf", "ecscf", "psap")}
ROWS = {"lrf": 11, "ecscf": 5, "pcscf": 9, "gateway": 2}
VECTOR = "icid-value=abc;pdngw=192.0.2.1"
QUESTIONS = ["uri=tel:911 lat=47.6062 lon=-122.3321", "uri=tel:6800", "country=US a1=WA a3=Tacoma",
             "pani=3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=3104102B010A1B2C3",
             "pani=IEEE-802.11;i-wlan-node-id=00005e005301", "uri=tel:133"]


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
    def __init__(self, lab, cfgs, key_file, databases):
        claim_addresses(lab)
        for name, host in PEERS.items():
            setattr(self, name, lab.peer(f"127.0.46.{host}", port=PORT))
        tables = lab.tables(psaps=f"id,uri,bgcf,default,keys\nmain,{self.psap.uri},,sos,+12065550100-+12065550102\n"
                                  f"spare,sip:spare@{self.psap.address},,fire,\n"
                                  f"pstn,tel:+12065550188,{self.psap.uri},police,")

        def start(role, **settings):
            stored = databases[role].settings if databases else {}
            setattr(self, role, lab.kamailio(cfgs / f"{role}.cfg", host=f"127.0.46.{ROLES[role]}", port=PORT,
                                             KEY_FILE=key_file, TABLES=tables, PROBE_INTERVAL=0,
                                             **stored, **settings))
        start("lrf")
        start("ecscf", LRF=self.lrf.uri, HONOUR_PRIVACY=1, BGCF=self.psap.uri, TRUSTED="127.0.46.0/28")
        start("pcscf", ECSCF_LIST=lab.pool(self.ecscf), CORE=self.core.uri)
        start("gateway", PCSCF=self.pcscf.uri)

    def parties(self, call):
        return [getattr(self, name) for name in CALLS[call]]


def place_calls(lab, cfgs, key_file):
    """Gives the phone's Path, the messages of each call at its two ends, and each role's database."""
    stores = {role: InSqlite(lab, RELEASED / "cfg/sqlite.sql") for role in ROLES}
    databases = {role: lab.enter_context(closing(sqlite3.connect(each.path, timeout=20)))
                 for role, each in stores.items()}
    net, calls = Network(lab, cfgs, key_file, stores), {}
    net.ecscf.rpc("psap_state", "spare", "down")
    path = net.register(net.phone, contacts=f"<{net.phone.contact}>;expires=600, <{net.phone.contact};sos>;expires=600")
    special = {"ordinary": ("tel:+12065550199",), "withheld": (SOS, *located(1, 2, headers=["Privacy: id"])),
               "through a BGCF": (f"{SOS}.police", *located(1, 2, headers=[
                   f"P-Charging-Vector: {VECTOR}", "P-Charging-Function-Addresses: ccf=c"]))}
    for name in CALLS:
        caller, first, last, callee = net.parties(name)
        sent = (net.call_back(net.phone, path) if name == "incoming"
                else caller.invite(first, *special.get(name, (SOS, *located(1, 2)))))
        calls[name] = [bytes(message).decode() for leg in connect(caller, first, sent, callee, last)
                       for message in (leg.invite, leg.answer)]
    for role, database in databases.items():
        wait_for(lambda: database.execute("SELECT count(*) FROM ims_emerg").fetchone()[0] >= ROWS[role], role)
    return path, calls, databases
