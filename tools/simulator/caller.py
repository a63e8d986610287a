"""A phone that makes one emergency call."""

import asyncio
import contextlib
import time
from typing import Awaitable, Callable, Optional

from lab.bodies import located

from .agent import TIMEOUT, Agent, Dialog
from .boundary import CLAIMS
from .network import Network, Party
from .packet import Packet
from .story import Story

# Every caller hangs up when it has had no answer for this long.
PATIENCE = 20.0


async def set_within(event: asyncio.Event, seconds: float) -> bool:
    with contextlib.suppress(asyncio.TimeoutError):
        await asyncio.wait_for(event.wait(), max(seconds, 0))
    return event.is_set()


class Caller(Agent):
    def __init__(self, network: Network, story: Story, pcscf: Party) -> None:
        super().__init__(network, "phone", f"127.1.{story.number // 250 % 250}.{story.number % 250 + 1}")
        self.story, self.chance, self.pcscf = story, story.chance.of("caller"), pcscf
        self.claims = CLAIMS if self.chance.happens("claims", 0.5) else []
        self.contact = "Contact: <sip:caller@%s:%d>" % self.address
        self.dialogs: dict[str, Dialog] = {}
        self.seen: set[tuple[str, Optional[str]]] = set()  # To tag with RSeq, or with "2xx"
        self.final: Optional[Packet] = None
        self.has_response, self.has_final, self.is_hung_up_on = asyncio.Event(), asyncio.Event(), asyncio.Event()
        uri = self.chance.pick("dials", {"urn:service:sos": 2, "tel:112": 1})
        headers, body = located(*story.position)
        self.invite = Packet.make(f"INVITE {uri} SIP/2.0", [
            self.via(), f"From: <sip:{story.call_id}@ims.example.org>;tag=caller", f"To: <{uri}>",
            f"Call-ID: {story.call_id}", "CSeq: 1 INVITE", "Max-Forwards: 70", "Supported: 100rel", self.contact,
            *self.claims, *headers], body)

    def _beside_invite(self, method: str, to: Packet) -> Packet:
        return Packet.make(f"{method} {self.invite.uri} SIP/2.0", [
            *self.invite.copy_of("Via", "From", "Call-ID", "Max-Forwards"), *to.copy_of("To"), f"CSeq: 1 {method}"])

    def _dialog_of(self, response: Packet) -> Dialog:
        dialog = self.dialogs.setdefault(response.to_tag, Dialog(
            self.story.call_id, self.invite.headers("From")[0], response.headers("To")[0], "", [], 1))
        dialog.target, dialog.routes = response.uris("Contact")[0], response.values("Record-Route")[::-1]
        return dialog

    def _is_first(self, response: Packet, detail: Optional[str]) -> bool:
        is_first = (response.to_tag, detail) not in self.seen
        self.seen.add((response.to_tag, detail))
        return is_first

    def _on_response(self, response: Packet) -> None:
        self.has_response.set()
        if response.status >= 200 and not self.final:
            self.final = response
            self.has_final.set()
        if response.status >= 300:
            self.send(self._beside_invite("ACK", response), self.pcscf)
        elif response.status >= 200:
            dialog = self._dialog_of(response)
            self.send(self.request_in(dialog, "ACK", 1, self.claims), self.pcscf)
            if self._is_first(response, "2xx") and response is not self.final:
                self.ask_in(dialog, "BYE")
        elif response.status > 100 and not self.final:
            dialog = self._dialog_of(response)
            if response["RSeq"] and self._is_first(response, response["RSeq"]):
                self.ask_in(dialog, "PRACK", [f"RAck: {response['RSeq']} 1 INVITE"])

    def on_request(self, request: Packet) -> None:
        self.answer(request, 200, lines=self.claims)
        if request.method == "BYE":
            self.is_hung_up_on.set()

    async def _leave(self, by_bye: bool) -> None:
        """The BYE of an early dialog ends only that dialog, so a CANCEL follows if the call goes on."""
        self.story.left = time.monotonic()
        self.story.note("the caller hangs up")
        if by_bye and self.dialogs:
            self.ask_in(list(self.dialogs.values())[-1], "BYE", self.claims)
            await set_within(self.has_final, 5)
        if await set_within(self.has_response, TIMEOUT) and not self.final:
            self.ask(self._beside_invite("CANCEL", self.invite), self.pcscf)
            await set_within(self.has_final, TIMEOUT)

    async def _talk(self, dialog: Dialog, check_live_call: Callable[[Story, str], Awaitable[None]], tag: str) -> None:
        if await set_within(self.is_hung_up_on, self.chance.between("talks", 0, 6)):
            return
        if self.chance.happens("updates", 0.5):
            status = await self.ask_in(dialog, "UPDATE", [self.contact, *self.claims])
            if status != 200 and not self.story.legs[tag].ended:
                self.story.faults.append(f"live call: the caller's UPDATE got {status}")
        await check_live_call(self.story, tag)

    async def call(self, check_live_call: Callable[[Story, str], Awaitable[None]]) -> None:
        self.listeners[self.invite.branch, "INVITE"] = self._on_response
        self.repeat(self.invite, self.pcscf, self.has_response.is_set, TIMEOUT)
        plan = self.chance.pick("plan", {"stays": 7, "cancels": 2, "says bye": 1})
        patience = PATIENCE if plan == "stays" else self.chance.between("leaves", 0, 1) ** 3 * 10
        if not await set_within(self.has_final, patience):
            await self._leave(plan == "says bye")
        if self.final and self.final.status < 300:
            dialog = self.dialogs[self.final.to_tag]
            if not self.story.left:
                await self._talk(dialog, check_live_call, self.final.to_tag)
            if not self.is_hung_up_on.is_set():
                self.story.note("the caller ends the call")
                await self.ask_in(dialog, "BYE", self.claims)
        self.story.ended = time.monotonic()
