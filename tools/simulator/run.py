"""One run: the calls of one seed through one network, and the verdict."""

import asyncio
import contextlib
import functools
import re
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from . import boundary, invariants, leftovers, live_call
from .caller import PATIENCE, Caller
from .chance import Chance
from .network import Network
from .nodes import Nodes
from .operations import INTERVAL, Operator
from .story import Story

# A line that tells of a crash, or of a bug that Kamailio has noticed. dialog says "bogus" when
# messages overtake each other, and the TCP processes have two harmless remarks.
CRASH = re.compile(r"CRITICAL(?!: dialog .*bogus|: .*backwards or still time|: .*receive_fd\(\): EOF)|ALERT|\bBUG")
# New calls wait while the relay is later than this, so that a busy machine gets fewer at once.
BEARABLE_LAG = 0.02


class Run:
    """With one call it is a replay: the nodes log each decision, and operators do what they did around that call."""

    def __init__(self, seed: int, numbers: range, rate: float) -> None:
        self.seed, self.numbers, self.rate = seed, numbers, rate
        self.stories: list[Story] = []
        self.faults: list[str] = []  # those of no one call
        self.network = Network(Chance(seed), boundary.inspect)

    async def _call(self, number: int) -> None:
        story = Story(number, f"sim-{self.seed}-{number}-x", Chance(self.seed, number))
        self.stories.append(story)
        self.network.stories[story.call_id] = story
        caller = Caller(self.network, story, self.nodes.pcscf.front)
        await caller.call(functools.partial(live_call.check, self.nodes))
        asyncio.get_running_loop().call_later(invariants.SETTLING, caller.close)

    async def _place_calls(self) -> None:
        first, last = self.numbers[0] / self.rate, self.numbers[-1] / self.rate
        since = max(first - INTERVAL, 0)
        origin = time.monotonic() - since
        until = last + (PATIENCE if len(self.numbers) == 1 else 0)
        tasks = [asyncio.create_task(self.operator.work(origin, since, until))]
        for number in self.numbers:
            await asyncio.sleep(origin + number / self.rate - time.monotonic())
            while self.network.lag > BEARABLE_LAG:
                await asyncio.sleep(0.1)
                origin += 0.1
            tasks.append(asyncio.create_task(self._call(number)))
        await asyncio.gather(*tasks)

    async def _settle(self) -> None:
        """A transaction may begin while another ends, so this allows for two in a row."""
        limit = time.monotonic() + 2 * invariants.SETTLING
        while (left := await asyncio.to_thread(leftovers.transactions, self.nodes)) and time.monotonic() < limit:
            await asyncio.sleep(1)
        self.faults += [f"left over: {name} has {count} transactions" for name, count in left.items()]
        for psap in self.nodes.psaps.values():
            for task in psap.tasks:
                if task.done():
                    task.result()

    def _was_interrupted(self, story: Story) -> bool:
        """True if a node that had the call went down, and so may not have seen or told of its end."""
        assert story.ended
        involved = {each.destination for each in story.passages}
        return any(node.was_down(story.began, story.ended + invariants.SETTLING)
                   for name, node in self.nodes.by_name.items() if name in involved)

    def _judge_leftovers(self) -> None:
        for node in self.nodes.by_name.values():
            excused = 0
            for call_id in leftovers.recorded_calls(node):
                story = self.network.stories[call_id]
                if self._was_interrupted(story):
                    excused += 1
                else:
                    story.faults.append(f"left over: {node.name} has its record")
            counts = leftovers.counts(node) if node in self.nodes.ecscfs else {}
            self.faults += [f"left over: {node.name} counts {count} {what}"
                            for what, count in counts.items() if count > excused]

    def _judge(self) -> None:
        names = {psap.uri: name for name, psap in self.nodes.psaps.items()}
        for story in self.stories:
            story.faults += invariants.deadline(story, self.nodes)
            story.faults += invariants.one_answer(story, self.nodes)
            story.faults += invariants.last_resort(story, self.nodes, self.operator.drained)
            story.faults += invariants.psaps_released(story, self.nodes)
        for node in self.nodes.ecscfs:
            lines: dict[str, list[dict[str, Any]]] = defaultdict(list)
            for line in node.audit_lines():
                lines[line["call_id"]].append(line)
            for story in self.stories:
                story.faults += invariants.audit(story, node, self.nodes.pcscf, lines[story.call_id], names)
        self._judge_leftovers()

    def _read_logs(self) -> None:
        """Adds to each story what the operators did meanwhile, and what the nodes said of a call that went wrong."""
        told = [story for story in self.stories if story.faults or len(self.stories) == 1]
        for story in told:
            end = max(each.sent for each in story.passages)
            story.notes += [note for note in self.operator.notes if story.began - INTERVAL < note[0] < end]
        for name, node in self.nodes.by_name.items():
            lines = node.server.log.splitlines()
            self.faults += [f"crash: {name} says {line}" for line in lines if CRASH.search(line)]
            for story in told[:100]:
                story.log += [f"{name}: {line.partition('(): ')[2]}" for line in lines
                              if "ims_emerg" in line and story.call_id in line]

    async def run(self) -> None:
        asyncio.get_running_loop().set_exception_handler(
            lambda _, context: self.faults.append(f"simulator: {context.get('exception')!r} {context['message']}"))
        with contextlib.ExitStack() as stack:
            directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="emerg-sim-")))
            self.nodes = Nodes(stack, self.network, directory, log_level=3 if len(self.numbers) == 1 else 1)
            self.operator = Operator(Chance(self.seed), self.network, self.nodes)
            await self._place_calls()
            await self._settle()
            self._judge()
            self._read_logs()
