"""A script that runs a release's commands can give the same options, and gets the same exit statuses."""

import json
import re
import shlex
import subprocess

from lab.kamailio import MODULE_DIR
from lab.system import PATIENCE, Process, reserve_port, wait_for
from released import assert_keeps, each_release, recorded
from rig import area

COMMANDS = ["check", "call", "import areas", "import cells"]
# They run in this order, in one directory.
LINES = [
    "check good", "check --live good --svg map.svg --html map.html good", "check broken", "check doubtful",
    "check --strict doubtful", "check --strict good", "check --svg none/map.svg good", "check", "check --none good",
    "import areas zones.geojson",
    "import areas zones.geojson --into new --psap psap --name title --code origin --layer zones --crs EPSG:4326 "
    "--service police --uri sip:{{id}}@{psap} --default p0",
    "import areas zones.geojson --into good --psap none",
    "import cells masts.csv --into good --column cell=Mast --set mcc=310 mnc=410",
    "import cells masts.csv --into good", "import",
    "call {psap} lat=1 lon=1 radius=30 country=US a3=Town cell=310-410-1-2 --hold 0.01 --timeout 20",
    "call {psap} nr_cell=310-410-1-2 --tcp --service police",
    "call {busy} pani=IEEE-802.11 --real-emergency-call tel:112", "call {busy} --expect 486",
    "call {silent} --timeout 0.01", "call {silent} lat=1"]


def command_line(line):
    name, *words = shlex.split(line)
    return [MODULE_DIR / f"ims-emerg-{name}", *words]


def options_of(command):
    text = subprocess.run(command_line(f"{command} --help"), capture_output=True, text=True, check=True).stdout
    return sorted(set(re.findall(r"(?<=[ \[])--[a-z][a-z-]*[a-z](?=[ \]\n])", text)))


def write_files(directory, psap):
    psaps, zone = f"id,uri,default\np0,sip:{psap},sos\n", area("p0", 0, 0, 1, 1, title="West", origin="0815")
    for name, text in {"good/psaps.csv": psaps, "broken/psaps.csv": "id\np0\n", "doubtful/psaps.csv": psaps,
                       "doubtful/cells.csv": "mcc,mnc,psap\n310,410,p0\n310,410,p0\n",
                       "masts.csv": "tac,Mast,psap\n1,2,p0\n",
                       "zones.geojson": json.dumps({"type": "FeatureCollection", "features": [zone]})}.items():
        (directory / name).parent.mkdir(exist_ok=True)
        (directory / name).write_text(text)
    (directory / "new").mkdir()


def observe_commands(lab, lines=LINES):
    psap, busy, silent = f"127.0.0.1:{reserve_port()}", lab.peer(), lab.peer()
    stand_in = Process(command_line(f"call --answer {psap}"), lab.file(""))
    lab.callback(stand_in.stop)
    busy.automatic = lambda message: message.method == "INVITE" and busy.reply(message, 486)
    write_files(directory := lab.tables(), psap)
    wait_for(lambda: psap in stand_in.log, "the stand-in PSAP")

    def status_of(line):
        words = command_line(line.format(psap=psap, busy=busy.address, silent=silent.address))
        return subprocess.run(words, cwd=directory, capture_output=True, timeout=3 * PATIENCE).returncode
    return {"options": {command: options_of(command) for command in COMMANDS},
            "statuses": {line: status_of(line) for line in lines},
            "files": sorted(str(path.relative_to(directory)) for path in directory.rglob("*") if path.is_file())}


@each_release("commands.json")
def test_each_command_has_its_options_and_exit_statuses(lab, release):
    old = recorded(release, "commands")
    assert_keeps(observe_commands(lab, old["statuses"]), old)
