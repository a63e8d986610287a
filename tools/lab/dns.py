"""dnsmasq as the name server of a network that tools/isolated.sh has made."""

import os
import signal
from pathlib import Path
from typing import Mapping

from .system import Process, wait_for


def require_isolation() -> None:
    if os.environ.get("EMERG_OUTER_NETWORK") in (None, os.readlink("/proc/self/ns/net")):
        raise RuntimeError("This needs a network of its own: run it through tools/isolated.sh")


class NameServer(Process):
    """It knows the zone "test" and nothing else. `services` maps an SRV name to its "host,port,priority" records."""

    def __init__(self, directory: Path, hosts: Mapping[str, str],
                 services: Mapping[str, list[str]] = {}) -> None:
        require_isolation()
        self.hosts_file = directory / "hosts"
        self._write(hosts)
        super().__init__(
            ["dnsmasq", "--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts", "--local=/#/",
             "--bind-interfaces", "--listen-address=127.0.0.53", "--local-ttl=1", f"--addn-hosts={self.hosts_file}",
             *(f"--srv-host={name},{record}" for name, records in services.items() for record in records)],
            directory / f"dnsmasq-{id(self)}.log")
        self._await_reads(1)

    def _write(self, hosts: Mapping[str, str]) -> None:
        self.hosts_file.write_text("".join(f"{address} {name}\n" for name, address in hosts.items()))

    def _await_reads(self, count: int) -> None:
        wait_for(lambda: self.log.count(f"read {self.hosts_file}") >= count, f"dnsmasq to read its hosts: {self.log}")

    def change(self, hosts: Mapping[str, str]) -> None:
        reads = self.log.count(f"read {self.hosts_file}")
        self._write(hosts)
        self.popen.send_signal(signal.SIGHUP)
        self._await_reads(reads + 1)

    def fall_silent(self) -> None:
        self.popen.send_signal(signal.SIGSTOP)

    def come_back(self) -> None:
        self.popen.send_signal(signal.SIGCONT)
