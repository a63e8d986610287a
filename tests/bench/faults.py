"""From a phone's INVITE to its first 180, with one part of the network silent. All timers are the defaults."""

import os
import signal
import statistics
import time

import lossy_psap
import stacked_faults
from calls import lost_server
from lab.bodies import located
from lab.dns import NameServer
from lab.media import Rtpengine
from rig import SOS, await_hop

PROBE_INTERVAL = 10
HEALTHY_CALLS = 20


def ring(psap):
    def answer(request):
        if request.method == "INVITE":
            psap.reply(request, 180)
            psap.reply(request, 422)
        return psap.answer_if_probe(request) or True
    psap.automatic = answer
    return psap


def freeze(process):
    """Worse than a crash, which refuses TCP at once."""
    os.killpg(process.popen.pid, signal.SIGSTOP)


class Network:
    """A P-CSCF, two E-CSCFs, a PSAP and its backup; and the part that will fail."""

    def __init__(self, lab, fault, names):
        self.phone, psap, backup = lab.peer(), ring(lab.peer()), ring(lab.peer())
        hop, settings, edge_settings, watched = psap, {}, {}, [psap]
        if fault == "PSAP":
            self.fail = lambda: setattr(psap, "automatic", lambda message: True)
        elif fault == "E-CSCF":
            self.fail = lambda: freeze(ecscfs[0].process)
        elif fault == "LRF":
            lrf = lab.ecscf(psap, backup, role="lrf")
            settings, watched, self.fail = {"LRF": lrf.uri}, [psap, lrf], lambda: freeze(lrf.process)
        elif fault == "LoST server":
            url, nginx = lost_server(lab, psap)
            settings, self.fail = {"LOST_URL": url}, lambda: freeze(nginx)
        elif fault == "rtpengine":
            relay = Rtpengine(lab.directory)
            lab.callback(relay.stop)
            edge_settings, self.fail = {"RTPENGINE": relay.url}, lambda: freeze(relay)
        else:
            hop, self.fail = f"sip:psap.test:{psap.port},,", names.fall_silent
        ecscfs = [lab.ecscf(hop, backup, **settings) for _ in range(2)]
        self.pcscf = lab.pcscf(*ecscfs, **edge_settings)
        self.watched = [(self.pcscf, ecscf) for ecscf in ecscfs] + [(ecscfs[0], peer) for peer in watched]

    def await_probes(self):
        for server, hop in self.watched:
            await_hop(server, hop, state="alive")

    def call(self):
        began = time.monotonic()
        sent = self.phone.invite(self.pcscf, SOS, *located(1, 1))
        rang = self.phone.response(sent, 180).received_at
        self.phone.response(sent)
        return (rang - began) * 1000


def measure(lab):
    names = NameServer(lab.directory, {"psap.test": "127.0.0.1"})
    lab.callback(names.stop)
    # Two of each, so that no call has told the second of its fault.
    networks = {fault: [Network(lab, fault, names) for _ in range(2)]
                for fault in ("PSAP", "E-CSCF", "LRF", "LoST server", "resolver", "rtpengine")}
    for pair in networks.values():
        for network in pair:
            network.await_probes()
    healthy = {fault: statistics.median(pair[1].call() for _ in range(HEALTHY_CALLS))
               for fault, pair in networks.items()}
    fresh, failed_at = {}, {}
    for fault, (first, second) in networks.items():
        second.fail()
        failed_at[fault] = time.monotonic()
        first.fail()
        fresh[fault] = first.call()
    print(f"{'Silent':12} {'Healthy':>10} {'Fresh':>10} {'Old':>10}")
    for fault, (_, second) in networks.items():
        time.sleep(max(0, failed_at[fault] + 3 * PROBE_INTERVAL - time.monotonic()))
        old = second.call()
        print(f"{fault:12} {healthy[fault]:7.1f} ms {fresh[fault]:7.1f} ms {old:7.1f} ms", flush=True)
        # A LoST server cannot be probed, so a call waits out lookup_timeout.
        yield f"ms with a fresh fault of the {fault}", fresh[fault], "<", 1100 if fault == "LoST server" else 1000
        if fault == "rtpengine":
            # It is not probed either, so the first call has only now told of its fault.
            old = second.call()
            print(f"{'':12} {'then':>21} {old:7.1f} ms")
        yield f"ms that an old fault of the {fault} adds", old - healthy[fault], "<", 50
    yield from stacked_faults.measure(lab)
    yield from lossy_psap.measure(lab)
