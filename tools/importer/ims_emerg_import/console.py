"""What the user is told."""

import sys
import time
import unicodedata


class Refusal(Exception):
    """The import cannot be done. The text says why, and what to do."""


def printable(text: object) -> str:
    return "".join("?" if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") else char for char in str(text))


def say(*lines: str) -> None:
    for line in lines:
        print(printable(line), flush=True)


class Progress:
    """A line on standard error each second."""

    def __init__(self, what: str, total: int = 0) -> None:
        self.what, self.total, self.count, self._next = what, total, 0, time.monotonic() + 1

    def step(self) -> None:
        self.count += 1
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + 1
            print(printable(f"{self.count}{f' of {self.total}' if self.total > 0 else ''} {self.what}"),
                  file=sys.stderr, flush=True)
