"""Calls that are up: listing, release, timers, charging, privacy, trust and audit."""

import json
import urllib.request

import pytest

from lab.bodies import SDP, SDP_TYPE, circle, civic, located, lte, pidf, with_document
from lab.kamailio import CONFIGURATIONS, RpcError
from lab.sip import connect
from lab.system import wait_for
from rig import SOS, audit_of

ALICE = "P-Asserted-Identity: <sip:alice@ims.example.org>, <tel:+12065550123>"
IMS_PART = (["Content-Type: application/3gpp-ims+xml"], b'<ims-3gpp version="1"/>')


@pytest.fixture(scope="module")
def net(shared_lab):
    psap = shared_lab.peer("127.0.0.2")
    return shared_lab.ecscf(psap, shared_lab.peer(), TRUSTED="127.0.0.1/32"), psap


def call(ecscf, psap, phone, headers=(), body=None, uri=SOS, first=None):
    first = first or ecscf
    content = (headers, body) if body is not None else located(1, 1, headers=headers)
    return connect(phone, first, phone.invite(first, uri, *content), psap, ecscf)


def listed(ecscf, leg):
    return ecscf.rpc_list("calls", f"call_id={leg.invite.call_id}")[:-1]


def test_call_is_listed_until_its_bye(net, phone):
    calling, called = call(*net, phone, [ALICE, "P-Charging-Vector: icid-value=abc"])
    [entry] = listed(net[0], calling)
    assert entry.pop("age") < 20
    assert entry == dict(call_id=calling.invite.call_id, service=SOS, caller="sip:alice@ims.example.org", psap="p0",
                         source="geo", row="areas.geojson:1 feature 1", lat="1.0", lon="1.0", radius=30, icid="abc")
    called.exchange("BYE", calling)
    assert not listed(net[0], calling)


def test_calls_come_in_pages(lab, phone):
    psap = lab.peer()
    psap.automatic = lambda m: m.method == "INVITE" and psap.reply(m, 200)
    ecscf = lab.ecscf(psap)
    sent = []
    for _ in range(301):
        sent.append(phone.invite(ecscf, SOS, *located(1, 1)))
        phone.response(sent[-1])
    seen, end = [], {"next_offset": 0}
    while "next_offset" in end:
        *page, end = ecscf.rpc_list("calls", f"offset={end['next_offset']}", "limit=100000")
        assert 0 < len(page) < end["total"] == 301
        seen += [str(entry["call_id"]) for entry in page]
    assert sorted(seen) == sorted(request.call_id for request in sent)


def test_unmarked_call_learns_its_number_and_updates_its_location(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    pcscf = lab.pcscf(ecscf)
    sent = phone.invite(pcscf, "sip:911@ims.example.org", [SDP_TYPE], SDP)
    arrived = psap.expect("INVITE")
    psap.reply(arrived, 180, ["P-Asserted-Identity: <sip:desk7@psap>"])
    assert phone.response(sent, 180).uris("P-Asserted-Identity") == ["tel:112"]
    calling, called = connect(phone, pcscf, sent, psap, ecscf, arrived=arrived)
    assert calling.answer.uris("P-Asserted-Identity") == ["tel:112"]
    assert "lat" not in listed(ecscf, calling)[0]
    headers, body = with_document(pidf(circle(5, 6) + civic(country="AT")), [lte("232010001000A001")])
    assert calling.exchange("UPDATE", called, headers, body).body == body
    [entry] = listed(ecscf, calling)
    assert [entry[key] for key in ("lat", "lon", "address", "cell")] == ["5.0", "6.0", "country=AT", "232-01-1-40961"]


def test_dialled_number_is_the_one_asserted_to_the_caller(net, phone):
    assert call(*net, phone, uri="tel:911")[0].answer.uris("P-Asserted-Identity") == ["tel:911"]


def test_release_sends_bye_both_ways_also_after_a_failover(lab, phone):
    dead, psap = lab.peer(), lab.peer()
    ecscf = lab.ecscf(dead, psap)
    pcscf = lab.pcscf(ecscf)
    sent = phone.invite(pcscf, SOS, *located(1, 1))
    refused = dead.expect("INVITE")
    dead.reply(refused, 183)
    phone.response(sent, 183)
    dead.reply(refused, 500)
    calling, called = connect(phone, pcscf, sent, psap, ecscf)
    calling.exchange("INFO", called)
    ecscf.rpc("release", sent.call_id)
    for leg in (calling, called):
        bye = leg.peer.expect("BYE")
        assert (bye.uri, bye["To"].split(";")[-1]) == (leg.peer.contact, leg.local.split(";")[-1])
        leg.peer.reply(bye, 200)
    assert bye.cseq > calling.cseq
    assert not listed(ecscf, calling)


def test_release_of_a_ringing_call_cancels_it(net, phone):
    ecscf, psap = net
    sent = phone.invite(ecscf, SOS, *located(1, 1))
    psap.reply(psap.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    ecscf.rpc("release", sent.call_id)
    assert phone.response(sent).status == 487
    psap.expect("CANCEL", sent)
    with pytest.raises(RpcError, match="no emergency call"):
        ecscf.rpc("release", sent.call_id)


def test_session_refresh_is_required_of_a_phone_that_supports_it(net, phone):
    calling, called = call(*net, phone, ["Supported: timer"])
    assert called.invite["Session-Expires"] == "1800"
    assert (calling.answer["Session-Expires"], calling.answer["Require"]) == ("1800;refresher=uac", "timer")
    calling.exchange("BYE", called)


@pytest.mark.parametrize("by_refresh", [False, True])
def test_session_is_dropped_at_the_agreed_expiry_and_no_bye_is_sent(net, phone, by_refresh):
    ecscf, psap = net
    agreed = ["Session-Expires: 1;refresher=uas"]
    sent = phone.invite(ecscf, SOS, *located(1, 1, headers=["Supported: timer"]))
    calling, called = connect(phone, ecscf, sent, psap, headers=[] if by_refresh else agreed)
    if by_refresh:
        refresh = calling.send("UPDATE")
        psap.reply(psap.expect("UPDATE", sent), 200, agreed)
        phone.response(refresh)
    wait_for(lambda: not listed(ecscf, calling), "the session to expire")
    assert not phone.requests() + psap.requests(sent)
    called.exchange("BYE", calling)


def test_no_session_timer_is_forced_on_other_phones_and_none_ends_a_call(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, CALL_LIFETIME=1)
    calling, called = call(ecscf, psap, phone)
    assert (called.invite["Session-Expires"], calling.answer["Session-Expires"]) == (None, None)
    wait_for(lambda: not ecscf.rpc_list("dlg.list"), "the dialog to expire")
    assert not listed(ecscf, calling)
    assert not phone.requests() + psap.requests()
    calling.exchange("INVITE", called)
    calling.exchange("BYE", called)


def test_charging_and_3gpp_body_never_reach_a_psap(net, phone):
    vector = "P-Charging-Vector: icid-value=abc;ggsn=192.0.2.1"
    headers, body = with_document(pidf(circle(1, 1)), [vector], [IMS_PART])
    calling, called = call(*net, phone, headers, body)
    assert called.invite.body == located(1, 1)[1]
    info = calling.exchange("INFO", called, [vector, *IMS_PART[0]], IMS_PART[1])
    assert (info["P-Charging-Vector"], info["Content-Type"], info.body) == (None, None, b"")
    sent = called.send("INFO")
    phone.reply(phone.expect("INFO"), 200, [vector, *IMS_PART[0]], IMS_PART[1])
    answer = called.peer.response(sent)
    assert (answer["P-Charging-Vector"], answer.body) == (None, b"")


def test_saved_charging_values_are_put_back_towards_a_bgcf(lab, phone):
    bgcf = lab.peer()
    ecscf = lab.ecscf(f"tel:+1,{bgcf.uri},", IOI="us")
    calling, called = call(ecscf, bgcf, phone, ["P-Charging-Vector: icid-value=abc",
                                                "P-Charging-Function-Addresses: ccf=c"])
    later = "icid-value=abc;pdngw=192.0.2.1"
    assert calling.exchange("UPDATE", called, [f"P-Charging-Vector: {later}"])["P-Charging-Vector"] == (
        f"{later};orig-ioi=us")
    assert listed(ecscf, calling)[0]["charging_vector"] == later
    calling.send("ACK")
    assert bgcf.expect("ACK")["P-Charging-Vector"] is None
    bye = calling.exchange("BYE", called)
    assert (bye["P-Charging-Vector"], bye["P-Charging-Function-Addresses"]) == (f"{later};orig-ioi=us", "ccf=c")


def test_privacy_is_honoured_by_policy_only(net, lab, phone):
    private = [ALICE, "Privacy: id", lte("3104100001000A001")]
    assert call(*net, phone, private)[1].invite["P-Asserted-Identity"]
    psap = lab.peer()
    ecscf = lab.ecscf(psap, lab.peer(), HONOUR_PRIVACY=1)
    calling, called = call(ecscf, psap, phone, private)
    assert SDP in called.invite.body
    for message in (called.invite, calling.exchange("UPDATE", called, *located(1, 1, headers=private))):
        for secret in ("alice", "gml:pos", "Geolocation", "A001"):
            assert secret not in repr(message)
    assert b"gml:pos" in call(ecscf, psap, phone, [ALICE])[1].invite.body


def test_caller_with_no_identity_gets_a_number_from_its_imei(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, IMEI_CALLBACK=1, IOI="ims.example.org")
    contact = f'Contact: <{phone.contact}>;+sip.instance="<urn:gsma:imei:35209900-176148-0>"'
    assert call(ecscf, psap, phone, [contact])[1].invite.uris("P-Asserted-Identity") == [
        "tel:9110176148;phone-context=ims.example.org"]
    assert call(ecscf, psap, phone, [contact, ALICE])[1].invite.copy_of("P-Asserted-Identity") == [ALICE]


def test_ecscf_policy_refuses_methods_or_answers_380(lab, phone):
    ecscf = lab.ecscf(lab.peer(), METHODS="INVITE", REDIRECT_SERVICES="marine")
    answer = phone.response(phone.request(ecscf, "MESSAGE", SOS))
    assert (answer.status, answer["Allow"]) == (405, "INVITE")
    sent = phone.invite(ecscf, f"{SOS}.marine")
    assert phone.response(sent).status == audit_of(ecscf, sent)["status"] == 380


def test_geolocation_routing_is_honoured_by_setting(lab, phone):
    here, default = lab.peer(), lab.peer()
    ecscf = lab.ecscf(here, default, GEOLOCATION_ROUTING=1)
    headers, body = located(1, 1)
    call(ecscf, here, phone, headers, body)
    assert call(ecscf, default, phone, [line.replace("yes", "no") for line in headers], body)[1].invite.body == body


def test_outsiders_get_403_and_cannot_use_a_dialog_as_a_relay(net, lab, phone):
    ecscf, psap = net
    outsider, gateway = lab.peer("127.0.0.3"), lab.peer()
    assert outsider.response(outsider.invite(ecscf)).status == 403
    forged = ["To: <tel:+1>;tag=1", f"Route: <{ecscf.uri};lr>"]
    assert outsider.response(outsider.invite(ecscf, gateway.uri, forged)).status == 403
    calling, called = call(ecscf, psap, phone)
    calling.peer, calling.target, called.target = outsider, gateway.uri, gateway.uri
    assert outsider.response(calling.send("INFO")).status == 403
    called.send("INFO")
    phone.expect("INFO")
    assert not gateway.requests()


def test_audit_line_keeps_text_as_text_and_leaves_out_who_and_where(net, phone):
    odd = 'a"b\\c}{%s%n\udcff'
    calling, _ = call(*net, phone, [f"Call-ID: {odd}", ALICE, 'P-Charging-Vector: icid-value="x;y"'])
    line = audit_of(net[0], odd.replace("\udcff", "?"))
    assert line.pop("time").endswith("Z") and line["attempts"][0].pop("delay_ms") >= 0
    assert line == dict(call_id=line["call_id"], icid="x;y", service=SOS, source="geo", status=200,
                        row="areas.geojson:1 feature 1", attempts=[dict(psap="p0", result="200")])


def test_audit_file_has_position_and_identity_by_setting(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, AUDIT_FILE="audit.json", AUDIT_PERSONAL=1)
    call(ecscf, psap, phone, [ALICE])
    [line] = map(json.loads, wait_for((ecscf.run_dir / "audit.json").read_text, "the line").splitlines())
    assert (line["caller"], line["lat"], line["lon"]) == ("sip:alice@ims.example.org", 1, 1)
    assert "audit" not in ecscf.log


def test_counters_reach_prometheus(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, role=lab.file(f"""#!KAMAILIO
tcp_accept_no_cl=yes
include_file "{CONFIGURATIONS}/ecscf.cfg"
loadmodule "xhttp.so"
loadmodule "xhttp_prom.so"
modparam("xhttp_prom", "xhttp_prom_stats", "ims_emerg:")
event_route[xhttp:request] {{ prom_dispatch(); }}
"""))
    call(ecscf, psap, phone)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert b"kamailio_ims_emerg_routed_geo 1" in direct.open(f"http://{ecscf.address}/metrics").read()


@pytest.mark.parametrize("redirect", ["", "sos"])
def test_rel6_scscf_routes_emergency_calls_itself_or_answers_380(lab, phone, redirect):
    psap = lab.peer()
    scscf = lab.ecscf(psap, REDIRECT_SERVICES=redirect, role=lab.file(f"""#!KAMAILIO
include_file "{CONFIGURATIONS}/routes/server.cfg"
include_file "{CONFIGURATIONS}/routes/scscf.cfg"
request_route {{
    route(EMERG_RECEIVE);
    route(EMERG_SCSCF);
    route(EMERG_ANSWER_PING);
    sl_send_reply("488", "The S-CSCF's own logic");
}}
"""))
    assert phone.response(phone.invite(scscf, "sip:bob@x")).status == 488
    assert phone.response(phone.request(scscf, "BYE", "sip:bob@x", ["To: <sip:bob@x>;tag=1"])).status == 488
    if redirect:
        assert phone.response(phone.invite(scscf)).status == 380
    else:
        calling, called = call(scscf, psap, phone, first=lab.pcscf(scscf))
        called.exchange("BYE", calling)


def test_answers_that_race_each_other_give_one_audit_line(lab, phone):
    """Each response may be taken by another worker."""
    psap, twin = lab.peer(), lab.peer()
    psap.automatic = lambda m: m.method == "INVITE" and [psap.reply(m, 180), psap.reply(m, 200), twin.reply(m, 200)]
    ecscf = lab.ecscf(psap, WORKERS=4)
    calls = [phone.invite(ecscf) for _ in range(200)]
    for sent in calls:
        phone.response(sent)
    assert {audit_of(ecscf, sent)["status"] for sent in calls} == {200}
