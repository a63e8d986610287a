"""The servers, on the example tables."""

import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from lab.kamailio import CONFIGURATIONS, Kamailio
from lab.sipp import Sipp
from lab.system import reserve_port


class Network:
    def __init__(self, stack: ExitStack, usual_ports: bool) -> None:
        self.stack, self.usual_ports = stack, usual_ports
        self.directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="emerg-")))
        self.names: dict[str, str] = {}
        self.servers: dict[str, Kamailio] = {}
        self.tables = Path(shutil.copytree(CONFIGURATIONS / "tables", self.directory / "tables"))
        # King County's backup is to outlive it.
        table = self.tables / "psaps.csv"
        table.write_text(table.read_text().replace("pierce@127.0.0.1:5070", "pierce@127.0.0.1:5072"))
        self.psaps = [self._psap(5070), self._psap(5072)]
        self.ecscf = self._server("E-CSCF", "ecscf", 5062)
        self.pcscf = self._server("P-CSCF", "pcscf", 5060, ECSCF_LIST=self._pool(self.ecscf))
        self.lrf = self._server("LRF", "lrf", 5080)
        asking = self._server("E-CSCF 2", "ecscf", 5066, LRF=self.lrf.uri)
        # A second network: its E-CSCF asks the LRF, and it wants phones to mark their calls.
        self.pcscf2 = self._server("P-CSCF 2", "pcscf", 5064, ECSCF_LIST=self._pool(asking),
                                   POLICY="redirect-unmarked")
        # It has the phones' table only, so it knows no number but 112 and 911.
        site = self.directory / "site"
        site.mkdir()
        shutil.move(self.tables / "phones.csv", site)
        self.gateway = self._server("gateway", "gateway", 5090, PCSCF=self.pcscf2.uri, TABLES=site)

    def _port(self, usual: int) -> int:
        return reserve_port(usual if self.usual_ports else 0)

    def _psap(self, usual_port: int) -> Sipp:
        psap = Sipp("psap", self.directory, port=self._port(usual_port))
        self.stack.callback(psap.close)
        table = self.tables / "psaps.csv"
        table.write_text(table.read_text().replace(f":{usual_port},", f":{psap.port},"))
        return psap

    def _pool(self, ecscf: Kamailio) -> Path:
        path = self.directory / f"ecscf-{ecscf.port}.list"
        path.write_text(f"1 {ecscf.uri}\n")
        return path

    def _server(self, name: str, role: str, usual_port: int, **settings: Any) -> Kamailio:
        server = Kamailio(role, port=self._port(usual_port), **{"TABLES": self.tables, "PLMN": "310-410", **settings})
        self.stack.callback(server.close)
        self.names[server.address] = name
        self.servers[name] = server
        return server.start()
