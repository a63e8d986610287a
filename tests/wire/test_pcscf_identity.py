"""Registrations, identities, and ordinary traffic."""

import pytest

from ims import ALICE, Edge
from lab.bodies import SDP, SDP_TYPE
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from lab.system import wait_for
from rig import SOS

TEL = "tel:+12065550123"


@pytest.fixture(scope="module")
def edge(shared_lab):
    return Edge(shared_lab, SOS_IDENTITY="@emergency.", CALLBACK_PSAPS="sip:psap@example.org")


def sos_contact(phone):
    return f"<{phone.contact};transport=udp;sos>;expires=300"


def test_registration_is_learnt_from_the_200(edge, phone):
    path = edge.register(phone, granted=f"<sip:other@192.0.2.1>;expires=9, <{phone.contact}>;expires=120")
    [binding] = edge.bindings(phone)
    assert 110 < binding.pop("expires") <= 120
    assert TEL in binding.pop("identities")
    assert binding == dict(aor=ALICE, contact=phone.contact, flow=f"udp:{phone.address}", sos=0, path=path)


def test_refused_removed_and_expired_registrations_do_not_count(edge, phone):
    edge.register(phone, status=401)
    assert not edge.bindings(phone)
    edge.register(phone)
    edge.register(phone, contacts=f"<{phone.contact}>;expires=0")
    assert not edge.bindings(phone)
    edge.register(phone, granted=f"<{phone.contact}>;expires=1")
    wait_for(lambda: not edge.bindings(phone), "the registration to expire")
    assert edge.outcome(phone, SOS)["P-Asserted-Identity"] is None


def test_normal_and_emergency_registrations_stand_side_by_side(edge, phone):
    edge.register(phone, contacts=f"<{phone.contact}>;expires=600, {sos_contact(phone)}")
    assert sorted((b["sos"], b["expires"] > 300) for b in edge.bindings(phone)) == [(0, True), (1, False)]
    edge.register(phone, contacts="*", granted=sos_contact(phone))
    assert [b["sos"] for b in edge.bindings(phone)] == [1]
    assert not edge.core.requests()


@pytest.mark.parametrize("by_identity", [False, True])
def test_emergency_registration_carries_emergency_calls_only(edge, phone, by_identity):
    if by_identity:
        edge.register(phone, aor="sip:alice@emergency.example.org")
    else:
        edge.register(phone, contacts=sos_contact(phone))
    assert edge.outcome(phone, SOS).uris("P-Asserted-Identity") == [ALICE, TEL]
    for method in ("INVITE", "MESSAGE", "SUBSCRIBE"):
        assert phone.response(phone.request(edge.pcscf, method, "sip:bob@x")).status == 403


@pytest.mark.parametrize("preferred, asserted", [
    (None, [ALICE, TEL]),
    ('"W, & Co" <sip:work@IMS.example.org>', ["sip:work@ims.example.org", TEL]),
    ("<sip:mallory@x>, <tel:+1-206-555-0123>", [TEL, ALICE]),
    ("<sip:mallory@x>", [ALICE, TEL]),
])
def test_registered_identity_is_asserted(edge, phone, preferred, asserted):
    edge.register(phone)
    arrived = edge.outcome(phone, "tel:112", [f"P-Preferred-Identity: {preferred}"] if preferred else [])
    assert (arrived.uris("P-Asserted-Identity"), arrived["P-Preferred-Identity"]) == (asserted, None)


def test_users_that_share_a_flow_keep_their_own_identities(edge, phone):
    edge.register(phone)
    edge.register(phone, "sip:bob@x", "<sip:bob@x>")
    assert edge.outcome(phone, SOS, ["From: <sip:bob@x>;tag=1"]).uris("P-Asserted-Identity") == ["sip:bob@x"]


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_another_users_from_asserts_nothing(edge, lab, phone, transport):
    edge.register(phone)
    stranger = lab.peer(transport=transport, claims=phone.address)
    claims = [f"From: <{ALICE}>;tag=1", f"P-Preferred-Identity: <{ALICE}>", f"P-Asserted-Identity: <{ALICE}>"]
    arrived = edge.outcome(stranger, SOS, claims)
    assert (arrived["P-Asserted-Identity"], arrived["P-Preferred-Identity"]) == (None, f"<{ALICE}>")
    assert stranger.response(stranger.invite(edge.pcscf, "sip:bob@x", claims)).status == 403


def test_380_asserts_the_path_of_the_registration(edge, phone):
    path = edge.register(phone)
    assert edge.outcome(phone, SOS, [SDP_TYPE], b"c=PSTN E164 -\r\n").uris("P-Asserted-Identity") == [path]


def test_ordinary_call_goes_to_the_core_whatever_its_route_says(edge, lab, phone):
    edge.register(phone)
    gateway = lab.peer()
    sent = phone.invite(edge.pcscf, "sip:1120@x", [SDP_TYPE, f"Route: <{gateway.uri};lr>",
                                                   "P-Asserted-Identity: <sip:boss@x>"], SDP)
    calling, called = connect(phone, edge.pcscf, sent, edge.core)
    arrived = called.invite
    assert (arrived.uri, arrived.body, arrived["Priority"]) == ("sip:1120@x", SDP, None)
    assert arrived.uris("Route") == [f"sip:orig@{edge.core.address};lr"]
    assert arrived.uris("P-Asserted-Identity") == [ALICE, TEL]
    calling.exchange("INFO", called)
    called.exchange("BYE", calling)
    assert not gateway.requests()


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_callback_reaches_a_phone_behind_nat(edge, lab, transport):
    phone = lab.peer(transport=transport, claims="phone.invalid:5060")
    sent = edge.call_back(phone, edge.register(phone), ["P-Charging-Vector: icid-value=1"])
    calling, called = connect(edge.core, edge.pcscf, sent, phone, headers=["P-Asserted-Identity: <sip:boss@x>"])
    assert (called.invite["Route"], called.invite["P-Charging-Vector"]) == (None, None)
    assert calling.answer["P-Asserted-Identity"] is None
    calling.exchange("INFO", called)
    called.exchange("BYE", calling)


def test_only_the_core_can_use_a_path(edge, lab, phone):
    path, stranger = edge.register(phone), lab.peer()
    assert stranger.response(stranger.invite(edge.pcscf, phone.contact, [f"Route: <{path}>"])).status == 403


@pytest.mark.parametrize("identity, kept", [("sip:psap@example.org", True), ("sip:king@127.0.0.1:5070", True),
                                            ("sip:seller@example.org", False)])
def test_callback_priority_is_kept_from_listed_psaps_only(edge, phone, identity, kept):
    edge.call_back(phone, edge.register(phone), ["Priority: psap-callback", f"P-Asserted-Identity: <{identity}>"])
    arrived = phone.expect("INVITE")
    phone.reply(arrived, 486)
    assert arrived["Priority"] == ("psap-callback" if kept else None)


def own_pcscf(lab, ecscf, logic, **settings):
    return lab.kamailio(lab.file(f"""#!KAMAILIO
include_file "{CONFIGURATIONS}/routes/server.cfg"
include_file "{CONFIGURATIONS}/routes/pcscf.cfg"
modparam("ims_emerg", "callback_window", 3)
request_route {{
    route(EMERG_RECEIVE);
    route(EMERG_ANSWER_PING);
    if($hdr(X-User) != $null)
        pcscf_emerg_set_caller("normal", "$hdr(X-User), {TEL}", "<sip:term@pcscf.example.org;lr>");
    route(EMERG_PCSCF);
    {logic}
}}
"""), ECSCF_LIST=lab.pool(ecscf), TABLES="", **settings)


def test_script_hands_in_the_facts_of_its_own_store(lab, phone):
    ecscf = lab.peer()
    sent = phone.invite(own_pcscf(lab, ecscf, "", UNREGISTERED=0), SOS, [f"X-User: {ALICE}"])
    arrived = ecscf.expect("INVITE")
    assert arrived.uris("P-Asserted-Identity") == [ALICE, TEL]
    ecscf.reply(arrived, 503)
    assert phone.response(sent).uris("P-Asserted-Identity") == ["sip:term@pcscf.example.org;lr"]


def test_script_can_ask_whether_the_callee_called_lately(lab, phone):
    ecscf = lab.peer()
    server = own_pcscf(lab, ecscf, 'if(pcscf_emerg_called_lately()) sl_send_reply("200", "Yes");'
                                   'else sl_send_reply("404", "No");')

    def called_lately(uri):
        return phone.response(phone.request(server, "MESSAGE", uri)).status == 200
    assert not called_lately(ALICE)
    phone.invite(server, SOS, [f"X-User: {ALICE}"])
    ecscf.expect("INVITE")
    assert [called_lately(uri) for uri in (ALICE, "sip:+12065550123@x", "sip:bob@x")] == [True, True, False]
    wait_for(lambda: not called_lately(ALICE), "the window to close")
