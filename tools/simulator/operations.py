"""What operators do to a network that is carrying calls."""

import asyncio
import time

from .chance import Chance
from .network import Network
from .nodes import Nodes

ACTIONS = {"reloads": 3, "drains": 2, "stops": 2, "kills": 3, "cuts off": 3}
# Seconds from one action to the next.
INTERVAL = 10.0


class Operator:
    def __init__(self, chance: Chance, network: Network, nodes: Nodes) -> None:
        self.chance, self.network, self.nodes = chance, network, nodes
        self.notes: list[tuple[float, str]] = []
        # When an E-CSCF was taken out of the P-CSCF's list, and when it was put back.
        self.drained: list[tuple[str, float, float]] = []

    async def _set_state(self, name: str, state: str) -> None:
        await asyncio.to_thread(self.nodes.pcscf.server.kamcmd, "dispatcher.set_state", state, 1,
                                self.nodes.by_name[name].front.uri)

    async def _act(self, chance: Chance) -> None:
        action, pause = chance.pick("action", ACTIONS), chance.between("pause", 1, 4)
        subjects = {"ecscf1": 2, "ecscf2": 2}
        if action != "drains":
            subjects["lrf"] = 2
        if action == "cuts off":
            subjects.update(dict.fromkeys(self.nodes.psaps, 1))
        elif action != "drains":
            subjects["pcscf"] = 1
        name = chance.pick("subject", subjects)
        began = time.monotonic()
        self.notes.append((began, f"an operator {action} {name}"))
        if action == "reloads":
            await asyncio.to_thread(self.nodes.by_name[name].server.kamcmd, "ims_emerg.reload")
        elif action == "drains":
            await self._set_state(name, "d")
            await asyncio.sleep(pause)
            await self._set_state(name, "a")
            self.drained.append((name, began, time.monotonic()))
        elif action == "cuts off":
            self.network.cut_off.add(name)
            await asyncio.sleep(pause)
            self.network.cut_off.remove(name)
        else:
            await asyncio.to_thread(self.nodes.by_name[name].restart, action == "kills", pause)
        self.notes.append((time.monotonic(), f"{name} is back"))

    async def work(self, origin: float, since: float, until: float) -> None:
        """Does the actions that are due between those two moments, which count from `origin`."""
        for turn in range(1, int(until / INTERVAL) + 1):
            if turn * INTERVAL >= since:
                await asyncio.sleep(origin + turn * INTERVAL - time.monotonic())
                await self._act(self.chance.of("operator", turn))
