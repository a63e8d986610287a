"""What a caller who is not entitled meets, and each transport."""

import struct

import pytest

from ims import Edge
from lab.bodies import circle, multipart, pidf, with_document
from lab.kamailio import Raw
from lab.sip import Leg, connect
from lab.system import reserve_port, wait_for
from rig import SOS

CELL = "3GPP-GERAN;cgi-3gpp=31041000010001"
CLAIMS = ["p-asserted-identity : <sip:boss@x>", "P-Asserted-Identity: <tel:+1>", "Resource-Priority: esnet.4",
          "P-Charging-Vector: icid-value=mine", "P-Charging-Function-Addresses: ccf=x", "Priority: psap-callback",
          f"P-Access-Network-Info: 3GPP-GERAN;cgi-3gpp=2320100020002;network-provided, {CELL}",
          "P-Access-Network-Info: ADSL;NETWORK-PROVIDED", "Geolocation: <cid:a@b>;loc-src=pcscf.example.org"]


@pytest.fixture(scope="module")
def edge(shared_lab):
    return Edge(shared_lab, RESOURCE_PRIORITY="esnet.1")


def assert_cleaned(message):
    assert message.headers("P-Access-Network-Info") == [CELL]
    assert message.headers("Geolocation") == ["<cid:a@b>"]
    for claim in ("boss", "tel:+1", "esnet.4", "mine", "ccf=", "psap-callback"):
        assert claim not in repr(message)


def test_security_agreement_ends_here(edge, phone):
    invite = edge.outcome(phone, SOS, ["Require: precondition, Sec-Agree ,100rel", "Proxy-Require: sec-agree",
                                       "Security-Verify: ipsec-3gpp;spi-c=1"])
    assert invite.values("Require") == ["precondition", "100rel"]
    assert invite["Proxy-Require"] is invite["Security-Verify"] is None


def test_forwarded_request_has_urn_route_icid_and_priority(edge, phone):
    first, second = (edge.outcome(phone, "sip:6800@x", ["Route: <sip:scscf.invalid;lr>", "Priority: normal"])
                     for _ in range(2))
    assert (first.uri, first.values("Route")) == (f"{SOS}.police", [f"<{edge.ecscf.uri};lr>"])
    assert first.headers("Priority") == ["emergency"]
    assert first.uris("Record-Route")[0].startswith(edge.pcscf.uri + ";")
    assert first["P-Charging-Vector"].startswith("icid-value=")
    assert first["P-Charging-Vector"] != second["P-Charging-Vector"]


def test_claims_of_a_phone_are_dropped_from_every_message(edge, phone):
    calling, called = edge.call(phone, "tel:112", CLAIMS)
    assert_cleaned(called.invite)
    assert called.invite.headers("Resource-Priority") == ["esnet.1"]
    assert_cleaned(calling.exchange("UPDATE", called, CLAIMS))
    sent = called.send("INFO", ["P-Charging-Vector: icid-value=1"])
    arrived = phone.expect("INFO")
    phone.reply(arrived, 200, CLAIMS)
    assert arrived["P-Charging-Vector"] is None
    assert_cleaned(edge.ecscf.response(sent))


@pytest.mark.parametrize("method", ["INVITE", "MESSAGE", "REFER", "BYE"])
@pytest.mark.parametrize("tag", ["", ";tag=forged"])
def test_forged_tag_and_route_reach_no_gateway(edge, lab, phone, method, tag):
    gateway = lab.peer()
    headers = [f"To: <tel:+19005550100>{tag}", f"Route: <{edge.pcscf.uri};lr>, <{gateway.uri};lr>"]
    phone.request(edge.pcscf, "ACK", f"sip:+19005550100@{gateway.address}", headers)
    sent = phone.request(edge.pcscf, method, f"sip:+19005550100@{gateway.address}", headers)
    assert phone.response(sent).status == 403
    assert not gateway.requests() + edge.core.requests() + edge.ecscf.requests(sent)


def test_real_emergency_dialog_leads_nowhere_else(edge, lab, phone):
    gateway = lab.peer()
    calling, called = edge.call(phone, SOS, [f"Record-Route: <{gateway.uri};lr>"])
    own = calling.routes[1:]
    calling.routes, calling.target = own + [f"<{gateway.uri};lr>"], f"sip:+19005550100@{gateway.address}"
    arrived = calling.exchange("INVITE", called)
    assert (arrived.uri, arrived["Route"]) == (edge.ecscf.contact, None)
    assert phone.response(calling.send("INVITE", [f"To: <{SOS}>;tag=forged"])).status == 403
    calling.exchange("BYE", called)
    assert phone.response(calling.send("INVITE")).status == 403
    assert not gateway.requests()


def test_phone_that_ignores_record_route_can_still_hang_up(edge, phone):
    calling, called = edge.call(phone, SOS)
    calling.routes, calling.target = [], f"sip:112@{edge.pcscf.address}"
    assert calling.exchange("BYE", called).uri == edge.ecscf.contact


def test_psap_can_move_its_end_of_the_call(edge, lab, phone):
    calling, called = edge.call(phone, SOS)
    moved = lab.peer()
    called.exchange("UPDATE", calling, [f"Contact: <{moved.contact}>"])
    calling.exchange("BYE", Leg(moved, edge.pcscf, called.invite, called.answer, False))


@pytest.mark.parametrize("nat", [False, True])
@pytest.mark.parametrize("transport", ["udp", "tcp"])
@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
def test_call_of_6_kb_passes_and_the_psap_reaches_the_phone(lab, host, transport, nat):
    psap, port = lab.peer(), reserve_port()
    ecscf = lab.ecscf(psap, lab.peer())
    pcscf = lab.pcscf(ecscf, host=host, port=port,
                      **({"LISTEN_ALSO": Raw(f"127.0.0.1:{port}")} if host == "::1" else {}))
    phone = lab.peer(host, transport, claims="phone.invalid:9" if nat else "")
    headers, body = with_document(pidf(circle(1, 1) + " " * 5400))
    sent = phone.request(pcscf, "INVITE", SOS, headers, body, via="")
    calling, called = connect(phone, pcscf, sent, psap, ecscf)
    assert called.invite.body == body and len(body) > 6000
    calling.exchange("INFO", called)
    assert called.exchange("BYE", calling).channel == sent.channel


def test_bare_keep_gets_a_value_in_the_response(edge, phone):
    sent = phone.request(edge.pcscf, "INVITE", SOS, via=";keep;rport")
    calling, called = connect(phone, edge.pcscf, sent, edge.ecscf)
    assert ";keep=25;" in calling.answer["Via"]
    assert "keep=" not in called.invite.values("Via")[1]


def test_stun_and_crlf_keep_alives_are_answered(edge, lab, phone):
    cookie_and_id = b"\x21\x12\xa4\x42" + b"twelve bytes"
    phone.send(struct.pack("!HH", 1, 0) + cookie_and_id, phone.channel_to(edge.pcscf))
    [answer] = wait_for(lambda: phone.other, "a STUN response")
    assert (answer[:2], answer[4:20]) == (b"\x01\x01", cookie_and_id)
    connected = lab.peer(transport="tcp")
    connected.send(b"\r\n\r\n", connected.channel_to(edge.pcscf))
    assert wait_for(lambda: connected.other, "a pong") == [b"\r\n"]


def test_3gpp_body_from_a_phone_goes_no_further(edge, phone):
    other = (["Content-Type: application/x"], b"\0\r\xff")
    body = multipart([(["Content-Type: application/3gpp-ims+xml"], b"<ims-3gpp/>"), other])
    assert edge.outcome(phone, SOS, ["Content-Type: multipart/mixed;boundary=part"], body).body == multipart([other])
