"""ims_emerg_detect() on ordinary calls, with the world's numbers loaded."""

import os
import random
import re
import statistics
from unittest import mock

from calls import costs, relay
from lab.load import Call
from lab.system import ROOT


def measure(lab):
    psap, chance = lab.sipp("psap"), random.Random(112)
    forms = ["tel:+1206555{:04}", "sip:+1206555{:04}@ims.example.org;user=phone", "sip:user{}@ims.example.org",
             "tel:555{:04};phone-context=ims.example.org"]
    calls = [Call("psap", form.format(chance.randrange(10000))) for form in forms * 250]
    tables = lab.tables(**{"numbers-world": (ROOT / "build/numbers-world.csv").read_text()})
    with mock.patch.dict(os.environ, LD_PRELOAD=str(ROOT / "build/bench/count_malloc.so")):
        probed = relay(lab, psap, PROBE=ROOT / "build/bench/probe.so", TABLES=tables)
    bare, _ = costs(lab, {relay(lab, psap): calls, probed: calls}, rounds=2)
    probes = [list(map(int, found)) for found in re.findall(r"probe (-?\d+) ns, (\d+) allocations", probed.log)]
    nanoseconds = statistics.median(time for time, _ in probes)
    print(f"median {nanoseconds:.0f} ns over {len(probes)} calls; the relay takes {statistics.median(bare):.0f} us")
    yield "detection, in per cent of the relay", nanoseconds / statistics.median(bare) / 10, "<", 0.5
    yield "allocations in detection", sum(count for _, count in probes), "<=", 0
