"""A PSAP that treats each call in a way of its own. It never ends a call just because the caller seems gone."""

import asyncio
import time
from typing import Sequence

from lab.system import reserve_port

from .agent import TIMEOUT, Agent, Dialog
from .boundary import INSIDES
from .network import Network
from .packet import Packet
from .story import Leg, Story

MANNERS = {"answers": 30, "rings": 5, "forks": 5, "rings reliably": 8, "crosses a CANCEL": 5, "wakes late": 6,
           "refuses": 16, "rings and refuses": 4, "redirects": 4, "stays silent": 8, "sends only 100": 9}
REFUSALS = dict.fromkeys([400, 401, 403, 404, 407, 408, 410, 415, 420, 422, 425, 480, 481, 482, 486, 487, 488, 491,
                          499, 500, 501, 502, 503, 504, 513, 600, 603, 604, 606, 699, 305, 380], 1)


class Desk:
    """The PSAP's side of one INVITE."""

    def __init__(self, psap: "Psap", story: Story, invite: Packet) -> None:
        self.psap, self.story, self.invite = psap, story, invite
        turn = sum(leg.psap == psap.name for leg in story.legs.values())
        self.chance = story.chance.of(psap.name, turn)
        self.manner = self.chance.pick("manner", MANNERS)
        self.tag = f"{psap.name}.{turn}"
        self.status = 0
        self.is_acknowledged = self.is_pracked = False
        self.leg = story.legs[self.tag] = Leg(psap.name, invite.channel.name, time.monotonic())
        self.leg.location_uri = next((uri for uri in invite.uris("Geolocation") if uri.startswith("http")), "")
        self.leg.reference = next(iter(invite.uris("P-Asserted-Identity")), "").partition("tel:")[2]
        self.lines = [*invite.copy_of("Record-Route"), "Contact: <sip:%s@%s:%d>" % (story.call_id, *psap.address),
                      *INSIDES]
        story.note(f"{self.tag} {self.manner}")

    def end(self) -> None:
        self.leg.ended = self.leg.ended or time.monotonic()

    def finish(self, status: int, lines: Sequence[str] = ()) -> None:
        if self.status:
            return
        self.status = status
        response = self.psap.response_to(self.invite, status, self.tag, self.lines if status < 300 else lines)
        self.psap.repeat(response, self.invite.channel, lambda: self.is_acknowledged)
        if status >= 300:
            self.end()

    def ring(self, status: int = 180, tag: str = "") -> None:
        if not self.status:
            self.psap.answer(self.invite, status, tag or self.tag, self.lines)

    def ring_reliably(self) -> None:
        if not self.status:
            response = self.psap.response_to(self.invite, 183, self.tag, [*self.lines, "Require: 100rel", "RSeq: 1"])
            self.psap.repeat(response, self.invite.channel, lambda: self.is_pracked or self.status, TIMEOUT)

    async def _talk(self) -> None:
        dialog = Dialog(self.story.call_id, f"{self.invite['To']};tag={self.tag}", self.invite.headers("From")[0],
                        self.invite.uris("Contact")[0], self.invite.values("Record-Route"), 100)
        await asyncio.sleep(self.chance.between("talks", 0.5, 5))
        if self.leg.ended or not self.is_acknowledged:
            return
        if self.chance.happens("hangs up", 0.3):
            self.end()
            await self.psap.ask_in(dialog, "BYE", INSIDES)
            return
        status = await self.psap.ask_in(dialog, "INFO", INSIDES)
        if status != 200 and not self.leg.ended:
            self.story.faults.append(f"live call: the INFO of {self.tag} got {status}")

    async def work(self) -> None:
        if self.manner == "stays silent":
            self.end()
            return
        if self.manner == "wakes late":
            await asyncio.sleep(self.chance.between("sleeps", 0.3, 12))
        elif self.manner == "sends only 100" or self.chance.happens("tries", 0.8):
            self.psap.answer(self.invite, 100)
        await asyncio.sleep(self.chance.between("thinks", 0, 1) ** 4)
        if self.manner == "redirects":
            self.finish(302, [f"Contact: <{self.psap.overflow}>"])
        elif self.manner == "rings reliably":
            self.ring_reliably()
        elif self.manner == "forks":
            self.ring(183, f"{self.tag}.fork")
            self.ring()
        elif self.manner not in ("refuses", "sends only 100", "wakes late"):
            self.ring()
        if self.manner in ("rings", "sends only 100", "crosses a CANCEL", "redirects"):
            return
        if self.manner not in ("refuses", "wakes late"):
            await asyncio.sleep(self.chance.between("rings", 0, 1) ** 2 * 7)
        self.finish(self.chance.pick("status", REFUSALS) if "refuses" in self.manner else 200, INSIDES)
        if self.status == 200:
            await self._talk()

    def take(self, request: Packet) -> None:
        if request.method == "ACK":
            self.is_acknowledged = True
            return
        if self.manner == "stays silent":
            return
        if request.method == "CANCEL":
            self.psap.answer(request, 200, self.tag)
            self.finish(200 if self.manner == "crosses a CANCEL" else 487)
            return
        self.psap.answer(request, 481 if self.leg.ended else 200, lines=INSIDES)
        if request.method == "PRACK":
            self.is_pracked = True
        elif request.method == "BYE" and request.to_tag == self.tag:
            self.finish(487)
            self.end()


class Psap(Agent):
    def __init__(self, network: Network, name: str, host: str) -> None:
        super().__init__(network, name, host, reserve_port())
        self.overflow = self.uri  # where it redirects to
        self.tasks: list["asyncio.Task[None]"] = []
        self._by_branch: dict[str, Desk] = {}
        self._by_tag: dict[tuple[str, str], Desk] = {}

    def on_request(self, request: Packet) -> None:
        if request.method == "OPTIONS":
            self.answer(request, 200, "probe")
        elif request.method == "INVITE":
            opened = Desk(self, self.network.stories[request.call_id], request)
            self._by_branch[request.branch] = self._by_tag[request.call_id, opened.tag] = opened
            self.tasks.append(asyncio.create_task(opened.work()))
        elif desk := (self._by_branch.get(request.branch)
                      or self._by_tag.get((request.call_id, request.to_tag.removesuffix(".fork")))):
            desk.take(request)
        elif request.method == "CANCEL":
            # Only a transaction that exists absorbs copies, so a later one may still find its INVITE.
            self.answer(request, 481, "none")
            self.forget(request)
        elif request.method != "ACK":
            self.answer(request, 481)
