"""Location by reference and LoST, against real web servers."""

import os
import signal

import pytest
from lxml import etree

from lab.bodies import circle, civic, located, lte, pidf, with_document
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from lab.system import wait_for
from lab.web import WebServer, make_certificate
from rig import SOS, area, audit_of, write_tables

HERE = pidf(circle(1, 1))
HELD = b'<locationResponse xmlns="urn:ietf:params:xml:ns:geopriv:held">%s</locationResponse>'
BOUNDARY = ('<serviceBoundary profile="geodetic-2d"><Polygon xmlns="http://www.opengis.net/gml"><exterior><LinearRing>'
            "<posList>0 0 0 2 2 2 2 0 0 0</posList></LinearRing></exterior></Polygon></serviceBoundary>")


def mapping(uri, expires="NO-CACHE", after=""):
    return (f'<findServiceResponse xmlns="urn:ietf:params:xml:ns:lost1"><mapping expires="{expires}">{BOUNDARY}'
            f"<uri>xmpp:a@b</uri><uri> {uri} </uri></mapping>{after}</findServiceResponse>").encode()


def huge(exchange):
    exchange.answer(**{"Content-Length": str(100 << 20)})
    for _ in range(100):
        exchange.wfile.write(b" " * (1 << 20))


def trickle(exchange):
    exchange.answer(**{"Content-Length": "1000"})
    while not exchange.server.released.wait(0.05):
        exchange.wfile.write(b" ")


BAD = {"never": lambda e: e.stall(), "slowly": trickle, "junk": lambda e: e.answer(b"\xff\0<html"), "100MB": huge,
       "loop": lambda e: e.answer(status=307, Location=e.path), "500": lambda e: e.answer(status=500),
       "hang-up": lambda e: e.connection.shutdown(2)}


@pytest.fixture(scope="module")
def net(shared_lab):
    lab = shared_lab
    lab.certificate = make_certificate(lab.directory / "ca.pem")
    lab.web = {"http": lab.enter_context(WebServer(None)), "https": lab.enter_context(WebServer(None, lab.certificate))}
    lab.here, lab.default = lab.peer(), lab.peer()
    hosts = ",".join(web.address for web in lab.web.values())
    lab.e = lab.ecscf(lab.here, lab.default, LOCATION_HOSTS=hosts, CA_FILE=lab.certificate)
    lab.lost = {scheme: lab.ecscf(lab.here, lab.default, LOST_URL=f"{web.url}/lost", CA_FILE=lab.certificate,
                                  tables=dict(cells="mcc,mnc,area,cell,lat,lon\n310,410,1,1,1.5,1.25"))
                for scheme, web in lab.web.items()}
    return lab


def serve(net, behaviour, scheme="http"):
    web = net.web[scheme]
    web.behaviour, web.seen = behaviour, []
    return web


def reach(phone, ecscf, psap, headers, body=b"", uri=SOS):
    sent = phone.invite(ecscf, uri, headers, body)
    calling, called = connect(phone, ecscf, sent, psap)
    calling.exchange("BYE", called)
    return audit_of(ecscf, sent)


def by_reference(url):
    return [f"Geolocation: <sip:lis@x>, <{url}>"]


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("behaviour", [
    lambda e: e.answer(HELD % HERE.partition(b"?>")[2]),
    lambda e: e.answer(HERE) if e.command == "GET" else e.answer(status=405),
    lambda e: e.answer(HERE) if e.path == "/b" else e.answer(status=302, Location="/b"),
    lambda e: e.answer(HERE if e.path == "/b" else HELD % (
        b"<locationUriSet><locationURI>\n %s/b\n</locationURI></locationUriSet>" % e.server.url.encode())),
], ids=["held", "get", "redirect", "padded-uri"])
def test_location_by_reference_is_fetched(net, phone, scheme, behaviour):
    web = serve(net, behaviour, scheme)
    assert reach(phone, net.e, net.here, by_reference(f"{web.url}/a"))["source"] == "geo"


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("fault", [*BAD, "held-error"])
def test_bad_location_server_means_the_default_psap(net, phone, scheme, fault):
    web = serve(net, BAD.get(fault, lambda e: e.answer(b'<error code="locationUnknown"/>')), scheme)
    line = reach(phone, net.e, net.default, by_reference(f"{web.url}/a"))
    assert [lookup["result"] for lookup in line["lookups"]] == ["failed"] and 0 < len(web.seen) <= 5


def test_location_in_the_body_is_not_fetched_and_connections_are_reused(net, phone):
    web = serve(net, lambda e: e.answer(HERE))
    reach(phone, net.e, net.here, *located(1, 1, headers=by_reference(web.url)))
    assert not web.seen
    for _ in range(3):
        reach(phone, net.e, net.here, by_reference(web.url))
    assert len(web.seen) == 3 and len({client for *_, client in web.seen}) == 1


def test_only_allowed_hosts_are_fetched_from(net, lab, phone):
    other = lab.enter_context(WebServer(lambda e: e.answer(HERE)))
    allowed = serve(net, lambda e: e.answer(status=302, Location=other.url))
    for url in (other.url, f"http://{allowed.address}@{other.address}/", f"http://{other.address}#@{allowed.address}",
                f"http://{other.address}\\@{allowed.address}/", f"http://localhost:{allowed.server_port}/",
                f"ftp://{allowed.address}/"):
        reach(phone, net.e, net.default, by_reference(url))
    assert not allowed.seen
    reach(phone, net.e, net.default, by_reference(allowed.url))
    assert allowed.seen and not other.seen


def test_location_servers_certificate_is_verified(net, lab, phone):
    web = serve(net, lambda e: e.answer(HERE), "https")
    ecscf = lab.ecscf(net.here, net.default, LOCATION_HOSTS="127.0.0.1")
    reach(phone, ecscf, net.default, by_reference(web.url))
    assert not web.seen and "certificate" in ecscf.log


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("after", ["", "<warnings><serviceSubstitution/></warnings>"])
def test_lost_is_asked_first_and_the_tables_are_the_fallback(net, lab, phone, scheme, after):
    mapped = lab.peer()
    mapped.automatic = lambda m: m.method == "INVITE" and mapped.reply(m, 486)
    serve(net, lambda e: e.answer(mapping(mapped.uri, after=after)), scheme)
    line = reach(phone, net.lost[scheme], net.here, *located(1, 1))
    assert (line["source"], [attempt["psap"] for attempt in line["attempts"]]) == ("lost", [mapped.uri, "p0"])


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("fault", [*BAD, "errors", "redirect-loop"])
def test_bad_lost_server_means_the_tables(net, phone, scheme, fault):
    answer = b"<errors><notFound/></errors>" if fault == "errors" else b'<redirect target="127.0.0.1"/>'
    serve(net, BAD.get(fault, lambda e: e.answer(answer)), scheme)
    assert reach(phone, net.lost[scheme], net.here, *located(1, 1))["source"] == "geo"


def test_lost_redirect_names_a_host(net, lab, phone):
    mapped = lab.peer()
    first = serve(net, lambda e: e.answer(b'<redirect target="127.0.0.2"/>'))
    second = lab.enter_context(WebServer(lambda e: e.answer(mapping(mapped.uri)), None, "127.0.0.2", first.server_port))
    reach(phone, net.lost["http"], mapped, *located(1, 1))
    assert second.seen[0][1] == "/lost"


@pytest.mark.parametrize("expires, service, asked", [("2999-01-01T00:00:00Z", "fire", 2), ("NO-CACHE", "gas", 3),
                                                     ("2001-01-01T00:00:00Z", "marine", 3)])
def test_lost_mapping_is_cached_within_its_boundary(net, lab, phone, expires, service, asked):
    mapped = lab.peer()
    web = serve(net, lambda e: e.answer(mapping(mapped.uri, expires)))
    for lat in (1, 1.5, 3):
        reach(phone, net.lost["http"], mapped, *located(lat, 1), uri=f"{SOS}.{service}")
    assert len(web.seen) == asked


def test_lost_and_held_requests_are_flat_and_valid(net, phone, shared):
    web = serve(net, lambda e: e.answer(status=500))
    for content in (with_document((shared / "corpus/pidf/aosp-ellipsoid-civic.xml").read_bytes()),
                    with_document(pidf(civic(country="at", A3="A &amp; B")))):
        reach(phone, net.lost["http"], net.default, *content)
    reach(phone, net.lost["http"], net.here, [lte("31041000010000001")])
    reach(phone, net.e, net.default, by_reference(web.url))
    *questions, held, _ = [body for _, _, body, _ in web.seen]
    for question, part in zip(questions, (b">37.4 -122.1<", b">A &amp; B<", b">1.5 1.25<"), strict=True):
        etree.RelaxNG(file=str(shared / "schemas/lost1.rng")).assertValid(etree.fromstring(question))
        assert part in question
    etree.XMLSchema(file=str(shared / "schemas/held.xsd")).assertValid(etree.fromstring(held))


@pytest.fixture
def stalled(lab, phone):
    """An E-CSCF with room for one lookup, and a call that waits in it until the server is released."""
    web = lab.enter_context(WebServer(lambda e: e.stall() or e.answer(HERE)))
    here, default = lab.peer(), lab.peer()
    ecscf = lab.ecscf(here, default, LOCATION_HOSTS=web.address, LOOKUP_TIMEOUT=60000, MAX_LOOKUPS=1, WORKERS=1)
    sent = phone.invite(ecscf, SOS, by_reference(web.url))
    wait_for(lambda: web.seen, "the lookup")
    return web, ecscf, here, default, sent


def test_stalled_lookup_holds_no_worker_and_a_full_queue_routes_at_once(stalled, phone):
    web, ecscf, here, default, sent = stalled
    reach(phone, ecscf, here, *located(1, 1))
    reach(phone, ecscf, default, by_reference(web.url))
    assert ecscf.rpc("stats")["lookups_refused"] == 1
    web.released.set()
    connect(phone, ecscf, sent, here)


def test_cancel_during_a_lookup_and_its_late_answer_end_cleanly(stalled, phone):
    web, ecscf, here, default, sent = stalled
    phone.cancel(sent)
    assert phone.response(sent).status == 487
    web.released.set()
    here.automatic = default.automatic = lambda m: m.call_id != sent.call_id and (
        m.method != "INVITE" or here.reply(m, 603))

    def fetches_again():
        probe = phone.invite(ecscf, SOS, by_reference(web.url))
        return phone.response(probe) and audit_of(ecscf, probe)["source"] == "geo"
    wait_for(fetches_again, "the queue to be free")
    assert not here.requests() + default.requests() and ecscf.rpc_list("calls") == [{"total": 0}]


def test_reload_during_a_lookup_routes_by_the_new_tables(stalled, phone):
    web, ecscf, _, default, sent = stalled
    write_tables(ecscf.tables, areas=[area("p1", 0, 0, 2, 2)])
    ecscf.rpc("reload")
    web.released.set()
    connect(phone, ecscf, sent, default)
    assert audit_of(ecscf, sent)["source"] == "geo"


def test_one_deadline_covers_all_lookups(lab, phone):
    web, default = lab.enter_context(WebServer(lambda e: e.stall())), lab.peer()
    ecscf = lab.ecscf(default, LRF=lab.peer().uri, LOCATION_HOSTS=web.address, LOST_URL=web.url)
    line = reach(phone, ecscf, default, *with_document(pidf(civic(country="AT")), by_reference(web.url)))
    assert [(lookup["asked"], lookup["result"]) for lookup in line["lookups"]] == [("lrf", "timeout")]


def test_call_goes_on_if_the_http_process_is_stuck(net, lab, phone):
    web = serve(net, lambda e: e.answer(HERE))
    ecscf = lab.ecscf(net.here, net.default, LOCATION_HOSTS=web.address)
    listing = ecscf.kamcmd("core.ps").splitlines()
    pid = int(listing[listing.index("ims_emerg HTTP") - 1])
    os.kill(pid, signal.SIGSTOP)
    reach(phone, ecscf, net.default, by_reference(web.url))
    os.kill(pid, signal.SIGCONT)
    reach(phone, ecscf, net.here, by_reference(web.url))


def test_other_modules_record_route_parameters_outlast_a_lookup(net, lab, phone):
    web, psap = serve(net, lambda e: e.answer(HERE)), lab.peer()
    cfg = (CONFIGURATIONS / "ecscf.cfg").read_text().replace('"routes/', f'"{CONFIGURATIONS}/routes/').replace(
        "route(EMERG_ECSCF);", 'if(!has_totag()) add_rr_param(";mine=1;flag"); route(EMERG_ECSCF);')
    ecscf = lab.ecscf(psap, lab.peer(), role=lab.file(cfg, ".cfg"), LOCATION_HOSTS=web.address)
    phone.invite(ecscf, SOS, by_reference(web.url))
    assert psap.expect("INVITE")["Record-Route"].count(";mine=1;flag") == 1
