"""A real HTTP or HTTPS server on loopback, and a client for the LRF."""

import http.client
import ssl
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Callable, Optional
from urllib.parse import urlsplit

HELD_REQUEST = b'<locationRequest xmlns="urn:ietf:params:xml:ns:geopriv:held"/>'


class Exchange(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.seen.append((self.command, self.path, self.body, self.client_address))
        try:
            self.server.behaviour(self)
        except OSError:
            self.close_connection = True

    do_POST = do_GET

    def answer(self, body: bytes = b"", status: int = 200, **headers: str) -> None:
        self.send_response(status)
        for name, value in {"Content-Length": str(len(body)), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def stall(self) -> None:
        """Until the server's `released` is set."""
        self.server.released.wait()

    def log_message(self, *_: Any) -> None:
        pass


class WebServer(ThreadingHTTPServer):
    request_queue_size = 1024

    def __init__(self, behaviour: Callable[[Exchange], None], certificate: Optional[Path] = None,
                 host: str = "127.0.0.1", port: int = 0, clients: Optional[Path] = None) -> None:
        super().__init__((host, port), Exchange)
        self.behaviour, self.released = behaviour, threading.Event()
        self.seen: list[tuple[str, str, bytes, Any]] = []
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            if clients:
                context.verify_mode = ssl.CERT_REQUIRED
                context.load_verify_locations(clients)
            self.socket = context.wrap_socket(self.socket, server_side=True, do_handshake_on_connect=False)
        self.address = f"{host}:{self.server_port}"
        self.url = f"{'https' if certificate else 'http'}://{self.address}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def handle_error(self, *_: Any) -> None:
        """A client that refuses our certificate or hangs up is what some tests are about."""

    def __exit__(self, *_: Any) -> None:
        self.released.set()
        self.shutdown()
        self.server_close()


def make_certificate(path: Path) -> Path:
    """A self-signed one for 127.0.0.1, with its key in the same file."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-days", "2", "-subj", f"/CN={path.stem}", "-addext", "subjectAltName=IP:127.0.0.1",
                    "-keyout", path.with_suffix(".key"), "-out", path], check=True, capture_output=True)
    path.write_bytes(path.read_bytes() + path.with_suffix(".key").read_bytes())
    return path


def fetch(url: str, body: Optional[bytes] = HELD_REQUEST, source: str = "127.0.0.1") -> tuple[int, bytes]:
    """POSTs the body, or with None GETs."""
    parts = urlsplit(url)
    connection = http.client.HTTPConnection(parts.netloc, timeout=20, source_address=(source, 0))
    try:
        connection.request("GET" if body is None else "POST", parts.path + f"?{parts.query}" * bool(parts.query), body,
                           {} if body is None else {"Content-Type": "application/held+xml"})
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()
