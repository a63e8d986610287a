"""All that happened to one call. The invariants are judged on this."""

import time
from dataclasses import dataclass, field
from typing import Iterator, NamedTuple, Optional

from .chance import Chance


class Passage(NamedTuple):
    """One datagram on one link. Times are time.monotonic()."""
    sent: float
    arrived: Optional[float]  # None if it was lost
    source: str
    destination: str
    kind: str
    branch: str
    to_tag: str


@dataclass
class Leg:
    """One INVITE as a PSAP got it."""
    psap: str
    ecscf: str
    began: float
    ended: Optional[float] = None
    location_uri: str = ""
    reference: str = ""


@dataclass
class Story:
    number: int
    call_id: str
    chance: Chance
    began: float = field(default_factory=time.monotonic)
    left: Optional[float] = None  # when the caller sent CANCEL or an early BYE
    ended: Optional[float] = None  # when the caller was done
    passages: list[Passage] = field(default_factory=list)
    legs: dict[str, Leg] = field(default_factory=dict)  # by To tag
    notes: list[tuple[float, str]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    log: list[str] = field(default_factory=list)  # what the nodes said of it

    @property
    def position(self) -> tuple[float, float]:
        """Each call has its own, so that another call's location shows."""
        return 1 + self.number / 1e6, self.chance.pick("area", {1: 1, 3: 1})

    def note(self, text: str) -> None:
        self.notes.append((time.monotonic(), text))

    def find(self, source: str = "", destination: str = "", kind: str = "") -> Iterator[Passage]:
        """The passages whose fields begin so."""
        return (each for each in self.passages if each.source.startswith(source)
                and each.destination.startswith(destination) and each.kind.startswith(kind))

    def trace(self) -> Iterator[str]:
        lines = list(self.notes)
        for each in self.passages:
            fate = "lost" if each.arrived is None else f"+{each.arrived - each.sent:.3f}"
            lines.append((each.sent, f"{each.source:>8} > {each.destination:8} {each.kind:12} {fate:7} {each.to_tag}"))
        return (f"{moment - self.began:7.3f} {text}" for moment, text in sorted(lines))
