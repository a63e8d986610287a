"""The diagrams of docs/call-flows.md, against what tshark captures. With REDRAW=1 they are drawn anew."""

import os
import re
import socket

import pytest

from ims import ALICE, Edge
from lab.bodies import SDP, SDP_TYPE, located, lte
from lab.sip import Leg
from lab.system import ROOT, Process, reserve_port, wait_for
from lab.web import fetch
from rig import SOS
from rx import await_no_sessions, with_pcrf

PAGE = ROOT / "docs/call-flows.md"
FIELDS = ("udp.srcport udp.dstport tcp.srcport tcp.dstport sip.Method sip.r-uri sip.Status-Code sip.CSeq.method "
          "diameter.cmd.code diameter.flags.request http.request.method http.response.code sip.Via.branch").split()
RX = {"265": "AA", "258": "RA", "275": "ST"}
CELL = lte("3104100009000FFFF")


class Capture(Process):
    """`nodes` have a port each. `clients` says who connects over TCP to a node."""

    def __init__(self, lab, nodes, clients=None):
        self.names = {str(node.port): name for name, node in nodes.items()}
        self.clients, self.marks = clients or {}, reserve_port()
        decode = [word for name, protocol in (("PCRF", "diameter"), ("LRF", "http")) if name in nodes
                  for word in ("-d", f"tcp.port=={nodes[name].port},{protocol}")]
        decode += [word for port in self.names for word in ("-d", f"udp.port=={port},sip")]
        super().__init__(["tshark", "-i", "lo", "-l", "-f", " or ".join(f"port {p}" for p in [self.marks, *self.names]),
                          *decode, "-T", "fields", *(f"-e{field}" for field in FIELDS)], lab.file(""))
        lab.callback(self.stop)
        self.catch_up()

    def catch_up(self):
        with socket.socket(type=socket.SOCK_DGRAM) as marker:
            marker.bind(("127.0.0.1", reserve_port()))
            wait_for(lambda: marker.sendto(b"-", ("127.0.0.1", self.marks))
                     and f"{marker.getsockname()[1]}\t{self.marks}\t" in self.log, "the capture", 60)

    def arrows(self):
        """With no 100 Trying, and no retransmission."""
        self.catch_up()
        seen = set()
        for line in self.log.splitlines():
            if len(cells := line.split("\t")) != len(FIELDS) or (cells[-1] and line in seen):
                continue
            seen.add(line)
            method, uri, status, of, commands, requests, http, http_status, _ = cells[4:]
            ends = [self.names.get(port) for port in (cells[:2] if cells[0] else cells[2:4])]
            ends = [end or self.clients.get(ends[0] or ends[1]) for end in ends]
            labels = [(RX[code] + "AR"[is_request in ("1", "True")], is_request in ("1", "True"))
                      for code, is_request in zip(commands.split(","), requests.split(",")) if code in RX]
            if method or (status and status != "100"):
                labels = [(f"{method} {uri}" if method == "INVITE" else method or f"{status} ({of})", bool(method))]
            elif http or http_status:
                labels = [("HTTP POST, HELD" if http else f"HTTP {http_status}", bool(http))]
            for label, is_request in labels if all(ends) and of != "OPTIONS" else []:
                yield f"    {ends[0]}{'->>' if is_request else '-->>'}{ends[1]}: {label}"

    def await_arrow(self, arrow, count):
        wait_for(lambda: list(self.arrows()).count(f"    {arrow}") == count, arrow)

    def compare(self, title):
        """Messages between different pairs of nodes may overtake each other."""
        people = [f"    participant {name} as {name.replace('CSCF', '-CSCF')}" for name in self.names.values()]
        lines = ["sequenceDiagram", *people, *self.arrows()]
        found = re.search(rf"^## {title}\n.*?```mermaid\n(.*?)```", page := PAGE.read_text(), re.S | re.M)
        if os.environ.get("REDRAW"):
            PAGE.write_text(page[:found.start(1)] + "\n".join(lines) + "\n" + page[found.end(1):])
        else:
            assert sorted(found[1].splitlines()) == sorted(lines)


def finish(phone, first, sent, psap, last, before_bye=lambda invite: None):
    arrived = psap.expect("INVITE", sent)
    psap.reply(arrived, 180)
    phone.response(sent, 180)
    ok = psap.reply(arrived, 200, [SDP_TYPE], SDP)
    calling = Leg(phone, first, sent, phone.response(sent, 200), True)
    calling.send("ACK")
    psap.expect("ACK", sent)
    before_bye(arrived)
    calling.exchange("BYE", Leg(psap, last, arrived, ok, False))


QUIET = {"PROBE_INTERVAL": 0, "WORKERS": 1}


@pytest.mark.parametrize("title", ["A registered caller", "A caller with no SIM"])
def test_plain_call(lab, phone, title):
    psap = lab.peer()
    edge = Edge(lab, lab.ecscf(psap, **QUIET), **QUIET)
    core = {"Core": edge.core} if "registered" in title else {}
    capture = Capture(lab, {"Phone": phone, "PCSCF": edge.pcscf, **core, "ECSCF": edge.ecscf, "PSAP": psap})
    if core:
        edge.register(phone, contacts=f"<{phone.contact};sos>;expires=600")
    caller = f"From: <{ALICE if core else 'sip:anonymous@anonymous.invalid'}>;tag=1"
    sent = phone.invite(edge.pcscf, SOS if core else "tel:112", *located(1, 1, headers=[caller]))
    finish(phone, edge.pcscf, sent, psap, edge.ecscf)
    capture.compare(title)


def test_380(lab, phone):
    pcscf = lab.pcscf(POLICY="redirect-all", **QUIET)
    capture = Capture(lab, {"Phone": phone, "PCSCF": pcscf})
    assert phone.response(phone.invite(pcscf, "tel:112")).status == 380
    capture.compare("380: redial over CS")


def test_fail_over(lab, phone):
    silent, busy, psap = lab.peer(), lab.peer(), lab.peer()
    ecscf = lab.ecscf(silent, busy, psap, **QUIET)
    capture = Capture(lab, {"PCSCF": phone, "ECSCF": ecscf, "PSAP": silent, "Backup": busy, "Default": psap})
    sent = phone.invite(ecscf, SOS, *located(1, 1))
    busy.reply(busy.expect("INVITE"), 486)
    finish(phone, ecscf, sent, psap, ecscf)
    capture.compare("Fail-over")


def test_lrf(lab, phone):
    psap = lab.peer()
    lrf = lab.ecscf(role="lrf", **QUIET, tables={"psaps": f"id,uri,default,keys\np0,{psap.uri},sos,+1555010-+1555019"})
    ecscf = lab.ecscf(psap, LRF=lrf.uri, **QUIET)
    # From the second call on, the two know each other.
    finish(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), psap, ecscf)
    wait_for(lambda: not any(each.rpc("tm.stats")["current"] for each in (lrf, ecscf)), "the first call to be over")
    capture = Capture(lab, {"PCSCF": phone, "ECSCF": ecscf, "LRF": lrf, "PSAP": psap}, {"LRF": "PSAP"})
    finish(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), psap, ecscf,
           lambda invite: fetch(invite.uris("Geolocation")[-1]))
    capture.await_arrow("LRF-->>ECSCF: 200 (PUBLISH)", 2)
    capture.compare("An LRF")


def test_rx(lab, phone):
    edge, pcrf = with_pcrf(lab, **QUIET)
    capture = Capture(lab, {"Phone": phone, "PCSCF": edge.pcscf, "PCRF": pcrf, "ECSCF": edge.ecscf}, {"PCRF": "PCSCF"})
    finish(phone, edge.pcscf, phone.invite(edge.pcscf, SOS, [CELL, SDP_TYPE], SDP), edge.ecscf, edge.pcscf,
           lambda _: capture.await_arrow("PCRF-->>PCSCF: AAA", 2))
    await_no_sessions(edge, pcrf)
    capture.compare("Rx")
