"""A PSAP that answers every call, and prints what it was sent."""

import contextlib

from lab.bodies import SDP, SDP_TYPE
from lab.message import Message
from lab.sip import Peer

from .location import location_in
from .report import say


def _answer(psap: Peer, request: Message) -> None:
    if request.method == "INVITE":
        user = next((uri.partition(":")[2].partition("@")[0] for uri in request.uris("Route") if "@" in uri), "psap")
        contact = f"Contact: <{psap.contact.replace('peer@', f'{user}@')}>"
        print(f"A call for {ascii(user)[1:-1]}")
        say("service", request.uri)
        say("caller", ", ".join(request.uris("P-Asserted-Identity")) or "not asserted")
        say("location", location_in(repr(request)))
        psap.reply(request, 180, [contact])
        psap.reply(request, 200, [contact, SDP_TYPE], SDP.replace(b"127.0.0.1", psap.host.encode()))
    elif request.method != "ACK":
        psap.reply(request, 200)


def serve(psap: Peer) -> None:
    psap.answer_probes()
    print(f"Answering calls at {psap.address}. Ctrl-C stops it.", flush=True)
    while True:
        # A request with no CSeq or To cannot be answered.
        with contextlib.suppress(TimeoutError, IndexError, OSError):
            _answer(psap, psap.take(lambda message: message.uri.startswith(("sip", "tel", "urn")), ""))
