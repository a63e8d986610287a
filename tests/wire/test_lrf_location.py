"""What a PSAP gets from the LRF."""

import base64
import socket

import pytest
from lxml import etree

from lab.bodies import PIDF_TYPE, circle, civic, located, lte, pidf, with_document
from lab.system import PATIENCE, wait_for
from lab.web import HELD_REQUEST, WebServer, fetch
from test_lrf import Network

ROAD = civic(country="US", A3="Forks &amp; Ö", PRM="Old", RD="Highway 12", POM="Extension").replace(
    "</ca:civicAddress>", '<x:MP xmlns:x="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr:ext">117</x:MP>'
    "</ca:civicAddress>")
SOLID = """<gs:Ellipsoid srsName="urn:ogc:def:crs:EPSG::4979"><gml:pos>1.5 1.25
  %d</gml:pos><gs:semiMajorAxis uom="urn:ogc:def:uom:EPSG::9001">7.7</gs:semiMajorAxis></gs:Ellipsoid>
  <c:confidence xmlns:c="urn:ietf:params:xml:ns:geopriv:conf" pdf="normal">68</c:confidence>"""


def document(height=26):
    return pidf(SOLID % height + ROAD).replace(
        b"</dm:device>", b"<dm:timestamp>2001-02-03T04:05:06Z</dm:timestamp></dm:device>")


def content_of(xml):
    return [(node.tag, dict(node.attrib), (node.text or "").split())
            for node in next(etree.fromstring(xml).iter("{*}presence")).iterdescendants()]


def request(inner):
    return HELD_REQUEST.replace(b"/>", f">{inner}</locationRequest>".encode())


@pytest.fixture(scope="module")
def net(shared_lab):
    return Network(shared_lab, keys="+12065550100-+12065550109", LOCATION_HOSTS="127.0.0.1")


@pytest.mark.parametrize("way", ["part", "base64", "uri"])
def test_callers_location_is_served_whole_also_after_a_move(net, lab, way):
    web = lab.enter_context(WebServer(lambda e: e.answer(document())))
    calling, called = net.call(*{"part": with_document(document()), "uri": ([f"Geolocation: <{web.url}>"],),
                                 "base64": ([PIDF_TYPE], base64.encodebytes(document()))}[way])
    assert content_of(fetch(called.url)[1]) == content_of(fetch(called.url, None)[1]) == content_of(document())
    assert fetch(called.url)[1].count(b"\n") == 1
    for height in (30, 34):
        calling.exchange("UPDATE", called, *with_document(document(height)))
        wait_for(lambda: content_of(fetch(called.url)[1]) == content_of(document(height)), "the new height")
    calling.exchange("BYE", called)


@pytest.mark.parametrize("kind, has, lacks", [("civic", b">117<", b"Ellipsoid"), ("geodetic", b"Ellipsoid", b"Forks")])
def test_one_kind_of_location_can_be_asked_for(net, kind, has, lacks):
    answer = fetch(net.call(*with_document(document()))[1].url, request(f"<locationType>{kind}</locationType>"))[1]
    assert has in answer and lacks not in answer


def test_estimate_is_labelled_and_a_position_of_zeros_is_not_served(net):
    answer = etree.fromstring(fetch(net.call(*located(0, 0, headers=[lte("31041000010000001")]))[1].url)[1])
    assert [answer.findtext(f".//{{*}}{tag}") for tag in ("pos", "method", "confidence")] == [
        "1.5 1.25", "Cell", "unknown"]
    answer = fetch(net.call(*with_document(pidf(circle(0, 0) + ROAD)), psap=net.backup)[1].url)[1]
    assert b">117<" in answer and b"Circle" not in answer


def test_document_with_undeclared_prefixes_is_served_so_that_it_can_be_read(net):
    sent = (b'<presence><tuple x:y="1"><gp:geopriv><gp:location-info>%s</gp:location-info></gp:geopriv>'
            b'</tuple></presence>')
    answer = etree.fromstring(fetch(net.call(*with_document(sent % circle(1, 1).encode()))[1].url)[1])
    assert answer.findtext(".//{http://www.opengis.net/pidflo/1.0}Circle/{http://www.opengis.net/gml}pos") == "1 1"


def test_held_request_names_the_device_in_any_way_of_rfc_6155(net):
    number = net.call(*located(1, 1))[1].number
    for names in (f"<msisdn>{number[1:]}</msisdn>", f"<mdn>{number[2:]}</mdn>", f"<mdn>{number[1:]}</mdn>",
                  f"<uri>sip:nobody@x</uri><imei>1</imei><uri>sip:{number}@x;user=phone</uri>"):
        assert b">1 1<" in fetch(net.by_number(""), request(f"<device>{names}</device>"))[1]


@pytest.mark.parametrize("pieces", [1, 3])
def test_chunked_held_request_is_refused_at_once(net, pieces):
    chunks = [HELD_REQUEST[:10], HELD_REQUEST[10:20], HELD_REQUEST[20:]] if pieces == 3 else [HELD_REQUEST]
    with socket.create_connection((net.lrf.host, net.lrf.port), PATIENCE) as connection:
        connection.sendall(b"POST /location HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n"
                           + b"".join(b"%x\r\n%s\r\n" % (len(chunk), chunk) for chunk in [*chunks, b""]))
        assert connection.makefile("rb").read().startswith(b"HTTP/1.1 411 ")


def test_country_alone_does_not_replace_a_fix(net):
    calling, called = net.call(*located(1, 1))
    calling.exchange("UPDATE", called, *with_document(pidf(civic(country="US") + circle(0, 0))))
    assert net.ecscf.rpc("calls", f"call_id={calling.invite.call_id}")["lat"] == "1.0"
    net.call(*located(1, 1))
    assert b">1 1<" in fetch(called.url)[1]


def test_each_part_that_geolocation_names_is_served_and_a_private_caller_is_not_named(net):
    answer = fetch(net.call(*with_document(
        pidf(circle(1, 1)), ["Geolocation: <cid:road>", "Privacy: id", "P-Asserted-Identity: <tel:+4711>"],
        [([PIDF_TYPE, "Content-ID: <road>"], pidf(ROAD))]))[1].url)[1]
    assert b">1 1<" in answer and b">117<" in answer and b"4711" not in answer
