"""A PCRF on Erlang's Diameter stack, which checks each message against rx.dia. It does only what it is told."""

import functools
import json
import re
import subprocess
import tempfile
import threading
from pathlib import Path
from typing import Any, Callable, Optional

from .diameter import GRANTED, RE_AUTH, avp, location_report
from .kamailio import CONFIGURATIONS
from .system import PATIENCE, reserve_port

HERE = Path(__file__).parent


@functools.cache
def _compiled() -> "tempfile.TemporaryDirectory[str]":
    directory = tempfile.TemporaryDirectory(prefix="emerg-")
    subprocess.run(["diameterc", HERE / "rx.dia"], cwd=directory.name, check=True)
    subprocess.run(["erlc", "-Werror", "rx.erl", HERE / "pcrf.erl"], cwd=directory.name, check=True)
    return directory


class RxMessage:
    def __init__(self, line: dict[str, Any]) -> None:
        self.name: str = line["name"]
        self.id: str = line.get("id", "")
        self.errors: list[str] = line.get("errors", [])
        self.avps: dict[str, Any] = line.get("avps", {})
        self.session: str = self.avps.get("Session-Id", "")

    def __getitem__(self, name: str) -> Any:
        """The value of an AVP that stands once at most."""
        return value_of(self.avps, name)

    def __repr__(self) -> str:
        return f"{self.name} {self.avps} {self.errors}"

    @property
    def components(self) -> list[dict[str, Any]]:
        return list(self.avps.get("Media-Component-Description", []))

    def filters(self, component: int = 0) -> list[str]:
        return [rule for flow in self.components[component].get("Media-Sub-Component", [])
                for rule in flow.get("Flow-Description", [])]


def value_of(avps: dict[str, Any], name: str) -> Any:
    found = avps.get(name)
    return found[0] if isinstance(found, list) else found


class Pcrf:
    """`on_aar` answers each AAR; an STR is answered unless `is_silent`.

    `announces` says how its capabilities name Rx: "vendor" as TS 29.214 wants, or "plain".
    """

    def __init__(self, directory: Path, announces: str = "vendor") -> None:
        self.port, self.announces = reserve_port(), announces
        self.config = directory / f"rx-{self.port}.xml"
        sample = (CONFIGURATIONS / "rx.xml").read_text().replace("pcrf.example.org", "localhost")
        self.config.write_text(re.sub(r'Tc="\d+"', 'Tc="1"', sample).replace("3868", str(self.port)))
        self.on_aar: Callable[[RxMessage], Any] = self.grant
        self.is_silent = False
        self.host = "localhost"  # in its messages
        self.sessions: set[str] = set()
        self.inbox: list[RxMessage] = []
        self.flawed: list[RxMessage] = []
        self._changed, self._writing = threading.Condition(), threading.Lock()
        self.start()

    def start(self) -> None:
        self.popen = subprocess.Popen(
            ["erl", "-noshell", "+S1", "+sbwt", "none", "-pa", _compiled().name, "-run", "pcrf", "main",
             str(self.port), self.announces], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=self.config.parent)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self.take("started")

    def stop(self) -> None:
        self.popen.kill()
        self.popen.wait()
        self._reader.join()
        self.sessions.clear()

    def _read(self) -> None:
        for line in self.popen.stdout or ():
            message = RxMessage(json.loads(line) if line.startswith(b"{") else {"name": "log", "errors": [line]})
            if message.errors:
                self.flawed.append(message)
            if message.name == "AAR":
                self.sessions.add(message.session)
            if message.name == "AAR" and not self.is_silent:
                self.on_aar(message)
            elif message.name == "STR" and not self.is_silent:
                self.sessions.discard(message.session)
                self.reply(message, GRANTED)
            with self._changed:
                self.inbox.append(message)
                self._changed.notify_all()

    def _write(self, verb: str, subject: object, session: str, avps: bytes) -> None:
        whole = avp(263, session) + avp(264, self.host) + avp(296, "example.org") + avps
        with self._writing:
            assert self.popen.stdin
            self.popen.stdin.write(f"{verb} {subject} {whole.hex()}\n".encode())
            self.popen.stdin.flush()

    def reply(self, request: RxMessage, avps: bytes) -> None:
        self._write("reply", request.id, request.session, avp(258, 16777236) * (request.name == "AAR") + avps)

    def send(self, command: int, session: str, avps: bytes) -> None:
        self._write("call", command, session,
                    avp(283, "ims.example.org") + avp(293, session.split(";")[0]) + avp(258, 16777236) + avps)

    def grant(self, aar: RxMessage, avps: bytes = b"", location: str = "") -> None:
        """`location` is reported if it was asked for."""
        self.reply(aar, GRANTED + avps)
        if location and aar["Required-Access-Info"] is not None:
            self.send(RE_AUTH, aar.session, location_report(location))

    def take(self, name: str, session: str = "", wanted: Callable[[RxMessage], Any] = bool) -> RxMessage:
        def first() -> Optional[RxMessage]:
            return next((m for m in self.inbox if m.name == name and session in ("", m.session) and wanted(m)), None)
        with self._changed:
            if not (found := self._changed.wait_for(first, PATIENCE)):
                raise TimeoutError(f"the PCRF got no such {name}, only {self.inbox[-10:]}")
            self.inbox.remove(found)
            return found
