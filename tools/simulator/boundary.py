"""What phones claim and what PSAPs reveal. Each has a mark that shows if it crosses the network."""

from .network import Party
from .packet import Packet
from .story import Story

CLAIMS = ["P-Asserted-Identity: <sip:forged@ims.example.org>", "P-Charging-Vector: icid-value=forged",
          "Resource-Priority: forged.0", "Attestation-Info: forged", "Emergency-Deadline: 1;forged",
          "P-Access-Network-Info: 3GPP-E-UTRAN-FDD;forged;network-provided", "Remote-Party-ID: <sip:forged@x>",
          "P-Unheard-Of: forged", "Subject: help\rP-Asserted-Identity: <sip:forged@x>"]
INSIDES = ["P-Asserted-Identity: <sip:inside@psap.example.org>", "P-Charging-Vector: icid-value=inside"]
# A PSAP may not get the first marks, nor a phone the second.
NOT_FOR_PSAPS = (b"forged", b"Emergency-Deadline", b"P-Charging-")
NOT_FOR_PHONES = (b"inside", b"P-Charging-", b"/location/")


def inspect(story: Story, destination: Party, packet: Packet) -> None:
    marks: tuple[bytes, ...] = ()
    if destination.name == "phone":
        marks = NOT_FOR_PHONES
    elif destination.name.startswith("psap"):
        marks = NOT_FOR_PSAPS
    for mark in marks:
        if mark in packet.data:
            story.faults.append(f"boundary: {destination.name} is sent {mark.decode()} in {packet.kind}")
