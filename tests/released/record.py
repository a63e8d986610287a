"""Writes interface.json and state/ from a built checkout of the release. See README.md."""

import json
import re
import sqlite3
import sys
import tempfile
import time
from pathlib import Path

from lab.bodies import located
from lab.sip import connect
from lab.system import wait_for
from released import CALLS, QUESTIONS, RELEASED, ROLES, Network
from rig import SOS, Lab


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
    databases = {role: lab.file("", ".db") for role in ROLES}
    stores = {role: sqlite3.connect(path) for role, path in databases.items()}
    for store in stores.values():
        store.executescript((RELEASED / "cfg/sqlite.sql").read_text())
    net = Network(lab, RELEASED / "cfg", state / "ims_emerg.key", databases)
    net.ecscf.rpc("psap_state", "spare", "down")
    path = net.register(net.phone)
    calls = {}
    for name in CALLS:
        caller, first, last, callee = net.parties(name)
        sent = (net.call_back(net.phone, path) if name == "incoming"
                else caller.invite(first, "tel:+12065550199") if name == "ordinary"
                else caller.invite(first, SOS, *located(1, 2)))
        calls[name] = [bytes(message).decode() for leg in connect(caller, first, sent, callee, last)
                       for message in (leg.invite, leg.answer)]
    rows = {"lrf": 9, "ecscf": 4, "pcscf": 9, "gateway": 2}
    for role, store in stores.items():
        wait_for(lambda: store.execute("SELECT count(*) FROM ims_emerg").fetchone()[0] >= rows[role], role)
        (state / f"{role}.sql").write_text("\n".join(store.iterdump()) + "\n")
    return {"time": int(time.time()), "path": path, "calls": calls}


with tempfile.TemporaryDirectory() as scratch, Lab(Path(scratch), show_logs=False) as lab:
    (RELEASED / "state").mkdir(exist_ok=True)
    for name, content in (("interface.json", record_interface(lab, Path(sys.argv[1], "modules/ims_emerg"))),
                          ("state/messages.json", record_state(lab, RELEASED / "state"))):
        (RELEASED / name).write_text(json.dumps(content, indent=1) + "\n")
