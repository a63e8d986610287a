"""Places a call, and tells what happened from the messages that were seen."""

import csv
import re
from typing import Any, Optional

from call.caller import Call
from call.location import content_for, location_in
from call.report import say, tell_outcome
from lab.message import Message
from lab.sip import Peer
from lab.system import wait_for
from lab.web import fetch

from .network import Network


class Story:
    """A `location` is words as ims-emerg-call takes them."""

    def __init__(self, network: Network, phone: Peer) -> None:
        self.network, self.phone = network, phone
        with (network.tables / "psaps.csv").open() as table:
            self.psap_names = {row["id"]: row["name"].removesuffix(" (example)") for row in csv.DictReader(table)}

    def _dial(self, title: str, uri: str, location: str, server: Any, *headers: str) -> Call:
        print(f"\n{title}")
        own, body = content_for(location.split())
        say("dialled", uri)
        call = Call(self.phone, server or self.network.pcscf, uri, ([*headers, *own], body))
        call.wait(8)
        return call

    def _at_psap(self, call: Call) -> Optional[Message]:
        return next((message for psap in self.network.psaps for message in psap.received()
                     if message.first_line.startswith("INVITE") and message.call_id == call.invite.call_id), None)

    def _answered(self, call: Call, expected: str) -> Message:
        """Gives the INVITE that the PSAP got."""
        if not call.leg:
            raise RuntimeError(f"the call got {call.answer.first_line if call.answer else 'no answer'}")
        arrived = wait_for(lambda: self._at_psap(call), "the PSAP's record of the call")
        assert arrived
        psap = call.leg.target.partition(":")[2].partition("@")[0]
        say("location", location_in(repr(arrived)))
        tell_outcome(call, {**self.network.names, call.leg.target: self.psap_names[psap]})
        if psap != expected:
            raise RuntimeError(f"the call should have reached {expected}")
        return arrived

    @staticmethod
    def _hang_up(call: Call) -> None:
        if not (answer := call.end()) or answer.status != 200:
            raise RuntimeError(f"BYE got {answer.first_line if answer else 'no answer'}")

    def call(self, title: str, expected: str, uri: str, location: str) -> Call:
        self._answered(call := self._dial(title, uri, location, None), expected)
        self._hang_up(call)
        return call

    def failed_over(self, title: str, expected: str, uri: str, location: str) -> None:
        call_id = self.call(title, expected, uri, location).invite.call_id
        line = wait_for(lambda: re.search(f'"call_id":"{call_id}".*', self.network.ecscf.log), "the audit line")
        assert line
        attempts = re.findall(r'"psap":"(\w+)","result":"(\w+)"', line[0])
        say("tried", ", ".join(f"{self.psap_names[psap]} ({result})" for psap, result in attempts))

    def located_by_reference(self, title: str, expected: str, uri: str, location: str) -> None:
        arrived = self._answered(call := self._dial(title, uri, location, self.network.pcscf2), expected)
        say("reference", arrived.uris("P-Asserted-Identity")[0])
        url = arrived.uris("Geolocation")[-1]
        fetched = location_in(fetch(url)[1].decode())
        say("fetched", f"{url}\n{fetched}")
        if "position" not in fetched:
            raise RuntimeError("the LRF gave the PSAP no position")
        self._hang_up(call)

    def redialled(self, title: str, expected: str, uri: str, caller: str) -> None:
        self._answered(call := self._dial(title, uri, "", self.network.gateway, f"From: <{caller}>;tag=1"), expected)
        if not (said := re.search(r"the network says .*", self.network.gateway.log)):
            raise RuntimeError("the gateway got no 380")
        say("380", f"in the gateway's log: {said[0]}")
        self._hang_up(call)

    def redirected(self, title: str, expected: str, uri: str, location: str) -> None:
        call = self._dial(title, uri, location, None)
        say("location", location_in(repr(call.invite)))
        tell_outcome(call, self.network.names)
        if not call.answer or call.answer.status != 380 or call.answer.uris("Contact") != [expected]:
            raise RuntimeError(f"the call should have got a 380 with {expected}")
