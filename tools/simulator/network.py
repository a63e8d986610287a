"""The relay that every datagram passes, and the links that lose, repeat and delay them.

Each party has a public socket here. A Kamailio advertises that address and listens on another,
so what it sends arrives at the receiver's socket, and goes on from the sender's.
"""

import asyncio
import socket
import time
from collections import Counter
from typing import Callable, Optional

from lab.system import reserve_port

from .chance import Chance
from .packet import Address, Packet
from .story import Passage, Story

WORST_LOSS = 0.12
LONGEST_DELAY = 3.0
# For probes and reports, which belong to no call.
BACKGROUND_LOSS = 0.05


class Party:
    def __init__(self, network: "Network", name: str, host: str, port: int) -> None:
        self.network, self.name = network, name
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.socket.setblocking(False)
        self.socket.bind((host, port))
        self.address: Address = self.socket.getsockname()
        self.uri = "sip:%s:%d" % self.address
        network.parties[self.address] = self
        asyncio.get_running_loop().add_reader(self.socket, self._read)

    def _read(self) -> None:
        while True:
            try:
                data, source = self.socket.recvfrom(65536)
            except BlockingIOError:
                return
            if source in self.network.parties:
                self.network.carry(self.network.parties[source], self, Packet.read(data))

    def receive(self, packet: Packet, source: "Party") -> None:
        raise NotImplementedError

    def close(self) -> None:
        asyncio.get_running_loop().remove_reader(self.socket)
        del self.network.parties[self.address]
        self.socket.close()


class Front(Party):
    """Stands for a Kamailio that listens at `behind`."""

    def __init__(self, network: "Network", name: str) -> None:
        super().__init__(network, name, "127.0.0.1", reserve_port())
        self.behind = ("127.0.0.1", reserve_port())
        network.parties[self.behind] = self

    def receive(self, packet: Packet, source: Party) -> None:
        if source.socket.fileno() >= 0:
            source.socket.sendto(packet.data, self.behind)


class Link:
    """How one link treats one call, in both directions."""

    def __init__(self, chance: Chance, began: float) -> None:
        self.chance = chance
        self.copies: Counter[tuple[object, ...]] = Counter()
        self.loss = chance.between("loss", 0, WORST_LOSS) if chance.happens("lossy", 0.6) else 0
        self.is_slow = chance.happens("slow", 0.15)
        self.dark_from = self.dark_until = 0.0
        if chance.happens("dark", 0.15):
            self.dark_from = began + chance.between("dark from", 0, 1) ** 3 * 12
            self.dark_until = self.dark_from + chance.between("dark for", 1, 4)

    def delays(self, source: Party, packet: Packet, now: float) -> list[float]:
        """The delay of each copy that arrives."""
        identity = (source.name, packet.kind, packet.cseq)
        self.copies[identity] += 1
        chance = self.chance.of(identity, self.copies[identity])
        if self.dark_from <= now < self.dark_until or chance.happens("lost", self.loss):
            return []
        longest = LONGEST_DELAY if self.is_slow and chance.happens("late", 0.25) else 0.01
        first = chance.between("delay", 0, longest)
        return [first, chance.between("copy", 0, LONGEST_DELAY)] if chance.happens("twice", 0.03) else [first]


class Network:
    def __init__(self, chance: Chance, inspect: Callable[[Story, Party, Packet], None]) -> None:
        self.chance, self.inspect = chance, inspect
        self.parties: dict[Address, Party] = {}
        self.stories: dict[str, Story] = {}
        self.cut_off: set[str] = set()  # the parties whose every link is dark now
        # By how many seconds this process delivers too late, for want of CPU.
        self.lag = self.worst_lag = 0.0
        self._links: dict[tuple[str, str, str], Link] = {}
        self._background = 0

    def _delays(self, story: Optional[Story], source: Party, destination: Party, packet: Packet) -> list[float]:
        if source.name in self.cut_off or destination.name in self.cut_off:
            return []
        if not story:
            self._background += 1
            return [] if self.chance.of(self._background).happens("lost", BACKGROUND_LOSS) else [0.002]
        one, other = sorted((source.name, destination.name))
        key = (story.call_id, one, other)
        if key not in self._links:
            self._links[key] = Link(story.chance.of(one, other), story.began)
        return self._links[key].delays(source, packet, time.monotonic())

    def carry(self, source: Party, destination: Party, packet: Packet) -> None:
        story = self.stories.get(packet.call_id)
        delays = self._delays(story, source, destination, packet)
        now = time.monotonic()
        if story:
            self.inspect(story, destination, packet)
            story.passages.append(Passage(now, now + min(delays) if delays else None, source.name, destination.name,
                                          packet.kind, packet.branch, packet.to_tag))
        for delay in delays:
            asyncio.get_running_loop().call_later(delay, self._deliver, source, destination, packet, now + delay)

    def _deliver(self, source: Party, destination: Party, packet: Packet, due: float) -> None:
        self.lag = time.monotonic() - due
        self.worst_lag = max(self.worst_lag, self.lag)
        destination.receive(packet, source)
