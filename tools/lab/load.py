"""Many calls, placed by SIPp, and what came of each."""

import re
from pathlib import Path
from typing import Any, NamedTuple, Sequence

from .message import unique
from .sipp import Sipp

# A late 180 is no reason to give a call up, and a burst none to drop a datagram.
TOLERANT = ["-default_behaviors", "all,-abortunexp,-bye", "-buff_size", 1 << 22]


class Call(NamedTuple):
    outcome: str  # the PSAP that should answer, or the status
    uri: str = "urn:service:sos"
    position: str = "1 1"
    cell: str = "3104100009000FFFF"


class Load(Sipp):
    """Places `count` calls, going round `calls`."""

    def __init__(self, directory: Path, server: Any, calls: Sequence[Call], count: int, rate: int,
                 port: int = 0) -> None:
        self.calls, self.count, self.seconds = calls, count, count / rate
        plan, self.events = directory / f"{unique()}.csv", directory / f"{unique()}.events"
        plan.write_text("SEQUENTIAL\n" + "".join(f"{call.uri};{call.position};{call.cell}\n" for call in calls))
        self.events.touch()
        super().__init__("caller", directory, *TOLERANT, "-inf", plan, "-m", count, "-r", rate, "-l", count,
                         "-d", 50, "-trace_logs", "-log_file", self.events, server.address, port=port, trace=False)

    def started(self) -> int:
        return self.events.read_text().count("start ")

    def outcomes(self) -> dict[int, str]:
        """By the calls' numbers, which start at 1."""
        return {int(number): outcome for number, outcome in re.findall(r"end (\d+) (\S+)\n", self.events.read_text())}

    def finish(self) -> None:
        """Raises unless every call has run to its end, with the outcome that was planned."""
        status, outcomes = self.popen.wait(3 * self.seconds + 60), self.outcomes()
        wrong = [(number, call, outcomes.get(number)) for number in range(1, self.count + 1)
                 if outcomes.get(number) != (call := self.calls[(number - 1) % len(self.calls)]).outcome]
        if wrong or status:
            raise AssertionError(f"{len(wrong)} of {self.count} calls went wrong: {wrong[:5]}\n{self.log[-3000:]}")
