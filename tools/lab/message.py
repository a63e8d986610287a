"""A SIP message, read and written without any of the product's code."""

import re
import secrets
from typing import Any, Optional

COMPACT = {"i": "call-id", "f": "from", "t": "to", "v": "via", "m": "contact",
           "c": "content-type", "l": "content-length"}


def unique() -> str:
    return secrets.token_hex(8)


def uri_in(value: str) -> str:
    found = re.search(r"<([^>]*)>", value)
    return found[1] if found else value.split(";")[0]


class Message:
    def __init__(self, first_line: str, lines: list[str], body: bytes = b"") -> None:
        self.first_line, self.lines, self.body = first_line, lines, body
        self.channel: Any = None  # how it came, which is how its answer goes
        self.received_at = 0.0

    @classmethod
    def parse(cls, data: bytes) -> "Message":
        head, _, body = data.partition(b"\r\n\r\n")
        first, *lines = re.split(r"\r\n(?![ \t])", head.decode(errors="surrogateescape"))
        return cls(first, lines, body)

    def __bytes__(self) -> bytes:
        lines = self.without("Content-Length") + [f"Content-Length: {len(self.body)}"]
        head = "\r\n".join([self.first_line, *lines, "", ""])
        return head.encode(errors="surrogateescape") + self.body

    def __repr__(self) -> str:
        return "\n".join([self.first_line, *self.lines, "", self.body.decode(errors="replace")])

    @staticmethod
    def _name(line: str) -> str:
        name = line.partition(":")[0].strip().lower()
        return COMPACT.get(name, name)

    def without(self, *names: str) -> list[str]:
        return [line for line in self.lines if self._name(line) not in map(str.lower, names)]

    def copy_of(self, *names: str) -> list[str]:
        return [line for line in self.lines if self._name(line) in map(str.lower, names)]

    def headers(self, name: str) -> list[str]:
        return [line.partition(":")[2].strip() for line in self.copy_of(name)]

    def __getitem__(self, name: str) -> Optional[str]:
        return next(iter(self.headers(name)), None)

    def values(self, name: str) -> list[str]:
        """The items of a comma-separated header, over all its lines."""
        return [item.strip() for line in self.headers(name)
                for item in re.findall(r'(?:"[^"]*"|<[^>]*>|[^,])+', line)]

    def uris(self, name: str) -> list[str]:
        return [uri_in(value) for value in self.values(name)]

    @property
    def status(self) -> int:
        return int(self.first_line.split()[1]) if self.first_line.startswith("SIP/") else 0

    @property
    def method(self) -> str:
        return self.headers("CSeq")[0].split()[1]

    @property
    def cseq(self) -> int:
        return int(self.headers("CSeq")[0].split()[0])

    @property
    def uri(self) -> str:
        return self.first_line.split()[1]

    @property
    def call_id(self) -> str:
        return self.headers("Call-ID")[0]
