"""What real phones send."""

import base64
import gzip
import zlib

import pytest

from ims import ALICE, Edge
from lab.bodies import PIDF_TYPE, SDP, SDP_TYPE, SMS_TYPE, circle, multipart, pidf, rp_data, with_document
from lab.sip import connect
from rig import SOS, audit_of

HERE = pidf(circle(1, 1))
MIXED = "Content-Type: multipart/mixed;boundary=part"
WHOLE = with_document(HERE)[1]
TOO_LONG = pidf(circle(1, 1) + " " * 20_000_000)


def with_part(content, *headers):
    return [MIXED], multipart([([SDP_TYPE], SDP), ([PIDF_TYPE, *headers], content)])


def relative(reference, offset):
    return (f'<r:relative-location xmlns:r="urn:ietf:params:xml:ns:pidf:geopriv10:relative"><r:reference>{reference}'
            f"</r:reference><r:offset>{offset}</r:offset></r:relative-location>")


@pytest.fixture(scope="module")
def net(shared_lab):
    psap, default = shared_lab.peer(), shared_lab.peer()
    ecscf = shared_lab.ecscf(psap, default)
    return shared_lab.pcscf(ecscf), ecscf, psap, default


@pytest.mark.parametrize("uri", ["tel:*31#112", "sip:*31#112@ims.example.org", "sip:*67911@x;user=phone", "tel:+112",
                                 "tel:112#", "tel:112,1", "sip:112,1@x", "911", "*31#112", "urn:services:sos",
                                 "urn.service.sos", "urn:service.sos", "urn:service:911"])
def test_odd_request_uri_reaches_a_psap_and_can_be_cancelled(net, phone, uri):
    pcscf, _, _, default = net
    sent = phone.invite(pcscf, uri, ["To: <sip:sos@ims.example.org>"])
    default.reply(arrived := default.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    assert arrived.uri == SOS and phone.response(phone.cancel(sent)).status == 200
    default.reply(default.expect("CANCEL", sent), 200)
    default.reply(arrived, 487)
    assert phone.response(sent).status == 487


@pytest.mark.parametrize("uri", ["tel:*112#", "tel:*31#1120", "tel:+9111234567", "sip:911pizza@x", "urn:service:9110"])
def test_number_that_only_looks_like_an_emergency_number_is_ordinary(net, phone, uri):
    assert phone.response(phone.invite(net[0], uri)).status == 403


FOUND = {
    "wrong boundary": (["Content-Type: multipart/mixed;boundary=other"], WHOLE),
    "no boundary": (["Content-Type: multipart/mixed"], b"preamble\r\n" + WHOLE),
    "wrong boundary, base64": (["Content-Type: multipart/mixed;boundary=--part"], with_part(base64.b64encode(HERE))[1]),
    "run together": ([SDP_TYPE], SDP + HERE),
    "run together, the other way": ([PIDF_TYPE], HERE + b"\r\n" + SDP),
    "base64": with_part(base64.encodebytes(HERE), "Content-Transfer-Encoding: base64"),
    "gzip": with_part(gzip.compress(HERE), "Content-Encoding: gzip"),
    "base64 of gzip": with_part(base64.b64encode(gzip.compress(HERE))),
    "whole body gzip": ([MIXED, "Content-Encoding: gzip"], gzip.compress(WHOLE)),
    "whole body gzip, stored": ([MIXED, "Content-Encoding: gzip"], gzip.compress(WHOLE, 0)),
    "whole body deflate": ([PIDF_TYPE, "e: deflate"], zlib.compress(HERE)),
    "whole body base64": ([MIXED, "Content-Transfer-Encoding: base64"], base64.encodebytes(WHOLE)),
    "bare text": with_document(pidf("<gs:Circle>1 1<gs:radius>30</gs:radius></gs:Circle>")),
    "bare ring": with_document(pidf("<gml:Polygon><gml:LinearRing>1 1 1 1.1 1.1 1</gml:LinearRing></gml:Polygon>")),
    "relative": with_document(pidf(relative("", circle(50, 50)) + circle(1, 1))),
}
NOT_FOUND = {
    "gzip bomb": with_part(gzip.compress(TOO_LONG)),
    "whole body bomb": ([MIXED], gzip.compress(gzip.compress(with_document(TOO_LONG)[1]))),
    "cut gzip": with_part(gzip.compress(HERE)[:100]),
    "offset alone": with_document(pidf(relative("", circle(1, 1)))),
}


@pytest.mark.parametrize("name", [*FOUND, *NOT_FOUND])
def test_location_is_found_in_odd_bodies_which_pass_as_they_came(net, phone, name):
    pcscf, ecscf, psap, default = net
    sent = phone.invite(pcscf, SOS, *{**FOUND, **NOT_FOUND}[name])
    _, called = connect(phone, pcscf, sent, psap if name in FOUND else default, ecscf)
    assert called.invite.body == sent.body
    assert audit_of(ecscf, sent)["source"] == ("geo" if name in FOUND else "default")
    assert "bomb" not in name or f"{sent.call_id}: its location is unusable: it unpacks to more" in ecscf.log


def test_loc_src_within_a_uri_is_part_of_it(lab, phone):
    uri = "<https://lis.example.org/1;loc-src=a>"
    assert Edge(lab).outcome(phone, SOS, [f"Geolocation: {uri};loc-src=b"])["Geolocation"] == uri


def test_text_to_an_emergency_number_passes_over_an_emergency_registration(lab, phone):
    edge = Edge(lab)

    def text(body, content_type=SMS_TYPE):
        return phone.request(edge.pcscf, "MESSAGE", "sip:+1234@smsc.example.org", [content_type], body)
    assert phone.response(text(rp_data("112"))).status == 403
    edge.register(phone, contacts=f"<{phone.contact};sos>;expires=600")
    for body in (rp_data("112"), rp_data("911", 0x91), base64.b64encode(rp_data("112"))):
        arrived = edge.core.expect("MESSAGE", text(body))
        assert (arrived.body, arrived.uris("P-Asserted-Identity")[0]) == (body, ALICE)
    for refused in (text(b"\2\1"), text(rp_data("1120")), text(rp_data("112", 0xd0)),
                    text(rp_data("112", kind=1)), text(rp_data("112")[:12]),
                    text(rp_data("112"), "Content-Type: text/plain"),
                    text(multipart([([SMS_TYPE], rp_data("112")), (["Content-Type: text/plain"], b"Hello")]), MIXED)):
        assert phone.response(refused).status == 403


@pytest.mark.parametrize("first, second", [("udp", "tcp"), ("tcp", "udp")])
def test_one_port_is_one_phone_over_udp_and_tcp(lab, first, second):
    edge, phone, neighbour = Edge(lab), lab.peer(transport=first, one_port=True), lab.peer(transport=second)
    path = edge.register(phone)
    phone.transport, neighbour.claims, neighbour.contact = second, phone.claims, phone.contact
    assert edge.outcome(phone, SOS).uris("P-Asserted-Identity") == [ALICE, "tel:+12065550123"]
    assert edge.outcome(neighbour, SOS)["P-Asserted-Identity"] is None
    phone.expect("INVITE", edge.call_back(phone, path))


@pytest.mark.parametrize("registers", [True, False])
@pytest.mark.parametrize("listens_on", ["tcp", "udp"])
def test_phone_whose_connection_has_closed_is_reached_at_its_contact(lab, registers, listens_on):
    edge, phone = Edge(lab), lab.peer(transport=listens_on)
    phone.transport = "tcp"
    path = registers and edge.register(phone)
    calling, called = edge.call(phone, SOS)
    phone.close_connections()
    assert f"/{listens_on.upper()} " in called.exchange("BYE", calling)["Via"]
    if registers:
        phone.expect("INVITE", edge.call_back(phone, path))


def test_contact_at_another_address_does_not_stand_in_for_a_closed_connection(lab):
    edge, phone, victim = Edge(lab), lab.peer(transport="tcp"), lab.peer("127.0.0.2")
    phone.contact = victim.contact
    path = edge.register(phone)
    _, called = edge.call(phone, SOS)
    phone.close_connections()
    assert edge.ecscf.response(called.send("BYE")).status >= 400
    assert edge.core.response(edge.call_back(phone, path)).status >= 400 and not victim.inbox
