"""A SIP message with an index of its headers, since each passes several hands."""

from functools import cached_property
from typing import Sequence

from lab.message import Message

Address = tuple[str, int]


class Packet(Message):
    @classmethod
    def read(cls, data: bytes) -> "Packet":
        head, _, body = data.partition(b"\r\n\r\n")
        first, *lines = head.decode(errors="surrogateescape").split("\r\n")
        packet = cls(first, lines, body)
        packet.data = data
        return packet

    @classmethod
    def make(cls, first_line: str, lines: Sequence[str], body: bytes = b"") -> "Packet":
        return cls(first_line, [*lines, f"Content-Length: {len(body)}"], body)

    @cached_property
    def data(self) -> bytes:
        return "\r\n".join([self.first_line, *self.lines, "", ""]).encode() + self.body

    @cached_property
    def _index(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for line in self.lines:
            index.setdefault(line.partition(":")[0].lower(), []).append(line)
        return index

    def copy_of(self, *names: str) -> list[str]:
        return [line for name in names for line in self._index.get(name.lower(), ())]

    def headers(self, name: str) -> list[str]:
        return [line.partition(":")[2].strip() for line in self._index.get(name.lower(), ())]

    @cached_property
    def branch(self) -> str:
        return self.headers("Via")[0].partition("branch=")[2].partition(";")[0].partition(",")[0]

    @cached_property
    def to_tag(self) -> str:
        return self.headers("To")[0].partition(";tag=")[2].partition(";")[0]

    @property
    def kind(self) -> str:
        """Such as "INVITE", or "180 INVITE"."""
        return f"{self.status} {self.method}" if self.status else self.method


def address_in(uri: str) -> Address:
    host, _, port = uri.partition(":")[2].partition(";")[0].rpartition("@")[2].partition(":")
    return host, int(port)
