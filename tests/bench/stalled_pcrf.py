"""How much 500 calls that wait for the PCRF delay one that it answers."""

from lab.system import wait_for
from rig import SOS
from rx import HOME_CELL, with_pcrf
from stalled import STALLED, added_delay, delays


def measure(lab):
    edge, pcrf = with_pcrf(lab, RX_TIMEOUT=120000, WORKERS=4, memory=256)
    phone = lab.peer()
    pcrf.on_aar = lambda aar: aar["Service-URN"] == "sos" and pcrf.grant(aar, location=HOME_CELL)
    idle = list(delays(phone, edge.pcscf, edge.ecscf))
    for _ in range(STALLED):
        phone.response(phone.invite(edge.pcscf, f"{SOS}.fire"), 100)
    wait_for(lambda: len(pcrf.sessions) == STALLED, "all calls to stall")
    yield added_delay("calls at the PCRF", idle, list(delays(phone, edge.pcscf, edge.ecscf)))
