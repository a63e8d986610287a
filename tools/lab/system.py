"""Ports, waiting, and child processes."""

import ctypes
import os
import random
import signal
import socket
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Sequence, TypeVar

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = float(os.environ.get("EMERG_PATIENCE", 20))
T = TypeVar("T")

_reservations: list[socket.socket] = []


def reserve_port(preferred: int = 0) -> int:
    """A port that is free for UDP and TCP, and that no other lab process will take."""
    for port in [preferred] * bool(preferred) + random.sample(range(12000, 32000), 200):
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0ims-emerg-port-{port}")
            for kind in (socket.SOCK_DGRAM, socket.SOCK_STREAM):
                with socket.socket(socket.AF_INET, kind) as probe:
                    probe.bind(("127.0.0.1", port))
        except OSError:
            claim.close()
            continue
        _reservations.append(claim)
        return port
    raise OSError("no free port on loopback")


def wait_for(condition: Callable[[], T], what: str, timeout: float = PATIENCE) -> T:
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(0.02)
    return result


def bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


class Process:
    """A child in a process group of its own, whose output goes to a file."""

    def __init__(self, command: Sequence[Any], log_file: Path, **options: Any) -> None:
        self.log_file = log_file
        prctl = ctypes.CDLL(None).prctl
        with log_file.open("ab") as log:
            self.popen = subprocess.Popen(
                [str(word) for word in command], stdout=log, stderr=log, start_new_session=True,
                # PR_SET_PDEATHSIG: it must not outlive a parent that is killed.
                preexec_fn=lambda: prctl(1, signal.SIGTERM),
                **{"stdin": subprocess.DEVNULL, "cwd": log_file.parent, **options})

    @property
    def log(self) -> str:
        return self.log_file.read_text(errors="replace")

    def members(self) -> list[int]:
        """The live processes of the group."""
        found = []
        for entry in Path("/proc").glob("[0-9]*"):
            try:
                state, _, group = (entry / "stat").read_text().rpartition(")")[2].split()[:3]
            except OSError:
                continue
            if int(group) == self.popen.pid and state != "Z":
                found.append(int(entry.name))
        return found

    def has_busy_child(self) -> bool:
        """True if one of its children is running, or waiting for a core or a disk."""
        try:
            children = Path(f"/proc/{self.popen.pid}/task/{self.popen.pid}/children").read_text().split()
            return any(Path(f"/proc/{child}/stat").read_text().rpartition(") ")[2][0] in "RD" for child in children)
        except OSError:
            return False

    def stop(self) -> None:
        """As kill -9, of every process in the group."""
        if self.popen.returncode is None or self.members():
            try:
                os.killpg(self.popen.pid, signal.SIGKILL)
            except ProcessLookupError:
                pass
        self.popen.wait()
        wait_for(lambda: not self.members(), "the processes to end")
