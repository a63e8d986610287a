"""The real Kamailios, on the shipped cfgs, and the PSAPs of their tables."""

import contextlib
import json
import signal
import sqlite3
import time
from pathlib import Path
from typing import Any

from lab.kamailio import CONFIGURATIONS, Kamailio, Raw

from .network import Front, Network
from .psap import Psap

LEASE_GUARD = 2
# Each PSAP's backup. The two chains serve the two areas.
BACKUPS = {"psap-a1": "psap-a2", "psap-a2": "psap-a3", "psap-a3": "", "psap-b1": "psap-b2", "psap-b2": "", "psap-d": ""}
DEFAULT_PSAP = "psap-d"


class Node:
    def __init__(self, network: Network, directory: Path, name: str, **settings: Any) -> None:
        self.name, self.front = name, Front(network, name)
        self.audit_file = directory / f"{name}.audit"
        # When it went down, when it was up again, and whether it was killed.
        self.outages: list[tuple[float, float, bool]] = []
        self.database = directory / f"{name}.db"
        with contextlib.closing(sqlite3.connect(self.database)) as connection:
            connection.executescript((CONFIGURATIONS / "sqlite.sql").read_text())
        host, port = self.front.behind
        if name == "lrf":
            settings["LOCATION_URL"] = self.location_url
        self.server = Kamailio(
            name.rstrip("12"), port=port, memory=512, DB_URL=f"sqlite:///{self.database}",
            AUDIT_FILE=self.audit_file,
            LISTEN=Raw("udp:%s:%d advertise %s:%d" % (host, port, *self.front.address)),
            LISTEN_ALSO=Raw(f"tcp:{host}:{port}"), TRUSTED="127.0.0.1", **settings)

    @property
    def location_url(self) -> str:
        return "http://%s:%d/location/" % self.front.behind

    def restart(self, kills: bool, pause: float) -> None:
        went_down = time.monotonic()
        self.outages.append((went_down, float("inf"), kills))
        if self.server.process and not kills:
            self.server.process.popen.send_signal(signal.SIGTERM)
            self.server.process.popen.wait()
        self.server.kill()
        time.sleep(pause)
        self.server.start()
        self.outages[-1] = (went_down, time.monotonic(), kills)

    def was_down(self, since: float, until: float, only_killed: bool = False) -> bool:
        return any(down <= until and up >= since and (killed or not only_killed) for down, up, killed in self.outages)

    def audit_lines(self) -> list[dict[str, Any]]:
        text = self.audit_file.read_text() if self.audit_file.exists() else ""
        return [json.loads(line) for line in text.splitlines()]


def write_tables(directory: Path, psaps: dict[str, Psap]) -> None:
    rows = [f"{name},{psaps[name].uri},{backup},{'sos' * (name == DEFAULT_PSAP)},+1555{index}00000-+1555{index}09999"
            for index, (name, backup) in enumerate(BACKUPS.items())]
    areas = [{"type": "Feature", "properties": {"psap": name}, "geometry": {"type": "Polygon", "coordinates": [
        [[west, 0], [west + 2, 0], [west + 2, 2], [west, 2], [west, 0]]]}}
        for name, west in (("psap-a1", 0), ("psap-b1", 2))]
    directory.mkdir()
    (directory / "psaps.csv").write_text("\n".join(["id,uri,backup,default,keys", *rows]))
    (directory / "areas.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": areas}))


class Nodes:
    def __init__(self, stack: contextlib.ExitStack, network: Network, directory: Path, log_level: int) -> None:
        self.psaps = {name: Psap(network, name, f"127.2.0.{index}")
                      for index, name in enumerate([*BACKUPS, "psap-x"], 1)}
        for psap in self.psaps.values():
            psap.overflow = self.psaps["psap-x"].uri
        write_tables(directory / "tables", self.psaps)
        common = {"TABLES": directory / "tables", "LOG_LEVEL": log_level}
        self.lrf = Node(network, directory, "lrf", LEASE_GUARD=LEASE_GUARD, **common)
        self.ecscfs = [Node(network, directory, name, LRF=self.lrf.front.uri, **common)
                       for name in ("ecscf1", "ecscf2")]
        (directory / "ecscf.list").write_text("".join(f"1 {node.front.uri}\n" for node in self.ecscfs))
        # Round robin, so that each is the first for some calls.
        self.pcscf = Node(network, directory, "pcscf", ECSCF_LIST=directory / "ecscf.list", ECSCF_ALGORITHM="4",
                          **common)
        self.by_name = {node.name: node for node in (self.lrf, *self.ecscfs, self.pcscf)}
        for node in self.by_name.values():
            stack.callback(node.server.close)
            node.server.start()
