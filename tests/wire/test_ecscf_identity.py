"""Identities, IOIs and privacy at the E-CSCF."""

import gzip

import pytest

from lab.bodies import PIDF_TYPE, SDP, SDP_TYPE, circle, located, lte, multipart, pidf
from lab.sip import connect
from rig import SOS

ALICE = ['From: "Alice" <sip:alice@ims.example.org>;tag=1', "P-Asserted-Identity: <sip:alice@x>, <tel:+12065550123>"]
TAKER = ["P-Asserted-Identity: <sip:taker@psap>", "P-Preferred-Identity: <sip:taker@psap>"]
DOCUMENT, MIXED = pidf(circle(1, 1)), "Content-Type: multipart/mixed;boundary=part"


def centre(lab, by_bgcf=False, **settings):
    psap = lab.peer()
    return lab.ecscf(f"tel:+12065550100,{psap.uri}," if by_bgcf else psap, IOI="here", **settings), psap


def call(ecscf, psap, phone, headers=(), body=b"", answer=()):
    return connect(phone, ecscf, phone.invite(ecscf, SOS, headers, body), psap, headers=answer)


def answered(leg, other, method, headers, answer, status=200):
    sent = leg.send(method, headers)
    other.peer.reply(arrived := other.peer.expect(method), status, answer)
    return arrived, leg.peer.response(sent)


def test_call_takers_identity_reaches_the_caller_in_no_message(lab, phone):
    ecscf, psap = centre(lab, tables={"numbers": "number\n6800"})
    calling, called = connect(phone, ecscf, phone.invite(ecscf, "tel:6800"), psap, headers=TAKER)
    granted = [calling.answer, *(answered(calling, called, method, [], TAKER)[1] for method in ("UPDATE", "INFO"))]
    assert [message.uris("P-Asserted-Identity") for message in granted] == [["tel:112"]] * 3
    assert "taker" not in repr([granted, answered(calling, called, "UPDATE", [], TAKER, 488)[1],
                                answered(called, calling, "UPDATE", TAKER, [])[0]])


@pytest.mark.parametrize("by_bgcf", [False, True])
def test_response_has_the_requests_orig_ioi_and_our_term_ioi(lab, phone, by_bgcf):
    ecscf, psap = centre(lab, by_bgcf)
    asked = ['P-Charging-Vector: icid-value=abc;orig-ioi="Type 2 visited"']
    theirs = ["P-Charging-Vector: icid-value=abc;orig-ioi=here;term-ioi=far"] * by_bgcf
    calling, called = call(ecscf, psap, phone, asked, answer=theirs)
    refused = phone.invite(ecscf, SOS, asked)
    psap.reply(psap.expect("INVITE", refused), 422, theirs)
    for response in (calling.answer, answered(calling, called, "UPDATE", asked, theirs)[1], phone.response(refused)):
        assert response.headers("P-Charging-Vector") == ['icid-value=abc;orig-ioi="Type 2 visited";term-ioi=here']
    assert ecscf.rpc("calls").get("term_ioi") == ("far" if by_bgcf else None)
    answer = call(ecscf, psap, phone, answer=theirs)[0].answer
    assert answer.headers("P-Charging-Vector") == ["icid-value=abc"] * by_bgcf


def test_asserted_number_has_cpc_and_oli_by_setting(lab, phone):
    ecscf, psap = centre(lab, CPC="emergency", OLI="62")
    for asserted, marked in (("<sip:alice@x>, <tel:+1206>", ["sip:alice@x", "tel:+1206;cpc=emergency;oli=62"]),
                             ('"A, B" <sip:+1206;oli=29@x;user=phone>',
                              ["sip:+1206;oli=29;cpc=emergency@x;user=phone"]),
                             ("tel:+1206", ["tel:+1206;cpc=emergency;oli=62"]), ("<sip:alice@x>", ["sip:alice@x"])):
        assert call(ecscf, psap, phone, [f"P-Asserted-Identity: {asserted}"])[1].invite.uris(
            "P-Asserted-Identity") == marked


@pytest.mark.parametrize("given, sent", [
    ([], "render;handling=optional"), (["Content-Disposition: render;handling=required"], "render;handling=optional"),
    (["content-disposition:by-reference"], "by-reference;handling=optional")])
def test_location_is_optional_towards_the_pstn(lab, phone, given, sent):
    ecscf, bgcf = centre(lab, True)
    calling, called = call(ecscf, bgcf, phone, [MIXED], multipart([([SDP_TYPE], SDP), ([PIDF_TYPE, *given], DOCUMENT)]))
    assert called.invite.body.count(b"handling=") == 1 and SDP in called.invite.body
    assert sent.encode() in called.invite.body.split(b"--part")[2] and DOCUMENT in called.invite.body
    update = calling.exchange("UPDATE", called, [PIDF_TYPE, *given], DOCUMENT)
    assert (update.headers("Content-Disposition"), update.body) == ([sent], DOCUMENT)


@pytest.fixture(scope="module")
def private(shared_lab):
    return centre(shared_lab, HONOUR_PRIVACY=1)


def test_no_message_of_a_private_caller_names_it(private, phone):
    contact = f'Contact: "Alice" <{phone.contact}>;+sip.instance="<urn:gsma:imei:35209900-176148-0>";audio'
    calling, called = call(*private, phone, [*ALICE, contact, "Privacy: id"])
    assert called.invite["From"] == '"Anonymous" <sip:anonymous@anonymous.invalid>;tag=1'
    assert (called.invite["Contact"], calling.answer["From"]) == (f"<{phone.contact}>;audio", calling.invite["From"])
    update, response = answered(calling, called, "UPDATE", ALICE[1:], [])
    assert response["From"] == calling.invite["From"]
    assert "alice" not in repr([called.invite, update, answered(called, calling, "INFO", [], ALICE[1:])[1],
                                calling.exchange("BYE", called)]).lower()


def test_privacy_removes_informative_headers_and_keeps_crash_data(private, phone):
    crash = "<cid:msd@car>;purpose=EmergencyCallData.eCall.MSD"
    invite = call(*private, phone, [
        "Privacy: user", "s: Alice", "User-Agent: alice", "In-Reply-To: alice@x", "Organization: Alice's",
        f"Call-Info: <http://x/alice.vcf>;purpose=card, {crash}",
        "Call-Info: <http://x/alice>;purpose=EmergencyCallData.SubscriberInfo"])[1].invite
    assert "alice" not in repr(invite).lower() and invite.headers("Call-Info") == [crash]


def test_no_route_of_the_callers_goes_on(private, phone):
    ecscf, psap = private
    invite = call(ecscf, psap, phone, [f"Route: <{ecscf.uri};lr>, <sip:127.0.0.1:9;lr>"])[1].invite
    assert invite.uris("Route") == [f"{psap.uri};lr"]


def test_privacy_may_be_asked_for_in_a_later_request_or_a_response(private, phone):
    calling, called = call(*private, phone, ALICE)
    later = [ALICE[1], "Privacy: header", lte("3104100001000A001")]
    assert "alice" in called.invite["From"] and calling.exchange("INFO", called, later[:1])["P-Asserted-Identity"]
    for message in (calling.exchange("UPDATE", called, *located(1, 1, headers=later)),
                    answered(called, calling, "INFO", [], later)[1]):
        assert not [secret for secret in ("alice", "gml:pos", "A001") if secret in repr(message)]


@pytest.mark.parametrize("headers, body", [
    located(1, 1), ([SDP_TYPE], SDP + DOCUMENT), ([MIXED, "Content-Encoding: gzip"], gzip.compress(located(1, 1)[1])),
    ([MIXED], multipart([([SDP_TYPE], SDP.rstrip()), (["Content-Type: text/xml"], DOCUMENT)]))], ids=range(4))
def test_sdp_becomes_the_body_once_the_location_is_withheld(private, phone, headers, body):
    invite = call(*private, phone, [*headers, "Privacy: id"], body)[1].invite
    assert (invite.copy_of("Content-Type", "Content-Encoding", "Geolocation"), invite.body) == ([SDP_TYPE], SDP)


@pytest.mark.parametrize("kept", ["identity", "location"])
def test_identity_and_location_are_withheld_apart(lab, phone, kept):
    calling, called = call(*centre(lab, HONOUR_PRIVACY=1, PRIVACY_KEEPS=kept), phone,
                           *located(1, 1, headers=[*ALICE, "Privacy: id"]))
    for message in (called.invite, calling.exchange("UPDATE", called, *located(1, 1, headers=ALICE[1:]))):
        assert ("alice" in repr(message), "gml:pos" in repr(message)) == (kept == "identity", kept == "location")
