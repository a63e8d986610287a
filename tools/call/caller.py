"""One call, as a phone makes it."""

import contextlib
import re
import time
from typing import Any, Optional

from lab.bodies import Content
from lab.message import Message
from lab.sip import Leg, Peer

FIRST_INTERVAL = 0.5
ENDING_SECONDS = 4.0


def address_in(uri: str) -> str:
    return re.sub(r"^\w+:([^@]*@)?|[;?].*", "", uri)


def is_sound_response(message: Message) -> bool:
    return bool(re.match(r"SIP/2.0 \d{3}\b", message.first_line) and message["Call-ID"] and message["To"]
                and re.fullmatch(r"\d+\s+\w+", message["CSeq"] or ""))


class Call:
    def __init__(self, phone: Peer, server: Any, uri: str, content: Content) -> None:
        self.phone, self.server = phone, server
        self.began = time.monotonic()
        self.invite = phone.invite(server, uri, *content)
        self.responses: list[Message] = []
        self.answer: Optional[Message] = None
        self.leg: Optional[Leg] = None

    def _final_of(self, request: Message, seconds: float, heard: list[Message]) -> Optional[Message]:
        """Over UDP the request is repeated until there is a response."""
        deadline, interval = time.monotonic() + seconds, FIRST_INTERVAL
        while not (heard and heard[-1].status >= 200):
            if (left := deadline - time.monotonic()) <= 0:
                return None
            try:
                heard.append(self.phone.take(lambda m: is_sound_response(m) and (
                    m.call_id, m.cseq, m.method) == (request.call_id, request.cseq, request.method), "",
                    min(left, interval)))
            except TimeoutError:
                interval *= 2
                if not heard and self.phone.transport == "udp":
                    self.phone.send(request, request.channel)
        return heard[-1]

    def wait(self, seconds: float) -> Optional[Message]:
        """The final response, which gets its ACK; None if there is none by then."""
        self.answer = self._final_of(self.invite, seconds, self.responses)
        if self.answer and self.answer.status >= 300:
            self.phone.acknowledge_refusal(self.invite, self.answer)
        elif self.answer and self.answer["Contact"]:
            self.leg = Leg(self.phone, self.server, self.invite, self.answer, True)
            ack = self.leg.send("ACK")
            self.phone.automatic = lambda again: self._repeat(ack, again)
        return self.answer

    def _repeat(self, ack: Message, response: Message) -> None:
        if is_sound_response(response) and (response.status, response.method, response.call_id) == (
                200, "INVITE", ack.call_id):
            self.phone.send(ack, ack.channel)

    def hold(self, seconds: float) -> bool:
        """Answers what the other side sends. False once that has hung up."""
        deadline = time.monotonic() + seconds
        with contextlib.suppress(TimeoutError):
            while self.leg:
                request = self.phone.take(lambda m: m["Call-ID"] == self.invite.call_id and m["CSeq"] and m["To"]
                                          and not m.first_line.startswith("SIP/"), "",
                                          max(0, deadline - time.monotonic()))
                if request.method != "ACK":
                    self.phone.reply(request, 488 if request.method == "INVITE" else 200)
                if request.method == "BYE":
                    self.leg = None
        return self.leg is not None

    def end(self) -> Optional[Message]:
        """With CANCEL or BYE, whichever it needs. Gives the answer to a BYE."""
        # No CANCEL may go before a response, and one may be on its way.
        if not self.responses:
            self.wait(FIRST_INTERVAL)
        if not self.answer and self.responses:
            self._final_of(self.phone.cancel(self.invite), ENDING_SECONDS, [])
            self.wait(ENDING_SECONDS)
        return self._final_of(self.leg.send("BYE"), ENDING_SECONDS, []) if self.leg else None

    def ms_to(self, least_status: int) -> Optional[float]:
        return next((1000 * (each.received_at - self.began) for each in self.responses
                     if each.status >= least_status), None)

    def hops(self) -> list[str]:
        """The addresses of those that Record-Routed, from the phone on, and the Contact of whoever answered."""
        last = next((each for each in reversed(self.responses) if 100 < each.status < 300), None)
        routes = dict.fromkeys(map(address_in, reversed(last.uris("Record-Route")))) if last else {}
        return [*routes, *(last.uris("Contact")[:1] if last else [])]
