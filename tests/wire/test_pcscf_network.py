"""What the P-CSCF says in the network's name, and the way by the S-CSCF."""

import pytest

from ims import ALICE, Edge
from lab.bodies import lte
from lab.sip import connect
from rig import SOS

CLAIMS = ["Attestation-Info: A", "Origination-Id: evil", "Priority-Verstat: RPH-Validation-Passed",
          "Feature-Caps: *;+g.3gpp.verstat"]
NODE = "123e4567-e89b-12d3-a456-426614174000"


@pytest.mark.parametrize("claimed, passed", [
    ("<tel:+1;verstat=TN-Validation-Passed;x=1>", "<tel:+1;x=1>"),
    ("<sip:+1;CPC=emergency;oli=29@x;user=phone;verstat=a>", "<sip:+1@x;user=phone>"),
    ("<sip:+1%3Bcpc%3Demergency@x;%76erstat=a>", "<sip:+1@x>"), ("sip:a@x;verstat=a", "sip:a@x"),
    ('<sip:a@x>;verstat="a;b"', "<sip:a@x>"),
    ('"a;cpc=b" <sip:olive;olive=1@x>', '"a;cpc=b" <sip:olive;olive=1@x>')])
def test_phone_cannot_attest_its_own_number(lab, phone, claimed, passed):
    edge = Edge(lab)
    headers = [f"From: {claimed};tag=1", f"P-Preferred-Identity: {claimed}", *CLAIMS]
    calling, called = edge.call(phone, SOS, headers)
    asked = called.send("INFO")
    phone.reply(phone.expect("INFO"), 200, headers[1:])
    for message in (called.invite, calling.exchange("UPDATE", called, headers), edge.ecscf.response(asked)):
        assert message["P-Preferred-Identity"] == passed and not set(CLAIMS) & set(message.lines)
    assert called.invite["From"] == f"{passed};tag=1"


def test_stray_quote_hides_no_attestation(lab, phone):
    _, called = Edge(lab).call(phone, SOS, ['P-Preferred-Identity: <sip:+1;cpc=a@x;b=";verstat=c>'])
    assert called.invite["P-Preferred-Identity"] == '<sip:+1@x;b=">'


def test_resource_priority_is_on_all_that_is_for_emergency(lab, phone):
    edge, own = Edge(lab, RESOURCE_PRIORITY="esnet.1"), ["Resource-Priority: esnet.4"]
    for sos, expected in ((";sos", ["esnet.1"]), ("", [])):
        sent = phone.request(edge.pcscf, "REGISTER", "sip:x", [f"Contact: <{phone.contact}{sos}>", *own])
        assert edge.core.expect("REGISTER", sent).headers("Resource-Priority") == expected
    calling, called = edge.call(phone, SOS, own)
    for request in (called.invite, calling.exchange("UPDATE", called, own), calling.exchange("BYE", called)):
        assert request.headers("Resource-Priority") == ["esnet.1"]


def test_registered_number_is_attested_by_setting(lab, phone):
    edge = Edge(lab, ORIGINATION_ID=NODE)
    assert not edge.outcome(phone, SOS)["Attestation-Info"]
    edge.register(phone, identities="<sip:+1206@x;user=phone>, <tel:+1206>")
    invite = edge.outcome(phone, SOS, CLAIMS)
    assert invite.uris("P-Asserted-Identity") == ["sip:+1206;verstat=TN-Validation-Passed@x;user=phone",
                                                  "tel:+1206;verstat=TN-Validation-Passed"]
    assert (invite.headers("Attestation-Info"), invite.headers("Origination-Id")) == (["A"], [NODE])
    edge.register(phone, identities=f"<{ALICE}>")
    assert not edge.outcome(phone, SOS)["Attestation-Info"]


def test_call_goes_by_the_scscf_by_setting(lab, phone):
    edge = Edge(lab, BY_SCSCF=1, IOI="home.example.org", REDIRECT_ROAMERS=0)
    assert edge.outcome(phone, SOS).uris("Route") == [f"{edge.ecscf.uri};lr"]
    edge.register(phone)
    calling, called = connect(phone, edge.pcscf, phone.invite(edge.pcscf, "tel:112"), edge.core)
    assert (called.invite.uri, called.invite.uris("Route")) == (
        SOS, [f"sip:orig@{edge.core.address};lr", f"{edge.ecscf.uri};lr"])
    assert called.invite["P-Charging-Vector"].endswith(";orig-ioi=home.example.org")
    called.exchange("INFO", calling)
    calling.exchange("BYE", called)
    assert edge.outcome(phone, SOS, [lte("232010001000A001")]).uris("Route") == [f"{edge.ecscf.uri};lr"]


@pytest.mark.parametrize("status", [None, 480, 403])
def test_failing_scscf_means_another_ecscf_then_the_first(lab, phone, status):
    first, second = lab.peer().answer_probes(), lab.peer().answer_probes()
    edge = Edge(lab, first, BY_SCSCF=1, HOP_TIMEOUT=700, ECSCF_LIST=lab.pool(first, second))
    edge.register(phone)
    sent = phone.invite(edge.pcscf)
    arrived = edge.core.expect("INVITE")
    if status:
        edge.core.reply(arrived, status)
    second.reply(direct := second.expect("INVITE"), 503)
    assert direct.uris("Route") == [f"{second.uri};lr"] and "orig-ioi" not in direct["P-Charging-Vector"]
    connect(phone, edge.pcscf, sent, first)
