"""What is printed of a call."""

import os
import sys
import textwrap
from typing import Mapping

from .caller import Call


def say(label: str, text: str) -> None:
    clean = "".join(char if char.isprintable() or char == "\n" else "?" for char in text.strip())
    try:
        print(f"  {label:<10}{textwrap.indent(clean, ' ' * 12).lstrip()}", flush=True)
    except BrokenPipeError:
        # The call must still be ended.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def tell_outcome(call: Call, names: Mapping[str, str]) -> None:
    """`names` stand in for the addresses of hops."""
    hops, answer = call.hops() or [call.server.address], call.answer
    say("hops", " > ".join(names.get(hop, hop) for hop in ["phone", *hops]))
    if any(100 < each.status < 300 for each in call.responses):
        say("ringing", f"after {call.ms_to(101):.0f} ms")
    if not answer:
        say("answer", "none, so it is cancelled" if call.responses else "none, not even a 100: is the address right?")
        return
    say("answer", f"{answer.first_line.partition(' ')[2]}, after {call.ms_to(200):.0f} ms")
    if answer.status < 300:
        return
    for name in ("Contact", "P-Asserted-Identity", "Reason", "Warning"):
        for value in answer.headers(name):
            say("header", f"{name}: {value}")
    if answer.body:
        say("body", answer.body.decode(errors="replace").replace("\r", ""))
