"""What phones and PSAPs share: the transactions and dialogs of RFC 3261 over UDP."""

import asyncio
import itertools
from dataclasses import dataclass
from typing import Callable, Optional, Sequence

from .network import Network, Party
from .packet import Packet, address_in

T1, T2, TIMEOUT = 0.5, 4.0, 32.0
_serial = itertools.count()


@dataclass
class Dialog:
    call_id: str
    local: str
    remote: str
    target: str
    routes: list[str]
    cseq: int


class Agent(Party):
    def __init__(self, network: Network, name: str, host: str, port: int = 0) -> None:
        super().__init__(network, name, host, port)
        self.listeners: dict[tuple[str, str], Callable[[Packet], None]] = {}
        self._last_responses: dict[tuple[str, str], Optional[Packet]] = {}

    def on_request(self, request: Packet) -> None:
        """Gets each new request, and every ACK."""
        raise NotImplementedError

    def receive(self, packet: Packet, source: Party) -> None:
        key = (packet.branch, packet.method)
        packet.channel = source
        if packet.status:
            if key in self.listeners:
                self.listeners[key](packet)
        elif key not in self._last_responses:
            if packet.method not in ("ACK", "OPTIONS"):
                self._last_responses[key] = None
            self.on_request(packet)
        elif last := self._last_responses[key]:
            self.send(last, source)

    def send(self, packet: Packet, to: Party) -> None:
        self.network.carry(self, to, packet)

    def repeat(self, packet: Packet, to: Party, is_over: Callable[[], object], longest_pause: float = T2) -> None:
        """Sends it now, and again at doubling intervals until it is over or 32 s have passed."""
        def again(pause: float, waited: float) -> None:
            if waited and is_over():
                return
            self.send(packet, to)
            if waited + pause < TIMEOUT:
                asyncio.get_running_loop().call_later(pause, again, min(2 * pause, longest_pause), waited + pause)
        again(T1, 0)

    def response_to(self, request: Packet, status: int, tag: str = "", lines: Sequence[str] = ()) -> Packet:
        """The response is noted as the one that a retransmission of the request gets."""
        to = request.copy_of("To")[0] + (f";tag={tag}" if tag and not request.to_tag else "")
        response = Packet.make(f"SIP/2.0 {status} Status",
                               [*request.copy_of("Via", "From", "Call-ID", "CSeq"), to, *lines])
        if request.method != "OPTIONS":
            self._last_responses[request.branch, request.method] = response
        return response

    def answer(self, request: Packet, status: int, tag: str = "", lines: Sequence[str] = ()) -> None:
        self.send(self.response_to(request, status, tag, lines), request.channel)

    def forget(self, request: Packet) -> None:
        """A copy of the request will count as new."""
        del self._last_responses[request.branch, request.method]

    def via(self) -> str:
        return "Via: SIP/2.0/UDP %s:%d;rport;branch=z9hG4bK%d" % (*self.address, next(_serial))

    def ask(self, request: Packet, to: Party) -> "asyncio.Future[int]":
        """Gives the final status, or 408."""
        outcome = asyncio.get_running_loop().create_future()

        def finish(status: int) -> None:
            if status >= 200 and not outcome.done():
                outcome.set_result(status)
        self.listeners[request.branch, request.method] = lambda response: finish(response.status)
        self.repeat(request, to, outcome.done)
        asyncio.get_running_loop().call_later(TIMEOUT, finish, 408)
        return outcome

    def request_in(self, dialog: Dialog, method: str, cseq: int, lines: Sequence[str]) -> Packet:
        return Packet.make(f"{method} {dialog.target} SIP/2.0", [
            self.via(), f"From: {dialog.local}", f"To: {dialog.remote}", f"Call-ID: {dialog.call_id}",
            f"CSeq: {cseq} {method}", "Max-Forwards: 70", *(f"Route: {route}" for route in dialog.routes), *lines])

    def next_hop(self, dialog: Dialog) -> Party:
        return self.network.parties[address_in(dialog.routes[0].strip("<>") if dialog.routes else dialog.target)]

    def ask_in(self, dialog: Dialog, method: str, lines: Sequence[str] = ()) -> "asyncio.Future[int]":
        dialog.cseq += 1
        return self.ask(self.request_in(dialog, method, dialog.cseq, lines), self.next_hop(dialog))
