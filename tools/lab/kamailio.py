"""Runs the Kamailio on PATH with one of our configurations."""

import functools
import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Iterator, Optional, Sequence

from .sanitizers import await_reports
from .sip import Peer
from .system import PATIENCE, ROOT, Process, bracketed, reserve_port, wait_for

CONFIGURATIONS = Path(os.environ.get("EMERG_CFG_DIR", ROOT / "kamailio-cfg"))
MODULE_DIR = Path(os.environ.get("EMERG_MODULE_DIR", ROOT / "build"))
SOURCE = Path(os.environ.get("EMERG_KAMAILIO_SRC", ROOT / "build/kamailio"))
# A server under load always has work.
LONGEST_WORK = 0.5


class Raw(str):
    """A setting that is not quoted."""


class RpcError(Exception):
    pass


@functools.cache
def stock_modules() -> Path:
    """Where the kamailio on PATH has its own modules. A binary that was copied there has them where Debian's would."""
    if os.environ.get("EMERG_KAMAILIO_MODULES"):
        return Path(os.environ["EMERG_KAMAILIO_MODULES"])
    internals = subprocess.run(["kamailio", "-I"], capture_output=True, text=True).stdout
    places = [*map(Path, re.findall(r"paths to modules: *([^:\n]+)", internals)),
              *Path("/usr/lib").glob("*/kamailio/modules")]
    return next(place for place in places if (place / "tm.so").exists())


def _read_block(lines: Iterator[str]) -> Any:
    """kamcmd prints structures and arrays alike, in braces."""
    named, listed = {}, []
    for line in lines:
        if line in ("}", "]"):
            break
        member = re.fullmatch(r"([\w.-]+): ?(.*)", line) if not line.startswith("sip:") else None
        text = member[2] if member else line
        value: Any = _read_block(lines) if text in ("{", "[") else text
        if re.fullmatch(r"0|-?[1-9]\d{0,9}", text):
            value = int(text)
        if member:
            named[member[1]] = value
        else:
            listed.append(value)
    return named or listed


def _read_answer(text: str) -> list[Any]:
    lines = (line.strip() for line in text.splitlines() if line.strip())
    return [_read_block(lines) if line == "{" else line for line in lines]


class Kamailio:
    """Keyword arguments are settings: TABLES=path becomes -A EMERG_TABLES="path"."""

    def __init__(self, cfg: Any, host: str = "127.0.0.1", port: int = 0, memory: int = 64,
                 options: Sequence[str] = (), ready_on: str = "tcp", **settings: Any) -> None:
        self.host, self.port = host, port or reserve_port()
        self.address = f"{bracketed(host)}:{self.port}"
        self.uri = f"sip:{self.address}"
        # Short, because the path of a Unix socket is.
        self.run_dir = Path(tempfile.mkdtemp(prefix="emerg-"))
        self.command = ["kamailio", "-DD", "-E", "-x", "tlsf", "-m", memory, "-Y", self.run_dir,
                        "-f", cfg if isinstance(cfg, Path) else CONFIGURATIONS / f"{cfg}.cfg",
                        "-L", f"{MODULE_DIR}:{stock_modules()}", *options]
        for name, value in {"LISTEN": Raw(self.address), "WORKERS": 2, **settings}.items():
            text = value if isinstance(value, (int, Raw)) else f'"{value}"'
            self.command += ["-A", f"EMERG_{name}={text}"]
        self.ready_on = ready_on
        self.process: Optional[Process] = None

    def start(self, timeout: float = PATIENCE) -> "Kamailio":
        """Kamailio forks its main TCP process last, so an answer over TCP shows that all are there."""
        self.process = process = Process(self.command, self.run_dir / "log")
        with Peer(self.host, self.ready_on) as probe:
            def answers() -> bool:
                if process.popen.poll() is not None:
                    raise RuntimeError(f"Kamailio did not start:\n{self.log}")
                return probe.ping(self, timeout=0.05)
            wait_for(answers, "Kamailio to answer OPTIONS", timeout)
        return self

    def kill(self) -> None:
        if self.process:
            await_reports()
            self.process.stop()
            self.process = None

    def close(self) -> None:
        self.kill()
        shutil.rmtree(self.run_dir, ignore_errors=True)

    @property
    def log(self) -> str:
        """A line wakes the log's process as it is made, so all are in the file once no process has work."""
        limit = time.monotonic() + LONGEST_WORK
        while self.process and self.process.has_busy_child() and time.monotonic() < limit:
            time.sleep(0.001)
        return (self.run_dir / "log").read_text(errors="replace")

    @property
    def control(self) -> str:
        return f"unix:{self.run_dir}/kamailio_ctl"

    def kamcmd(self, *words: Any) -> str:
        done = subprocess.run(["kamcmd", "-s", self.control, *map(str, words)], timeout=300,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        text = done.stdout.decode(errors="replace")
        if done.returncode or text.lower().startswith("error"):
            raise RpcError(text)
        return text

    def pid_of(self, description: str) -> int:
        lines = self.kamcmd("core.ps").splitlines()
        return int(lines[lines.index(description) - 1])

    def rpc_list(self, command: str, *words: Any) -> Any:
        return _read_answer(self.kamcmd(command if "." in command else f"ims_emerg.{command}", *words))

    def rpc(self, command: str, *words: Any) -> Any:
        return self.rpc_list(command, *words)[0]
