"""LoST and HELD as real servers speak them."""

import contextlib
import socket
import threading

import pytest

from lab.bodies import circle, civic, located, lte, pidf, with_document
from lab.sip import connect
from lab.system import Process, reserve_port, wait_for
from lab.web import WebServer, make_certificate
from rig import SOS, attempts_of, audit_of
from test_lookups import BAD, HERE, by_reference, mapping, reach

CELLS = "mcc,mnc,area,cell,psap,lat,lon\n310,410,1,1,p0,,\n310,410,1,2,,50,50"
CELL, FAR_CELL = lte("31041000010000001"), lte("31041000010000002")
DEFAULT = "<warnings><defaultMappingReturned/></warnings>"
TOWN = civic(country="AT", A3="Wien")


@pytest.fixture(scope="module")
def net(shared_lab):
    lab = shared_lab
    lab.web, lab.here, lab.default, lab.mapped = lab.enter_context(WebServer(None)), lab.peer(), lab.peer(), lab.peer()
    lab.e = lab.ecscf(lab.here, lab.default, LOST_URL=lab.web.url, LOCATION_HOSTS="127.0.0.1",
                      LOOKUP_TIMEOUT=10000, tables=dict(cells=CELLS))
    return lab


def serve(net, answer):
    net.web.behaviour, net.web.seen = lambda e: e.answer(answer(e.body.decode())), []


def error(name):
    return f'<errors xmlns="urn:ietf:params:xml:ns:lost1"><{name} message="x"/></errors>'.encode()


@pytest.mark.parametrize("country", ["US", "ZZ"])
def test_lost_is_not_asked_if_only_the_country_is_known(net, phone, country):
    serve(net, lambda _: mapping(net.mapped.uri))
    assert reach(phone, net.e, net.here, *with_document(pidf(civic(country=country)), [CELL]))["source"] == "cell"
    assert not net.web.seen


def test_default_lost_mapping_ranks_between_a_hit_in_the_tables_and_their_default(net, phone):
    serve(net, lambda _: mapping(net.mapped.uri, after=DEFAULT))
    assert reach(phone, net.e, net.here, *located(50, 50, headers=[CELL]))["source"] == "cell"
    assert reach(phone, net.e, net.mapped, *located(50, 50))["source"] == "lost"


@pytest.mark.parametrize("refusal", ["locationInvalid", "locationProfileUnrecognized", "notFound", None])
@pytest.mark.parametrize("content, known", [
    (with_document(pidf(circle(50, 50, 20000) + TOWN)), "geodetic-2d"),
    (with_document(pidf(TOWN), [FAR_CELL]), "geodetic"),
    (with_document(pidf(circle(50, 50) + TOWN)), 'profile="civic"')], ids=["wide", "cell", "precise"])
def test_location_form_that_lost_refuses_is_followed_by_the_other(net, phone, refusal, content, known):
    serve(net, lambda asked: mapping(net.mapped.uri) if known in asked
          else error(refusal) if refusal else mapping("sip:127.0.0.1:9", after=DEFAULT))
    assert len(reach(phone, net.e, net.mapped, *content)["attempts"]) == 1 and len(net.web.seen) == 2


def test_service_that_lost_does_not_know_is_followed_by_its_parent(net, phone):
    serve(net, lambda asked: mapping(net.mapped.uri) if f">{SOS}<" in asked else error("serviceNotImplemented"))
    reach(phone, net.e, net.mapped, *located(50, 50), uri=f"{SOS}.fire.forest")
    assert len(net.web.seen) == 3
    assert phone.response(phone.invite(net.e, "urn:service:test.sos.fire", *located(50, 50))).status == 404


def test_lost_cache_can_be_flushed(net, phone):
    serve(net, lambda _: mapping(net.mapped.uri, "2999-01-01T00:00:00Z"))
    for asked in (1, 2):
        for _ in range(2):
            reach(phone, net.e, net.mapped, *located(1, 1))
        assert len(net.web.seen) == asked
        net.e.kamcmd("ims_emerg.lost_flush")


@pytest.mark.parametrize("shape", [
    circle(0, 0), circle("0.000000", "-0.0", 5000),
    "<gml:Polygon><gml:posList>0 0 0 0 0 0 0 0</gml:posList></gml:Polygon>",
    "<gs:ArcBand><gml:pos>0 0</gml:pos><gs:innerRadius>900</gs:innerRadius><gs:outerRadius>990</gs:outerRadius>"
    "<gs:openingAngle>90</gs:openingAngle></gs:ArcBand>",
    '<r:relative-location xmlns:r="urn:ietf:params:xml:ns:pidf:geopriv10:relative"><r:offset>'
    f"{circle(1, 1)}</r:offset></r:relative-location>"], ids=range(5))
def test_zeros_and_offsets_are_no_fix(net, lab, phone, shape):
    serve(net, lambda _: error("notFound"))
    assert reach(phone, net.e, net.here, *with_document(pidf(shape), [CELL]))["source"] == "cell"
    web = lab.enter_context(WebServer(lambda e: e.answer(HERE)))
    reach(phone, net.e, net.here, *with_document(pidf(shape), by_reference(web.url)))
    assert web.seen


@pytest.mark.parametrize("fault", ["never", "500", "junk", "hang-up"])
def test_second_server_is_asked_if_the_first_fails(net, lab, phone, fault):
    bad = lab.enter_context(WebServer(BAD[fault]))
    good = lab.enter_context(WebServer(lambda e: e.answer(mapping(net.mapped.uri) if e.path == "/lost" else HERE)))
    for settings, psap, content in [
            (dict(LOST_URL=f"{bad.url} {good.url}/lost"), net.mapped, located(1, 1)),
            (dict(LOCATION_HOSTS="127.0.0.1"), net.here, ([f"Geolocation: <{bad.url}>, <{good.url}>"],))]:
        bad.seen.clear()
        reach(phone, lab.ecscf(net.here, net.default, LOOKUP_TIMEOUT=2000, **settings), psap, *content)
        assert bad.seen


def test_first_server_still_counts_while_the_second_is_asked(net, lab, phone):
    slow = lab.enter_context(WebServer(lambda e: e.stall() or e.answer(mapping(net.mapped.uri))))
    second = lab.enter_context(WebServer(lambda e: slow.released.set() or e.stall()))
    reach(phone, lab.ecscf(net.default, LOST_URL=f"{slow.url} {second.url}", LOOKUP_TIMEOUT=2000), net.mapped,
          *located(1, 1))


@pytest.mark.parametrize("answer", [None, 100, 500, 404])
def test_second_lrf_is_asked_if_the_first_fails_and_hears_of_the_end(net, lab, phone, answer):
    first, second = lab.peer(), lab.peer()
    ecscf = lab.ecscf(net.default, LRF=f"{first.uri} {second.uri}", LOOKUP_TIMEOUT=2000)
    sent = phone.invite(ecscf)
    asked = first.expect("INVITE")
    if answer:
        first.reply(asked, answer)
    second.reply(second.expect("INVITE"), 300, [f"Contact: <{net.mapped.uri}>", "Allow-Events: emergency-call"])
    calling, called = connect(phone, ecscf, sent, net.mapped)
    calling.exchange("BYE", called)
    second.take(lambda m: "terminated" in (m["Emergency-Call"] or ""), "PUBLISH")
    assert audit_of(ecscf, sent)["row"] == second.uri and attempts_of(ecscf, sent) == [(net.mapped.uri, "200")]
    assert "PUBLISH" not in first.requests()


def test_client_certificate_is_shown(net, lab, phone):
    theirs, ours = make_certificate(lab.directory / "server.pem"), make_certificate(lab.directory / "client.pem")
    web = lab.enter_context(WebServer(lambda e: e.answer(mapping(net.mapped.uri) if e.path == "/lost" else HERE),
                                      theirs, clients=ours))
    settings = dict(LOST_URL=f"{web.url}/lost", LOCATION_HOSTS=web.address, CA_FILE=theirs)
    reach(phone, lab.ecscf(net.here, net.default, **settings), net.default, by_reference(web.url))
    alone = lab.file(ours.read_text().partition("-----BEGIN PRIVATE")[0])
    reach(phone, lab.ecscf(net.here, net.default, CLIENT_CERT=alone, CLIENT_KEY=ours.with_suffix(".key"), **settings),
          net.mapped, by_reference(web.url))


class Firewall:
    """Passes TCP connections on. Those that it has forgotten stay open, and carry nothing."""

    def __init__(self, lab, port):
        self.listener, self.port = lab.enter_context(socket.create_server(("127.0.0.1", 0))), port
        self.lab, self.known = lab, set()
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                pair = self.listener.accept()[0], socket.create_connection(("127.0.0.1", self.port))
                self.known.update(map(self.lab.enter_context, pair))
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=self.carry, args=ends, daemon=True).start()

    def carry(self, source, target):
        with contextlib.suppress(OSError):
            while (data := source.recv(65536)) and source in self.known:
                target.sendall(data)


@pytest.mark.parametrize("protocol", ["http2", ""])
def test_forgotten_connection_costs_no_lookup(net, lab, phone, protocol):
    certificate, port = make_certificate(lab.directory / "ca.pem"), reserve_port()
    paths = "".join(f"{kind}_temp_path {lab.directory};" for kind in "client_body proxy fastcgi uwsgi scgi".split())
    nginx = Process(["nginx", "-e", "stderr", "-c", lab.file(f"""daemon off; master_process off;
        pid {lab.directory}/pid;
        events {{}} http {{ {paths} access_log {lab.directory}/access.log; server {{
        listen 127.0.0.1:{port} ssl {protocol}; ssl_certificate {certificate}; ssl_certificate_key {certificate};
        return 200 '{mapping(net.mapped.uri).decode()}'; }} }}""")], lab.directory / "nginx.log")
    lab.callback(nginx.stop)
    wait_for((lab.directory / "pid").exists, "nginx to start")
    firewall = Firewall(lab, port)
    ecscf = lab.ecscf(net.default, LOST_URL=f"https://127.0.0.1:{firewall.listener.getsockname()[1]}/",
                      CA_FILE=certificate, PROBE_INTERVAL=0, LOOKUP_TIMEOUT=3000)
    for _ in range(2):
        firewall.known.clear()
        for _ in range(3):
            reach(phone, ecscf, net.mapped, *located(1, 1))
        assert len(firewall.known) == 2
    assert ("HTTP/2" in (lab.directory / "access.log").read_text()) == bool(protocol)
