"""Places a call, and tells what happened from the messages that were seen."""

import csv
import re
import textwrap
from typing import Any, Optional, Sequence

from lab.message import Message
from lab.sip import Leg, Peer
from lab.system import wait_for
from lab.web import fetch

from .network import Network


def say(label: str, text: str) -> None:
    print(f"  {label:<10}{textwrap.indent(text.strip(), ' ' * 12).lstrip()}")


def location_in(text: str) -> str:
    facts = []
    if position := re.search(r"pos\b[^>]*>([^<]+)<.*?radius[^>]*>([^<]+)<", text, re.S):
        facts.append(f"position {position[1]}, within {position[2]} m")
    if address := re.findall(r"<(?:\w+:)?(?:country|A1|A3|PC)>([^<]+)<", text):
        facts.append("address " + ", ".join(address))
    if cell := re.search(r"(3GPP[\w-]+);.*cell-id-3gpp=(\w+)", text):
        facts.append(f"cell {cell[2]} ({cell[1]})")
    return "; ".join(facts) or "none"


class Story:
    def __init__(self, network: Network, phone: Peer) -> None:
        self.network, self.phone = network, phone
        with (network.tables / "psaps.csv").open() as table:
            self.psap_names = {row["id"]: row["name"] for row in csv.DictReader(table)}

    def _dial(self, title: str, server: Any, uri: str, headers: Sequence[str],
              body: bytes) -> tuple[Message, Message]:
        print(f"\n{title}")
        sent = self.phone.invite(server or self.network.pcscf, uri, headers, body)
        say("dialled", sent.uri)
        return sent, self.phone.response(sent, timeout=8)

    def _at_psap(self, sent: Message) -> Optional[Message]:
        return next((message for psap in self.network.psaps for message in psap.received()
                     if message.first_line.startswith("INVITE") and message["Call-ID"] == sent.call_id),
                    None)

    def answered(self, title: str, expected: str, uri: str, headers: Sequence[str], body: bytes,
                 server: Any = None) -> tuple[Leg, Message]:
        """Gives the caller's end of the call, and the INVITE that the PSAP got."""
        sent, answer = self._dial(title, server, uri, headers, body)
        if answer.status != 200:
            raise RuntimeError(f"the call got {answer.first_line}")
        leg = Leg(self.phone, server or self.network.pcscf, sent, answer, True)
        leg.send("ACK")
        arrived = wait_for(lambda: self._at_psap(sent), "the PSAP's record of the call")
        hops = [via.split()[1].split(";")[0] for via in reversed(arrived.values("Via"))]
        psap = leg.target.partition(":")[2].partition("@")[0]
        say("location", location_in(repr(arrived)))
        say("hops", " > ".join(self.network.names.get(hop, "phone") for hop in hops)
            + f" > {arrived.uris('Route')[0]}")
        say("answered", f"{self.psap_names[psap]}, for {arrived.uri}")
        if psap != expected:
            raise RuntimeError(f"the call should have reached {expected}")
        return leg, arrived

    def hang_up(self, leg: Leg) -> None:
        if (answer := self.phone.response(leg.send("BYE"), timeout=8)).status != 200:
            raise RuntimeError(f"BYE got {answer.first_line}")

    def call(self, *arguments: Any, **options: Any) -> None:
        self.hang_up(self.answered(*arguments, **options)[0])

    def located_by_reference(self, *arguments: Any) -> None:
        leg, arrived = self.answered(*arguments, server=self.network.pcscf2)
        say("reference", arrived.uris("P-Asserted-Identity")[0])
        url = arrived.uris("Geolocation")[-1]
        location = location_in(fetch(url)[1].decode())
        say("fetched", f"{url}\n{location}")
        if "position" not in location:
            raise RuntimeError("the LRF gave the PSAP no position")
        self.hang_up(leg)

    def redialled(self, *arguments: Any) -> None:
        leg, _ = self.answered(*arguments, server=self.network.gateway)
        if not (said := re.search(r"the network says .*", self.network.gateway.log)):
            raise RuntimeError("the gateway got no 380")
        say("380", f"in the gateway's log: {said[0]}")
        self.hang_up(leg)

    def redirected(self, title: str, expected: str, uri: str, headers: Sequence[str],
                   body: bytes) -> None:
        sent, answer = self._dial(title, None, uri, headers, body)
        say("location", location_in(repr(sent)))
        identity = "".join(answer.uris("P-Asserted-Identity")).removeprefix("sip:")
        say("hops", f"phone > {self.network.names.get(identity, identity)} > phone")
        say("answered", f"{answer.first_line.partition(' ')[2]}, Contact {answer['Contact']}")
        say("body", answer.body.decode())
        if answer.status != 380 or answer.uris("Contact") != [expected]:
            raise RuntimeError(f"the call should have got a 380 with {expected}")
