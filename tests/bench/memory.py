"""The shared memory that a call with a PIDF-LO holds at an E-CSCF, and for how long, by how it ends."""

import time
from concurrent.futures import ThreadPoolExecutor

from lab.bodies import located
from lab.sip import connect
from rig import SOS

CALLS = 100


def answered(phone, ecscf, sent, psaps):
    calling, called = connect(phone, ecscf, sent, psaps[0])
    calling.exchange("BYE", called)


def failed_over(phone, ecscf, sent, psaps):
    psaps[0].reply(psaps[0].expect("INVITE", sent), 486)
    answered(phone, ecscf, sent, psaps[1:])


def never_acknowledged(phone, ecscf, sent, psaps):
    for psap in psaps:
        psap.reply(psap.expect("INVITE", sent), 486)
    phone.take(lambda m: m.status >= 300 and m.call_id == sent.call_id, "the refusal")


def used(server):
    return server.rpc("core.shmmem")["real_used"]


def cost(ending, phone, ecscf, psaps):
    """Gives a call's bytes, and the seconds until nine tenths of them are free again."""
    before = used(ecscf)
    for _ in range(CALLS):
        ending(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), psaps)
    ended, held = time.monotonic(), used(ecscf) - before
    while used(ecscf) - before > held / 10 and time.monotonic() < ended + 60:
        time.sleep(0.25)
    return held / CALLS, time.monotonic() - ended


def measure(lab):
    networks = []
    for ending in (answered, failed_over, never_acknowledged):
        psaps = [lab.peer(), lab.peer()]
        networks.append((ending, lab.peer(), lab.ecscf(*psaps, memory=256, FAILURE_HOLD=0), psaps))
    with ThreadPoolExecutor(len(networks)) as pool:
        costs = list(pool.map(lambda network: cost(*network), networks))
    for (ending, *_), (size, seconds) in zip(networks, costs):
        print(f"{ending.__name__:20} {size / 1e3:.0f} kB for {seconds:.0f} s")
    yield "s for which an ended call holds memory", max(seconds for _, seconds in costs), "<", 45
