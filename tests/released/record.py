"""Writes interface.json and state/ from a built checkout of the release. See README.md."""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

from released import QUESTIONS, RELEASED, place_calls
from rig import Lab


def record_interface(lab, module):
    exports = (module / "ims_emerg_mod.c").read_text()
    defaults = dict(re.findall(r"\.(\w+) = (.*),\n", (module / "kam/params.c").read_text()))
    server = lab.kamailio(RELEASED / "cfg/ecscf.cfg")
    tables = server.rpc("tables")
    return {
        "functions": {kemi: f"{name}/{count} {routes}" for name, kemi, count, routes
                      in re.findall(r"\tX\((\w+), (\w+), (\d), \w+, (.*)\)", exports)},
        "parameters": {name: json.loads(defaults.get(name, "0"))
                       for name in re.findall(r"\t(?:TEXT|NUMBER)\((\w+)\)", exports)},
        "variables": re.findall(r'\{"(\w+)",\s+get_', (module / "kam/variables.c").read_text()),
        "commands": re.findall(r'\tRPC\("(\w+)"', exports),
        "counters": list(server.rpc("stats")),
        "tables": {name: tables[name] for name in tables if name not in ("memory_kb", "load_ms", "age", "directory")},
        "explain": {question: server.rpc("explain", *question.split()) for question in QUESTIONS}}


def record_state(lab, state):
    path, calls, databases = place_calls(lab, RELEASED / "cfg", state / "ims_emerg.key")
    for role, database in databases.items():
        (state / f"{role}.sql").write_text("\n".join(database.iterdump()) + "\n")
    return {"time": int(time.time()), "path": path, "calls": calls}


with tempfile.TemporaryDirectory() as scratch, Lab(Path(scratch), show_logs=False) as lab:
    (RELEASED / "state").mkdir(exist_ok=True)
    for name, content in (("interface.json", record_interface(lab, Path(sys.argv[1], "modules/ims_emerg"))),
                          ("state/messages.json", record_state(lab, RELEASED / "state"))):
        (RELEASED / name).write_text(json.dumps(content, indent=1) + "\n")
