"""An idle E-CSCF's CPU time with 3,000 distinct next hops to probe."""

import time

from calls import cpu_microseconds
from lab.kamailio import Raw
from lab.system import reserve_port, wait_for

HOPS, SECONDS = 3000, 60


def address(number):
    return f"127.1.{number // 250}.{number % 250 + 1}"


def share_of_a_core(lab, port, interval, state):
    psaps = "id,uri,default\n" + "".join(f"p{n},sip:{address(n)}:{port},{'sos' * (n == 0)}\n" for n in range(HOPS))
    ecscf = lab.ecscf(tables={"psaps": psaps}, PROBE_INTERVAL=interval)
    if state:
        wait_for(lambda: ecscf.rpc("hops", f"address={address(HOPS - 1)}").get("state") == state, "a round of probes")
    before = cpu_microseconds(ecscf)
    time.sleep(SECONDS)
    used = cpu_microseconds(ecscf) - before
    ecscf.kill()
    return used / SECONDS / 1e4


def measure(lab):
    port = reserve_port()
    lab.script('exit;', "children=2", LISTEN=Raw(f"0.0.0.0:{port}"), port=port)
    idle = share_of_a_core(lab, port, 0, None)
    answering = share_of_a_core(lab, port, 10, "alive")
    silent = share_of_a_core(lab, reserve_port(), 10, "unknown")
    print(f"% of a core: {idle:.2f} without probes, {answering:.2f} if all answer, {silent:.2f} if none does")
    yield f"% of a core for {HOPS} hops", max(answering, silent), "<", 5
