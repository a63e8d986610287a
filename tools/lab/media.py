"""rtpengine, and the media of one end of a call."""

import re
import socket
import struct
from pathlib import Path
from typing import Any

from .message import unique
from .system import PATIENCE, Process, reserve_port, wait_for

STREAMS = {"audio": (8, "PCMA/8000"), "text": (98, "t140/1000")}


class Rtpengine(Process):
    def __init__(self, directory: Path, host: str = "127.0.0.13") -> None:
        self.host, self.port = host, reserve_port()
        self.url = f"udp:127.0.0.1:{self.port}"
        super().__init__(["rtpengine", "--config-file=none", "-f", "-E", "--table=-1", f"--interface={host}",
                          f"--listen-ng=127.0.0.1:{self.port}", "--delete-delay=0", "--num-threads=1"],
                         directory / f"rtpengine-{self.port}.log")
        wait_for(lambda: "Startup complete" in self.log, "rtpengine to start")

    def has_calls(self) -> bool:
        with socket.socket(type=socket.SOCK_DGRAM) as control:
            control.settimeout(PATIENCE)
            control.sendto(f"{unique()} d7:command4:liste".encode(), ("127.0.0.1", self.port))
            return b"5:callsle" not in control.recv(65536)


class Media:
    """A socket for voice, and one for real-time text."""

    def __init__(self, host: str = "127.0.0.1") -> None:
        self.host, self.sequence = host, 0
        self.sockets = {kind: socket.socket(type=socket.SOCK_DGRAM) for kind in STREAMS}
        for opened in self.sockets.values():
            opened.bind((host, 0))
            opened.settimeout(0.1)

    def __enter__(self) -> "Media":
        return self

    def __exit__(self, *_: Any) -> None:
        for opened in self.sockets.values():
            opened.close()

    @property
    def sdp(self) -> bytes:
        return (f"v=0\r\no=- 1 1 IN IP4 {self.host}\r\ns=-\r\nc=IN IP4 {self.host}\r\nt=0 0\r\n" + "".join(
            f"m={kind} {self.sockets[kind].getsockname()[1]} RTP/AVP {number}\r\na=rtpmap:{number} {name}\r\n"
            for kind, (number, name) in STREAMS.items())).encode()

    def reaches(self, other: "Media", body: bytes) -> set[str]:
        """Sends each stream where the body's SDP says. Gives the addresses that the other end got them from."""
        return {self._reach(other, kind, body.decode(errors="replace")) for kind in STREAMS}

    def _reach(self, other: "Media", kind: str, sdp: str) -> str:
        target = re.findall(r"c=IN IP4 (\S+)", sdp)[0], int(re.findall(rf"m={kind} (\d+)", sdp)[0])
        payload = unique().encode()

        def source() -> str:
            self.sequence += 1
            header = struct.pack("!BBHII", 0x80, STREAMS[kind][0], self.sequence, 160 * self.sequence, id(self) % 2**32)
            self.sockets[kind].sendto(header + payload, target)
            try:
                while True:
                    packet, sender = other.sockets[kind].recvfrom(2048)
                    if packet.endswith(payload):
                        return str(sender[0])
            except TimeoutError:
                return ""
        return wait_for(source, f"{kind} to arrive through {target}")
