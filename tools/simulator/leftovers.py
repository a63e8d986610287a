"""What the nodes still hold once all calls are over."""

import contextlib
import json
import re
import sqlite3
import time
from typing import Iterator

from .nodes import Node, Nodes

CALL_ID = re.compile(r"sim-\d+-\d+-x")


def transactions(nodes: Nodes) -> dict[str, int]:
    counts = {name: int(node.server.rpc("tm.stats")["current"]) for name, node in nodes.by_name.items()}
    return {name: count for name, count in counts.items() if count}


def recorded_calls(node: Node) -> Iterator[str]:
    """The Call-ID of each dialog, call and lease. The database mirrors them, and may have some whose time is over."""
    with contextlib.closing(sqlite3.connect(node.database)) as connection:
        records = connection.execute("SELECT record FROM ims_emerg").fetchall()
    for [record] in records:
        if json.loads(record).get("until", float("inf")) > time.time():
            yield from CALL_ID.findall(record)[:1]


def counts(ecscf: Node) -> dict[str, int]:
    at_psaps = re.findall(r"\bcalls: (\d+)", ecscf.server.kamcmd("ims_emerg.psaps"))
    return {"calls at its PSAPs": sum(map(int, at_psaps)), "dialogs": ecscf.server.rpc("dlg.stats_active")["all"]}
