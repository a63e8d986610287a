"""The releases that tests/released holds, and how today's answers are compared with theirs."""

import json
import re
import shutil

import pytest

from lab.kamailio import CONFIGURATIONS
from lab.system import PATIENCE, ROOT

FOLDER = ROOT / "tests/released"
# The first release. Only its dialogs' tokens have no date.
RELEASED = FOLDER / "d464b03"
# With these a slow machine gives the same results as a fast one, and no address in a table is probed.
PATIENT = {"PROBE_INTERVAL": 0,
           **dict.fromkeys(["HOP_TIMEOUT", "PROGRESS_TIMEOUT", "LOOKUP_TIMEOUT"], int(PATIENCE * 1000))}

with_either_routes = pytest.mark.parametrize("routes", ["its own routes", "today's routes"])


def releases():
    return sorted(path.parent for path in FOLDER.glob("*/interface.json"))


def each_release(having="interface.json"):
    """Runs a test for the folder of each release that has that file."""
    return pytest.mark.parametrize("release", [release for release in releases() if (release / having).exists()],
                                   ids=lambda release: release.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def cfgs_of(lab, release, routes):
    """An upgrade replaces routes/, but may leave a cfg that its operator has edited."""
    if routes == "its own routes":
        return release / "cfg"
    mixed = shutil.copytree(release / "cfg", lab.directory / "cfg", ignore=shutil.ignore_patterns("routes"))
    shutil.copytree(CONFIGURATIONS / "routes", mixed / "routes")
    return mixed


def extended(lab, cfg, lines):
    return lab.file(f'#!KAMAILIO\ninclude_file "{cfg}"\n{lines}\n', ".cfg")


def with_names(value, **parties):
    """Puts each party's name in the place of its address, which differs from run to run."""
    text = json.dumps(value)
    for name, party in parties.items():
        text = re.sub(rf"{re.escape(party.address)}\b", name, text)
    return json.loads(text)


def with_types(value, *members):
    """Puts its type in the place of each such member's value, at any depth."""
    if isinstance(value, list):
        return [with_types(item, *members) for item in value]
    if not isinstance(value, dict):
        return value
    return {name: f"<{type(item).__name__}>" if name in members else with_types(item, *members)
            for name, item in value.items()}


def without_additions(today, old):
    """Leaves out the members, and the entries of a list of texts, that the release did not have."""
    if isinstance(today, dict) and isinstance(old, dict):
        return {name: without_additions(today[name], old[name]) for name in old if name in today}
    if not isinstance(today, list) or not isinstance(old, list):
        return today
    if all(isinstance(item, str) for item in today):
        return [item for item in today if item in old]
    return [*map(without_additions, today, old), *today[len(old):]]


def assert_keeps(today, old):
    kept = without_additions(today, old)
    assert kept == old, "\n".join(differences(kept, old))


def differences(today, old, path=""):
    if isinstance(today, dict) and isinstance(old, dict):
        return [line for name in old for line in differences(today.get(name), old[name], f"{path}/{name}")]
    if isinstance(today, list) and isinstance(old, list) and all(isinstance(item, str) for item in old):
        if lost := [item for item in old if item not in today]:
            return [f"{path} has lost {lost}"]
    return [f"{path} was {old!r}, and is {today!r}"] if today != old else []
