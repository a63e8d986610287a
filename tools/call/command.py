"""The command line."""

import argparse
import re
import signal
import socket
import sys
from typing import NamedTuple

from lab.sip import Peer
from lab.system import bracketed

from . import stand_in
from .caller import Call
from .location import content_for, location_in
from .report import say, tell_outcome

TEST_URN = "urn:service:test.sos"
CONSENT = "--real-emergency-call"


class Server(NamedTuple):
    host: str
    port: int
    address: str


def seconds(text: str) -> float:
    if not 0 < float(text) <= 86400:
        raise argparse.ArgumentTypeError("must be above 0, and a day at most")
    return float(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ims-emerg-call", allow_abbrev=False,
        description=f"Calls {TEST_URN} through a server, and prints the hops, the time to ringing and the answer. "
                    "It exits with 0 if the call was answered, or got the status in --expect.")
    parser.add_argument("server", metavar="HOST[:PORT]", help="a P-CSCF or an E-CSCF")
    parser.add_argument("location", nargs="*", metavar="KEY=VALUE",
                        help="lat, lon and radius; cell=MCC-MNC-TAC-ECI, nr_cell or pani; country, a1, a3, pc, rd, hno "
                             "and the other parts of an address")
    parser.add_argument(CONSENT, dest="real", metavar="URI",
                        help="dial this, such as tel:112 or urn:service:sos. It may reach a real call taker")
    parser.add_argument("--service", metavar="NAME", help=f"test a sub-service: police is {TEST_URN}.police")
    parser.add_argument("--tcp", action="store_true", help="in place of UDP")
    parser.add_argument("--hold", type=seconds, default=0, metavar="SECONDS", help="keep the call up so long")
    parser.add_argument("--timeout", type=seconds, default=30, metavar="SECONDS",
                        help="cancel if there is no answer by then (30)")
    parser.add_argument("--expect", type=int, default=200, metavar="STATUS", help="the answer that counts as success")
    parser.add_argument("--answer", action="store_true", help="place no call, but be a PSAP at HOST:PORT")
    return parser


def resolve(text: str) -> Server:
    if not (found := re.fullmatch(r"(?:sip:)?(?:\[([\w:.]+)\]|([\w.-]+))(?::(\d{1,5}))?", text)) or not (
            0 < (port := int(found[3] or 5060)) < 65536):
        raise ValueError(f"{text!r} is not a host and a port, such as 192.0.2.1:5060")
    host = min(socket.getaddrinfo(found[1] or found[2], port, type=socket.SOCK_DGRAM))[4][0]
    return Server(str(host), port, f"{bracketed(str(host))}:{port}")


def own_address(server: Server) -> str:
    with socket.socket(socket.AF_INET6 if ":" in server.host else socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect((server.host, server.port))
        return str(probe.getsockname()[0])


def uri_of(options: argparse.Namespace) -> str:
    if options.real and (options.service or not re.fullmatch(r"(sips?|tel|urn):[!#-;=?-~]+", options.real)):
        raise ValueError(f"{CONSENT} takes a whole URI, such as tel:112, and no --service")
    if options.service and not re.fullmatch(r"[a-zA-Z0-9.-]+", options.service):
        raise ValueError("--service takes a name such as police")
    return str(options.real or TEST_URN + re.sub(r"^\.(sos\b|$)", "", f".{options.service or ''}"))


def follow(call: Call, options: argparse.Namespace) -> bool:
    try:
        call.wait(options.timeout)
        tell_outcome(call, {})
        if call.leg and not call.hold(options.hold):
            say("ended", "by the other side")
    except KeyboardInterrupt:
        if not call.answer:
            tell_outcome(call, {})
    is_as_expected = bool(call.answer and call.answer.status == options.expect)
    if call.answer and call.answer.status < 300 and not call.answer["Contact"]:
        say("ended", "not possible: the answer has no Contact")
        return False
    goodbye = call.end()
    if call.leg:
        say("ended", f"BYE got {goodbye.first_line.partition(' ')[2] if goodbye else 'no answer'}")
    elif call.answer and call.answer.status == 404 and not options.real:
        say("hint", "an E-CSCF or the test PSAP is down, none is listed for test.sos, or policy is to send a 380")
    return is_as_expected and (not call.leg or bool(goodbye and goodbye.status == 200))


def run(options: argparse.Namespace) -> bool:
    uri, (headers, body), server = uri_of(options), content_for(options.location), resolve(options.server)
    if options.answer:
        stand_in.serve(Peer(server.host, port=server.port))
    with Peer(own_address(server), "tcp" if options.tcp else "udp") as phone:
        body = body.replace(b"IP4 127.0.0.1", f"IP{6 if ':' in phone.host else 4} {phone.host}".encode())
        say("dialled", uri)
        say("location", location_in("\n".join([*headers, body.decode()])))
        caller = f'From: "Anonymous" <sip:anonymous@anonymous.invalid>;tag={phone.tag}'
        return follow(Call(phone, server, uri, ([caller, *headers], body)), options)


def main() -> int:
    parser = make_parser()
    options = parser.parse_intermixed_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return 0 if run(options) else 1
    except ValueError as error:
        parser.error(str(error))
    except OSError as error:
        print(f"ims-emerg-call: {options.server}: {error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 0 if options.answer else 1
