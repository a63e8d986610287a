"""Checks a call while it is up: it is listed, and its PSAP can fetch its location."""

import asyncio
import re
import time
import urllib.request

from lab.kamailio import RpcError

from .invariants import lost_its_transaction
from .nodes import Node, Nodes
from .story import Story

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def position_at(url: str) -> tuple[float, ...]:
    try:
        with DIRECT.open(url, timeout=10) as response:
            found = re.search(rb"pos>([^<]*)<", response.read())
    except OSError:
        return ()
    return tuple(round(float(number), 6) for number in found[1].split()) if found else ()


def is_listed(node: Node, call_id: str) -> bool:
    try:
        return f"call_id: {call_id}\n" in node.server.kamcmd("ims_emerg.calls", f"call_id={call_id}")
    except RpcError:
        return False


def may_lack_state(node: Node, story: Story, asked: float) -> bool:
    """A node that is down answers nothing, and a kill loses what it had not yet written to its database."""
    now = time.monotonic()
    return node.was_down(asked, now) or node.was_down(story.began, now, only_killed=True)


async def check(nodes: Nodes, story: Story, tag: str) -> None:
    leg, asked = story.legs[tag], time.monotonic()
    ecscf, faults = nodes.by_name[leg.ecscf], []
    if not await asyncio.to_thread(is_listed, ecscf, story.call_id) and not may_lack_state(ecscf, story, asked):
        faults.append(f"live call: {ecscf.name} does not list it")
    by_number = nodes.lrf.location_url + leg.reference if leg.reference else ""
    for way, url in (("URI", leg.location_uri), ("number", by_number)):
        if not url:
            continue
        position = await asyncio.to_thread(position_at, url)
        is_excused = not position and may_lack_state(nodes.lrf, story, asked)
        if position != tuple(round(number, 6) for number in story.position) and not is_excused:
            faults.append(f"live call: its location by {way} is {position or 'unknown'}")
    if not leg.ended and not lost_its_transaction(story, ecscf):
        story.faults += faults
