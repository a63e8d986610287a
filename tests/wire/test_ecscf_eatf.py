"""The detour by someone else's EATF."""

import pytest

from lab.message import unique
from lab.sip import connect
from rig import SOS, attempts_of


def with_imei(phone):
    return [f'Contact: <{phone.contact}>;+sip.instance="<urn:gsma:imei:35209900-176148-0>"',
            "P-Asserted-Identity: <tel:+12065550123>", "P-Charging-Vector: icid-value=abc;orig-ioi=visited"]


@pytest.fixture
def net(lab):
    eatf, psap = lab.peer(), lab.peer()
    return lab.ecscf(psap, EATF=eatf.uri, IOI="here", CPC="emergency", HOP_TIMEOUT=1000), eatf, psap


def send_back(ecscf, eatf, arrived, call_id):
    return eatf.invite(ecscf, arrived.uri, [f"Route: {arrived.values('Route')[1]}", f"Call-ID: {call_id}",
                                            *arrived.copy_of("From", "Contact", "P-Charging-Vector")])


@pytest.mark.parametrize("keeps_call_id", [False, True])
def test_invite_with_an_imei_goes_by_the_eatf_and_is_routed_when_it_is_back(net, phone, keeps_call_id):
    ecscf, eatf, psap = net
    sent = phone.invite(ecscf, SOS, [f"Route: <{ecscf.uri};lr>", *with_imei(phone)])
    arrived = eatf.expect("INVITE")
    first, second = arrived.uris("Route")
    assert first == f"{eatf.uri};lr" and second.startswith(f"{ecscf.uri};") and not arrived["Record-Route"]
    assert (arrived["P-Charging-Vector"], arrived.uris("P-Asserted-Identity")) == (
        "icid-value=abc;orig-ioi=here", ["tel:+12065550123;cpc=emergency"])
    eatf.reply(arrived, 100)
    back = send_back(ecscf, eatf, arrived, sent.call_id if keeps_call_id else unique())
    calling, called = connect(eatf, ecscf, back, psap)
    eatf.reply(arrived, 200)
    assert phone.response(sent).status == 200 and ecscf.rpc_list("calls")[-1]["total"] == 1
    assert attempts_of(ecscf, back) == [("p0", "200")]
    calling.exchange("BYE", called)
    assert eatf.requests() == psap.requests() == []


def test_message_and_invite_with_no_imei_skip_the_eatf(net, phone):
    ecscf, eatf, psap = net
    connect(phone, ecscf, phone.invite(ecscf), psap)
    psap.expect("MESSAGE", phone.request(ecscf, "MESSAGE", SOS, with_imei(phone)))
    assert eatf.requests() == []


@pytest.mark.parametrize("status", [None, 100, 404, 503, 603])
def test_dead_eatf_is_gone_round(lab, status):
    eatf, psap, phone = lab.peer("127.0.0.2"), lab.peer(), lab.peer("127.0.0.2")
    ecscf = lab.ecscf(psap, EATF=eatf.uri, HOP_TIMEOUT=700, TRUSTED="127.0.0.2")
    pcscf_entry = f"Record-Route: <{phone.uri};lr>"
    sent = phone.invite(ecscf, SOS, [pcscf_entry, *with_imei(phone)])
    arrived = eatf.expect("INVITE")
    if status:
        eatf.reply(arrived, status)
    answer = psap.reply(routed := psap.expect("INVITE"), 200)
    assert phone.response(sent).status == 200 and routed.uris("Route") == [f"{psap.uri};lr"]
    assert (ecscf.rpc("calls")["call_id"], ecscf.rpc("stats")["eatf_failures"]) == (sent.call_id, 1)
    psap.request(ecscf, "BYE", phone.contact, [f"From: {answer['To']}", f"To: {sent['From']}", *sent.copy_of("Call-ID"),
                                               *[f"Route: {entry}" for entry in routed.values("Record-Route")]])
    phone.expect("BYE")


def test_answer_to_a_call_that_has_come_back_from_the_eatf_stands(net, phone):
    ecscf, eatf, psap = net
    sent = phone.invite(ecscf, SOS, with_imei(phone))
    eatf.reply(arrived := eatf.expect("INVITE"), 100)
    back = send_back(ecscf, eatf, arrived, unique())
    psap.reply(psap.expect("INVITE"), 486)
    eatf.reply(arrived, eatf.response(back).status)
    assert (phone.response(sent).status, ecscf.rpc("stats")["eatf_failures"]) == (500, 0)


def test_eatf_that_drops_our_route_is_not_asked_twice(net, phone):
    ecscf, eatf, psap = net
    phone.invite(ecscf, SOS, with_imei(phone))
    arrived = eatf.expect("INVITE")
    psap.expect("INVITE", eatf.invite(ecscf, SOS, arrived.copy_of("Contact")))


def test_eatfs_responses_are_edited_as_a_psaps_are(net, phone):
    ecscf, eatf, _ = net
    sent = phone.invite(ecscf, "tel:911", with_imei(phone))
    arrived = eatf.expect("INVITE")
    for status in (183, 200):
        eatf.reply(arrived, status, ["P-Preferred-Identity: <sip:taker@x>",
                                     "P-Charging-Vector: icid-value=abc;orig-ioi=here;term-ioi=eatf"])
        assert phone.response(sent, status).copy_of(
            "P-Preferred-Identity", "P-Asserted-Identity", "P-Charging-Vector") == [
            "P-Asserted-Identity: <tel:911>", "P-Charging-Vector: icid-value=abc;orig-ioi=visited;term-ioi=here"]
