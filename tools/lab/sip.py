"""A SIP peer that does only what it is told: a phone, a PSAP, a core."""

import contextlib
import selectors
import socket
import ssl
import threading
import time
from typing import Any, Callable, Optional, Sequence

from .message import Message, unique
from .system import PATIENCE, bracketed, reserve_port, wait_for

REASONS = {100: "Trying", 180: "Ringing", 200: "OK"}


class Peer:
    """Listens on one port for UDP and TCP, and sends by `transport`.

    `claims` is the address that it writes in Via and Contact, as a phone behind NAT does.
    With `one_port` its TCP connections come from the port that it listens on.
    """

    def __init__(self, host: str = "127.0.0.1", transport: str = "udp", claims: str = "",
                 port: int = 0, one_port: bool = False) -> None:
        self.host, self.port, self.transport = host, port or reserve_port(), transport
        self.address = f"{bracketed(host)}:{self.port}"
        self.uri = f"sip:{self.address}" + (";transport=tcp" if transport == "tcp" else "")
        self.claims = claims or self.address
        self.contact = f"sip:peer@{self.claims}" + (";transport=tcp" if transport == "tcp" else "")
        self.tag = unique()
        self.tls: Optional[ssl.SSLContext] = None  # if set, for the connections that come in
        self.inbox: list[Message] = []
        self.other: list[bytes] = []  # what came that is not SIP
        # If set and true for a message, that has been dealt with.
        self.automatic: Optional[Callable[[Message], Any]] = None
        self._seen: set[bytes] = set()
        self._changed = threading.Condition()
        self._family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self._connections: dict[Any, socket.socket] = {}
        self._selector = selectors.EpollSelector()
        self._udp = socket.socket(self._family, socket.SOCK_DGRAM)
        self._udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self._udp.bind((host, self.port))
        self._listener = socket.create_server((host, self.port), family=self._family, reuse_port=one_port)
        self._one_port = one_port
        self._stop, stopped = socket.socketpair()
        for opened in (self._udp, self._listener, stopped):
            self._selector.register(opened, selectors.EVENT_READ)
        self._thread = threading.Thread(target=self._read, args=(stopped,), daemon=True)
        self._thread.start()

    def __enter__(self) -> "Peer":
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()

    def close(self) -> None:
        if self._thread.is_alive():
            self._stop.close()
            self._thread.join()
            for key in list(self._selector.get_map().values()):
                key.fileobj.close()
            self._selector.close()

    def _read(self, stopped: socket.socket) -> None:
        while True:
            for key, _ in self._selector.select():
                if key.fileobj is stopped:
                    return
                if key.fileobj is self._udp:
                    data, source = self._udp.recvfrom(65536)
                    self._deliver(data, source[:2])
                elif key.fileobj is self._listener:
                    self._accept()
                else:
                    self._read_stream(key.fileobj, key.data)

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            connection = self._listener.accept()[0]
            self._watch(self.tls.wrap_socket(connection, server_side=True) if self.tls else connection)

    def _watch(self, connection: socket.socket) -> socket.socket:
        self._selector.register(connection, selectors.EVENT_READ, bytearray())
        return connection

    def _read_stream(self, connection: socket.socket, pending: bytearray) -> None:
        try:
            data = connection.recv(65536)
        except OSError:
            data = b""
        if not data:
            self._selector.unregister(connection)
            connection.close()
        pending += data
        while pending.startswith(b"\r\n"):
            self._deliver(b"\r\n", connection)
            del pending[:2]
        while (end := pending.find(b"\r\n\r\n")) >= 0:
            end += 4 + int(Message.parse(bytes(pending[:end]))["Content-Length"] or 0)
            if end > len(pending):
                return
            self._deliver(bytes(pending[:end]), connection)
            del pending[:end]

    def _deliver(self, data: bytes, channel: Any) -> None:
        message = Message.parse(data)
        message.channel, message.received_at = channel, time.monotonic()
        is_sip = "SIP/2.0" in message.first_line
        if is_sip and self.automatic and self.automatic(message):
            return
        with self._changed:
            if not is_sip:
                self.other.append(data)
            elif data not in self._seen:
                self._seen.add(data)
                self.inbox.append(message)
            self._changed.notify_all()

    def _connect(self, address: tuple[str, int]) -> socket.socket:
        with contextlib.ExitStack() as on_failure:
            connection = on_failure.enter_context(socket.socket(self._family))
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, self._one_port)
            connection.bind((self.host, self.port * self._one_port))
            connection.connect(address)
            on_failure.pop_all()
        return connection

    def channel_to(self, server: Any) -> Any:
        if isinstance(server, socket.socket):
            return server
        address = (server.host, server.port)
        if self.transport == "udp":
            return address
        if address not in self._connections or self._connections[address].fileno() < 0:
            self._connections[address] = self._watch(self._connect(address))
        return self._connections[address]

    def send(self, data: Any, channel: Any) -> None:
        if isinstance(channel, socket.socket):
            channel.sendall(bytes(data))
        else:
            self._udp.sendto(bytes(data), channel)

    def take(self, wanted: Callable[[Message], Any], what: str,
             timeout: float = PATIENCE) -> Message:
        with self._changed:
            found = self._changed.wait_for(lambda: next(filter(wanted, self.inbox), None), timeout)
            if not found:
                held = [message.first_line for message in self.inbox]
                raise TimeoutError(f"{self.address} got no {what}, only {held}")
            self.inbox.remove(found)
            return found

    def expect(self, method: str, of: Optional[Message] = None) -> Message:
        """The next request of a method, in the same call as `of` if that is given."""
        return self.take(lambda m: not m.status and m.method == method
                         and (not of or m.call_id == of.call_id), method)

    def response(self, request: Message, status: int = 0, timeout: float = PATIENCE) -> Message:
        """The response with that status, or the final one. A refused INVITE gets its ACK."""
        found = self.take(
            lambda m: (m.call_id, m.cseq, m.method) == (request.call_id, request.cseq,
                                                        request.method)
            and (m.status == status if status else m.status >= 200),
            f"{status or 'final response'} to {request.method}", timeout)
        if found.status >= 300 and request.method == "INVITE":
            self.acknowledge_refusal(request, found)
        return found

    def requests(self, of: Optional[Message] = None) -> list[str]:
        """The methods of the requests that have come and were not taken."""
        return [m.method for m in self.inbox if not m.status and m.method != "OPTIONS"
                and (not of or m.call_id == of.call_id)]

    def request(self, server: Any, method: str, uri: str, headers: Sequence[str] = (),
                body: bytes = b"", via: str = ";rport") -> Message:
        """Sends a request. `headers` replace the usual ones of the same name."""
        given = Message("", list(headers))
        usual = [f"From: <sip:caller@ims.example.org>;tag={unique()}", f"To: <{uri}>",
                 f"Call-ID: {unique()}", f"CSeq: 1 {method}", f"Contact: <{self.contact}>",
                 "Max-Forwards: 70",
                 f"Via: SIP/2.0/{self.transport.upper()} {self.claims};branch=z9hG4bK{unique()}{via}"]
        kept = [line for line in usual if not given.copy_of(line.partition(":")[0])]
        request = Message(f"{method} {uri} SIP/2.0", kept + given.lines, body)
        request.channel = self.channel_to(server)
        self.send(request, request.channel)
        return request

    def invite(self, server: Any, uri: str = "urn:service:sos", headers: Sequence[str] = (),
               body: bytes = b"") -> Message:
        return self.request(server, "INVITE", uri, headers, body)

    def _follow_up(self, method: str, invite: Message, to_from: Message) -> Message:
        lines = invite.copy_of("Via", "From", "Call-ID", "Route", "Max-Forwards")
        request = Message(f"{method} {invite.uri} SIP/2.0",
                          lines + to_from.copy_of("To") + [f"CSeq: {invite.cseq} {method}"])
        self.send(request, invite.channel)
        return request

    def acknowledge_refusal(self, invite: Message, refusal: Message) -> None:
        self._follow_up("ACK", invite, refusal)

    def cancel(self, invite: Message) -> Message:
        return self._follow_up("CANCEL", invite, invite)

    def reply(self, request: Message, status: int, headers: Sequence[str] = (),
              body: bytes = b"") -> Message:
        to = request.headers("To")[0]
        lines = request.copy_of("Via", "From", "Call-ID", "CSeq")
        lines.append(f"To: {to}" if ";tag=" in to or status == 100 else f"To: {to};tag={self.tag}")
        if 100 < status < 300 and request.method != "REGISTER":
            lines += request.copy_of("Record-Route")
            if not Message("", list(headers))["Contact"]:
                lines.append(f"Contact: <{self.contact}>")
        response = Message(f"SIP/2.0 {status} {REASONS.get(status, 'Status')}", lines + list(headers), body)
        self.send(response, request.channel)
        return response

    def close_connections(self) -> None:
        """Returns once the other side has closed each too."""
        connections = [key.fileobj for key in list(self._selector.get_map().values())
                       if isinstance(key.fileobj, socket.socket) and key.data is not None]
        for connection in connections:
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_WR)
        wait_for(lambda: all(connection.fileno() < 0 for connection in connections), "the connections to close")

    def refuse_tcp(self) -> "Peer":
        """Closes its listener, and the connections that it has."""
        self.close_connections()
        self._selector.unregister(self._listener)
        self._listener.close()
        return self

    def answer_probes(self) -> "Peer":
        self.automatic = self.answer_if_probe
        return self

    def answer_if_probe(self, message: Message) -> bool:
        if message.status or message.method != "OPTIONS":
            return False
        with contextlib.suppress(OSError):
            self.reply(message, 200)
        return True

    def ping(self, server: Any, timeout: float = PATIENCE) -> bool:
        try:
            return self.response(self.request(server, "OPTIONS", server.uri), 0, timeout).status == 200
        except (TimeoutError, ConnectionError):
            return False


class Leg:
    """One end of a dialog. `server` is its neighbour."""

    def __init__(self, peer: Peer, server: Any, invite: Message, answer: Message,
                 is_caller: bool) -> None:
        self.peer, self.server, self.invite, self.answer = peer, server, invite, answer
        names = (invite["From"], answer["To"])
        self.local, self.remote = names if is_caller else names[::-1]
        self.target = (answer if is_caller else invite).uris("Contact")[0]
        self.routes = (answer.values("Record-Route")[::-1] if is_caller
                       else invite.values("Record-Route"))
        self.cseq = invite.cseq if is_caller else 100

    def send(self, method: str, headers: Sequence[str] = (), body: bytes = b"") -> Message:
        self.cseq += method != "ACK"
        lines = [f"From: {self.local}", f"To: {self.remote}", f"Call-ID: {self.invite.call_id}",
                 f"CSeq: {self.cseq} {method}", *[f"Route: {route}" for route in self.routes]]
        given = [line.partition(":")[0] for line in headers]
        return self.peer.request(self.server, method, self.target,
                                 Message("", lines).without(*given) + list(headers), body)

    def exchange(self, method: str, other: "Leg", headers: Sequence[str] = (),
                 body: bytes = b"") -> Message:
        """Has the other end answer a request with 200. Gives the request as it arrived."""
        sent = self.send(method, headers, body)
        arrived = other.peer.expect(method, self.invite)
        other.peer.reply(arrived, 200)
        if (status := self.peer.response(sent).status) != 200:
            raise AssertionError(f"{method} got {status}")
        if method == "INVITE":
            self.send("ACK")
            other.peer.expect("ACK", self.invite)
        return arrived


def connect(caller: Peer, first: Any, sent: Message, callee: Peer, last: Any = None,
            headers: Sequence[str] = (), arrived: Optional[Message] = None) -> tuple[Leg, Leg]:
    """Has the callee answer an INVITE that went in at `first` and comes out of `last`."""
    arrived = arrived or callee.expect("INVITE", sent)
    answer = callee.reply(arrived, 200, headers)
    calling = Leg(caller, first, sent, caller.response(sent, 200), True)
    calling.send("ACK")
    callee.take(lambda m: m.method == "ACK" and m.call_id == sent.call_id
                and callee.tag in m.headers("To")[0] and m["Via"] != arrived["Via"], "ACK")
    return calling, Leg(callee, last or first, arrived, answer, False)
