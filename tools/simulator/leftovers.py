"""What the nodes still hold once all calls are over."""

import json
import re
import time
from typing import Iterator

from .nodes import Node, Nodes

TABLES = {"pcscf": "emerg_dialogs", "ecscf1": "emerg_calls", "ecscf2": "emerg_calls", "lrf": "emerg_leases"}
CALL_ID = re.compile(r"sim-\d+-\d+-x")
DIALOG_HAS_ENDED = "5"


def transactions(nodes: Nodes) -> dict[str, int]:
    counts = {name: int(node.server.rpc("tm.stats")["current"]) for name, node in nodes.by_name.items()}
    return {name: count for name, count in counts.items() if count}


def _records(node: Node) -> Iterator[str]:
    """htable sweeps only now and then, so it may still have a record whose time is over."""
    for value in re.findall(r"value: (.*)", node.server.kamcmd("htable.dump", TABLES[node.name])):
        if json.loads(value).get("until", float("inf")) > time.time():
            yield from CALL_ID.findall(value)[:1]


def held_calls(nodes: Nodes) -> Iterator[tuple[Node, str, str]]:
    """Each node, kind of state and Call-ID that is left."""
    for node in nodes.by_name.values():
        for call_id in _records(node):
            yield node, "its lease" if node is nodes.lrf else "its record", call_id
    for node in nodes.ecscfs:
        for call_id, state in re.findall(r"call-id: (\S+).*?state: (\d)", node.server.kamcmd("dlg.list"), re.S):
            if state != DIALOG_HAS_ENDED:
                yield node, "its dialog", call_id


def counted_calls(node: Node) -> int:
    """The calls that an E-CSCF counts as ringing or up at its PSAPs."""
    return sum(int(count) for count in re.findall(r"\bcalls: (\d+)", node.server.kamcmd("ims_emerg.psaps")))
