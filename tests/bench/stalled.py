"""How much 500 stalled lookups delay a call that carries its own location."""

import statistics
import time

from lab.bodies import located
from lab.system import wait_for
from lab.web import WebServer
from rig import SOS

STALLED, CALLS = 500, 200


def delays(phone, server, next_hop):
    for _ in range(CALLS):
        started, sent = time.monotonic(), phone.invite(server, SOS, *located(1, 1))
        arrived = next_hop.expect("INVITE", sent)
        yield 1000 * (arrived.received_at - started)
        next_hop.reply(arrived, 422)
        phone.response(sent)


def added_delay(what, idle, busy):
    print(f"INVITE to next hop, idle: median {statistics.median(idle):.2f} ms, worst {max(idle):.2f} ms")
    print(f"with {STALLED} stalled: median {statistics.median(busy):.2f} ms, worst {max(busy):.2f} ms")
    return f"worst delay added by stalled {what}, ms", max(busy) - statistics.median(idle), "<=", 50


def measure(lab):
    web, phone, psap = lab.enter_context(WebServer(lambda exchange: exchange.stall())), lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap, lab.peer(), LOCATION_HOSTS=web.address, LOOKUP_TIMEOUT=120000, WORKERS=4)
    idle = list(delays(phone, ecscf, psap))
    for _ in range(STALLED):
        phone.response(phone.invite(ecscf, SOS, [f"Geolocation: <{web.url}/>"]), 100)
    wait_for(lambda: len(web.seen) == STALLED, "all lookups to stall")
    yield added_delay("lookups", idle, list(delays(phone, ecscf, psap)))
