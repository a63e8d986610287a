"""Runs SIPp with a scenario from tests/sipp."""

import re
from pathlib import Path
from typing import Any

from .message import Message
from .system import ROOT, Process, reserve_port, wait_for


class Sipp(Process):
    def __init__(self, scenario: str, directory: Path, *options: Any, port: int = 0,
                 trace: bool = True) -> None:
        self.host, self.port = "127.0.0.1", port or reserve_port()
        self.address = f"{self.host}:{self.port}"
        self.uri = f"sip:{self.address}"
        self.trace = directory / f"sipp-{self.port}.messages"
        tracing = ["-trace_msg", "-message_file", self.trace] if trace else []
        super().__init__(
            ["sipp", "-sf", ROOT / "tests/sipp" / f"{scenario}.xml", "-i", self.host,
             "-p", self.port, "-ci", self.host, "-cp", reserve_port(), "-mi", self.host,
             "-nostdin", *tracing, *options], directory / f"sipp-{self.port}.log")
        wait_for(self._is_listening, "SIPp to listen")

    def _is_listening(self) -> bool:
        if self.popen.poll():
            raise RuntimeError(f"SIPp failed:\n{self.log}")
        return (self.popen.poll() == 0
                or f" 0100007F:{self.port:04X} " in Path("/proc/net/udp").read_text())

    def received(self) -> list[Message]:
        text = self.trace.read_bytes() if self.trace.exists() else b""
        return [Message.parse(text[found.end():found.end() + int(found[1])])
                for found in re.finditer(rb"message received \[(\d+)\] bytes ?:\n\n", text)]

    def close(self) -> None:
        self.stop()
