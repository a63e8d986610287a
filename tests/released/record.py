"""record.py CHECKOUT [PART...] writes the folder of a release from its built checkout. See README.md."""

import gzip
import json
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

from database import dialog_database
from lab.kamailio import MODULE_DIR
from lab.system import PATIENCE, wait_for
from released import FOLDER, recorded
from rig import Lab
from test_released_commands import observe_commands
from test_released_events import observe_events
from test_released_interface import observe_interface
from test_released_metrics import observe_metrics
from test_released_records import cdr_in_log, observe_records
from test_released_rpc import observe_rpc
from test_released_state import CALLS, KEY, ROLES, Network, legs, passes, place_calls
from test_released_tables import observe_tables
from test_released_variables import observe_variables


@contextmanager
def new_lab():
    with tempfile.TemporaryDirectory() as scratch, Lab(Path(scratch), show_logs=False) as lab:
        yield lab


def git(checkout, *words):
    return subprocess.run(["git", "-C", checkout, *words], check=True, stdout=subprocess.PIPE, text=True).stdout


def write_json(path, content):
    path.write_text(json.dumps(content, indent=1) + "\n")


def dump(database):
    with closing(sqlite3.connect(database.path, timeout=PATIENCE)) as connection:
        return [f"{statement}\n" for statement in connection.iterdump()]


def reaches_psap(call):
    return CALLS[call.partition(",")[0]][-1] == "psap"


def record_running_network(lab, cfgs, state):
    """Saves what is stored while the calls are up. Gives their messages, and the call record of one."""
    dialogs = dialog_database(lab)
    net, path, calls, stores = place_calls(lab, cfgs, cfgs / "sqlite.sql", CDR=1, DIALOG_DB_URL=dialogs.url)
    count = sum(map(reaches_psap, calls))
    wait_for(lambda: len(dialogs.query("SELECT 1 FROM dialog WHERE state = 4")) == count == len(
        dialogs.query("SELECT 1 FROM dialog_vars WHERE dialog_key = 'emerg_status' AND dialog_value = '200'")),
        "the dialogs to be stored")
    for role in ROLES:
        (state / f"{role}.sql").write_text("".join(dump(stores[role])))
    # Only the rows, as the tables are Kamailio's.
    (state / "dialogs.sql").write_text("".join(row for row in dump(dialogs) if row.startswith('INSERT INTO "dialog')))
    for name in (KEY, f"{KEY}.since"):
        shutil.copyfile(lab.directory / name, state / name)
    (state / f"{KEY}.leases.gz").write_bytes(gzip.compress((lab.directory / f"{KEY}.leases").read_bytes(), mtime=0))

    net.recorded = {"time": int(time.time()), "path": path, "calls": calls}
    calling, called = legs(net, "through a BGCF")
    called.exchange("BYE", calling)
    return {**net.recorded, "cdr": cdr_in_log(net.ecscf, calling.invite.call_id)}


def record_state(cfgs, state):
    state.mkdir()
    with new_lab() as lab:
        messages = record_running_network(lab, cfgs, state)
    for kept in ("identity", "location"):
        with new_lab() as lab:
            shutil.copy(state / KEY, lab.directory)
            net = Network(lab, cfgs, {"ecscf": {"PRIVACY_KEEPS": kept}})
            net.register(net.phone)
            # With the three numbers taken, no reference number hides the identity.
            for _ in range(3):
                net.place("emergency")
            messages["calls"][f"withheld, but for its {kept}"] = net.place("withheld")
    with new_lab() as lab:
        shutil.copy(state / KEY, lab.directory)
        net = Network(lab, cfgs, {})
        net.recorded = messages
        messages["passes"] = {call: passes(net, call) for call in filter(reaches_psap, messages["calls"])}
    write_json(state / "messages.json", messages)


def main(checkout, wanted):
    if MODULE_DIR.resolve() != checkout / "build" or git(checkout, "status", "--porcelain"):
        sys.exit("CHECKOUT must have no changes, and EMERG_MODULE_DIR must name its build/")
    release = FOLDER / git(checkout, "rev-parse", "HEAD")[:7]
    cfgs = release / "cfg"
    folders = {"cfg": lambda: shutil.copytree(checkout / "kamailio-cfg", cfgs),
               "site": lambda: shutil.copytree(checkout / "packaging/site", release / "site"),
               "state": lambda: record_state(cfgs, release / "state")}
    files = {"interface": lambda lab: observe_interface(lab, checkout),
             "variables": lambda lab: observe_variables(lab, cfgs, recorded(release, "interface")["variables"]),
             "rpc": lambda lab: observe_rpc(lab, cfgs),
             "records": lambda lab: observe_records(lab, cfgs),
             "metrics": lambda lab: observe_metrics(lab, cfgs),
             "events": lambda lab: observe_events(lab, cfgs),
             "tables": lambda lab: observe_tables(lab, cfgs),
             "commands": observe_commands}
    for part in wanted or [*folders, *files]:
        path = release / (part if part in folders else f"{part}.json")
        if path.exists():
            print(f"{path.name} is there already, and stays")
        elif part in folders:
            folders[part]()
        else:
            with new_lab() as lab:
                write_json(path, files[part](lab))


main(Path(sys.argv[1]).resolve(), sys.argv[2:])
