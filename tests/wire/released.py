"""The network whose state tests/released holds. Tokens name addresses, so those are fixed."""

import socket

from ims import Edge
from lab.system import ROOT, wait_for

RELEASED = ROOT / "tests/released"
ROLES = {"lrf": 1, "ecscf": 2, "pcscf": 3, "gateway": 4}
PEERS = {"core": 5, "psap": 20, "phone": 30, "desk": 31}
PORT = 11046
# Each call's caller, the servers next to its two ends, and its callee.
CALLS = {"emergency": ("phone", "pcscf", "ecscf", "psap"), "second emergency": ("phone", "pcscf", "ecscf", "psap"),
         "gateway": ("desk", "gateway", "ecscf", "psap"), "ordinary": ("phone", "pcscf", "pcscf", "core"),
         "incoming": ("core", "pcscf", "pcscf", "phone")}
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
        tables = lab.tables(psaps=f"id,uri,default,keys\nmain,{self.psap.uri},sos,+12065550100-+12065550102\n"
                                  f"spare,sip:spare@{self.psap.address},fire,")

        def start(role, **settings):
            stored = {"DB_URL": f"sqlite:///{databases[role]}"} if databases else {}
            setattr(self, role, lab.kamailio(cfgs / f"{role}.cfg", host=f"127.0.46.{ROLES[role]}", port=PORT,
                                             KEY_FILE=key_file, TABLES=tables, **stored, **settings))
        start("lrf")
        start("ecscf", LRF=self.lrf.uri, TRUSTED="127.0.46.0/28")
        start("pcscf", ECSCF_LIST=lab.pool(self.ecscf), CORE=self.core.uri)
        start("gateway", PCSCF=self.pcscf.uri)

    def parties(self, call):
        return [getattr(self, name) for name in CALLS[call]]
