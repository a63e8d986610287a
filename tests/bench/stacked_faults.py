"""Several faults at once, each fresh, with the default timers. A hop that is silent here still answers probes."""

import time
from concurrent.futures import ThreadPoolExecutor

from lab.bodies import located
from rig import SOS

DEADLINE = 10000
# What each PSAP does, whether the LRF is silent, and what each E-CSCF is.
CASES = {
    "Two silent PSAPs": ("silent silent rings", False, "real real"),
    "and a silent LRF": ("silent silent rings", True, "real real"),
    "and a silent E-CSCF": ("silent silent rings", True, "silent real"),
    "Three silent PSAPs, two E-CSCFs": ("silent silent silent", False, "real real"),
    "and a silent LRF, three E-CSCFs": ("silent silent silent", True, "real real real"),
    "Three PSAPs that send only 100": ("100 100 100 rings", False, "real real"),
}


def behaving(peer, manner):
    def take(message):
        if message.method == "INVITE" and manner != "silent":
            peer.reply(message, 100 if manner == "100" else 180)
        return peer.answer_if_probe(message) or True
    peer.automatic = take
    return peer


def build(lab, psaps, has_silent_lrf, ecscfs):
    peers = [behaving(lab.peer(), manner) for manner in psaps.split()]
    settings = {"LRF": behaving(lab.peer(), "silent").uri} if has_silent_lrf else {}
    return lab.peer(), lab.pcscf(*(lab.ecscf(*peers, **settings) if kind == "real" else behaving(lab.peer(), kind)
                                   for kind in ecscfs.split()))


def call(phone, pcscf):
    began = time.monotonic()
    sent = phone.invite(pcscf, SOS, *located(1, 1))
    answer = phone.take(lambda m: m.status > 100 and m.call_id == sent.call_id, "ringing or a 380", 60)
    return answer.status, (answer.received_at - began) * 1000


def measure(lab):
    networks = [build(lab, *case) for case in CASES.values()]
    with ThreadPoolExecutor(len(networks)) as pool:
        results = list(pool.map(lambda network: [call(*network) for _ in range(2)], networks))
    for name, calls in zip(CASES, results):
        print(f"{name:34}", "; the next caller ".join(f"{status} after {ms:.0f} ms" for status, ms in calls))
    yield "ms with the worst of the stacked faults", max(ms for calls in results for _, ms in calls), "<", DEADLINE
