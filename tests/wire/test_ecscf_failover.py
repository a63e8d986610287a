"""From one PSAP to the next."""

import itertools
import time

import pytest

from lab.bodies import OPTIONAL, located, multipart
from lab.kamailio import RpcError
from lab.sip import connect
from lab.system import wait_for
from rig import SOS, audit_of

VECTOR = 'icid-value=abc;orig-ioi=visited;term-ioi=x;pdngw=192.0.2.1;eps-info="eps-item=1"'
CHARGING = [f"P-Charging-Vector: {VECTOR}", "P-Charging-Function-Addresses: ccf=192.0.2.9"]
HERE = located(1, 1, headers=CHARGING)
TEL = "tel:+12065550199"
KINDS = ["sip", "bgcf", "ibcf", "ibcf+bgcf"]


def hop_of(kind, peer):
    """A PSAP's columns with `peer` as the next hop, and the Request-URI and Route that it must get."""
    return {"sip": (f"{peer.uri},,", SOS, [peer.uri]),
            "bgcf": (f"{TEL},{peer.uri},", TEL, [peer.uri]),
            "ibcf": (f"sip:psap.invalid,,{peer.uri}", SOS, [peer.uri, "sip:psap.invalid"]),
            "ibcf+bgcf": (f"{TEL},sip:bgcf.invalid,{peer.uri}", TEL, [peer.uri, "sip:bgcf.invalid"])}[kind]


@pytest.mark.parametrize("kinds", itertools.product(KINDS, KINDS), ids="-then-".join)
def test_each_attempt_is_built_from_the_original_request(lab, phone, kinds):
    kinds = (*kinds, kinds[0])
    peers = [lab.peer() for _ in kinds]
    hops = [hop_of(kind, peer) for kind, peer in zip(kinds, peers)]
    ecscf = lab.ecscf(*[hop[0] for hop in hops], IOI="home.example.org")
    phone.invite(ecscf, "tel:112", [f"Route: <{ecscf.uri};lr>", *HERE[0]], HERE[1])
    for kind, peer, (_, uri, routes) in zip(kinds, peers, hops):
        arrived = peer.expect("INVITE")
        assert (arrived.uri, arrived.uris("Route")) == (uri, [f"{route};lr" for route in routes])
        assert (len(arrived.values("Record-Route")), arrived.body.replace(OPTIONAL, b"")) == (1, HERE[1])
        assert (OPTIONAL in arrived.body) == ("bgcf" in kind)
        assert arrived.copy_of("P-Charging-Function-Addresses", "P-Charging-Vector") == ([] if kind == "sip" else [
            CHARGING[1],
            'P-Charging-Vector: icid-value=abc;pdngw=192.0.2.1;eps-info="eps-item=1";orig-ioi=home.example.org'])
        peer.reply(arrived, 503)


@pytest.fixture(scope="module")
def chain(shared_lab):
    psaps = [shared_lab.peer() for _ in range(3)]
    return shared_lab.ecscf(*psaps, HOP_TIMEOUT=700, PROGRESS_TIMEOUT=1000, FAILURE_HOLD=0), *psaps


@pytest.mark.parametrize("status", [None, 100, 302, 380, 403, 404, 424, 480, 486, 487, 500, 503])
def test_next_psap_is_tried_after_a_refusal_or_silence(chain, phone, status):
    ecscf, first, second, _ = chain
    sent = phone.invite(ecscf, SOS, *HERE)
    tried = first.expect("INVITE", sent)
    if status:
        first.reply(tried, status)
    calling, called = connect(phone, ecscf, sent, second)
    calling.exchange("BYE", called)
    attempts = audit_of(ecscf, sent)["attempts"]
    assert [(attempt["psap"], attempt["result"]) for attempt in attempts] == [
        ("p0", "timeout" if status in (None, 100) else str(status)), ("p1", "200")]
    if status == 100:
        first.expect("CANCEL", sent)


def ecall_control(received):
    return (["Content-Type: multipart/mixed;boundary=part"], multipart([(
        ["Content-Type: application/EmergencyCallData.Control+xml"],
        b'<EmergencyCallData.Control><ack received="%s" ref="1"/></EmergencyCallData.Control>' % received)]))


@pytest.mark.parametrize("answer", [(422,), (486, *ecall_control(b"true"))], ids=lambda a: a[0])
def test_answer_that_stands_reaches_the_caller_with_no_failover(chain, phone, answer):
    ecscf, first, second, _ = chain
    sent = phone.invite(ecscf, f"{SOS}.ecall.automatic", *HERE)
    refusal = first.reply(first.expect("INVITE", sent), *answer)
    got = phone.response(sent)
    assert (got.status, got.body) == (refusal.status, refusal.body)
    assert not second.requests(sent)


def test_ecall_data_that_was_not_received_goes_on_unchanged(chain, phone):
    ecscf, first, second, _ = chain
    headers, body = HERE
    body = body.replace(b"--part--", b"--part\r\nContent-Type: application/EmergencyCallData.eCall.MSD\r\n\r\n"
                        + bytes(range(256)) + b"\r\n--part--")
    sent = phone.invite(ecscf, f"{SOS}.ecall.manual", headers, body)
    first.reply(first.expect("INVITE", sent), 486, *ecall_control(b"false"))
    assert connect(phone, ecscf, sent, second)[1].invite.body == body


def test_contacts_of_a_3xx_come_first_in_order_of_q(chain, lab, phone):
    ecscf, first, second, _ = chain
    low, high = lab.peer(), lab.peer()
    sent = phone.invite(ecscf, SOS, *HERE)
    first.reply(first.expect("INVITE", sent), 302, [
        f"Contact: <{low.uri}>;q=0.1, <mailto:x@y>, <{first.uri}>", f"Contact: <{high.uri}?Subject=x>;q=0.9"])
    for peer in (high, low):
        arrived = peer.expect("INVITE")
        assert (arrived.uri, arrived.uris("Route"), arrived["Subject"]) == (SOS, [f"{peer.uri};lr"], None)
        peer.reply(arrived, 302, [f"Contact: <{high.uri}>"])
    connect(phone, ecscf, sent, second)


def test_psap_that_rings_is_given_time(chain, phone):
    ecscf, first, second, third = chain
    ringing = phone.invite(ecscf, SOS, *HERE)
    arrived = first.expect("INVITE", ringing)
    first.reply(arrived, 180)
    # A call to silent PSAPs is the clock: it takes longer than both short timers.
    assert phone.response(phone.invite(ecscf, SOS, *HERE)).status == 503
    connect(phone, ecscf, ringing, first, arrived=arrived)
    assert not second.requests(ringing)


@pytest.mark.parametrize("failed_first", [False, True])
def test_cancel_ends_the_search_for_a_psap(chain, lab, phone, failed_first):
    ecscf, *psaps = chain
    pcscf = lab.pcscf(ecscf)
    sent = phone.invite(pcscf, SOS, *HERE)
    if failed_first:
        psaps[0].reply(psaps[0].expect("INVITE", sent), 500)
    current, following = psaps[failed_first:][:2]
    arrived = current.expect("INVITE", sent)
    current.reply(arrived, 180)
    phone.response(sent, 180)
    assert phone.response(phone.cancel(sent)).status == 200
    current.reply(current.expect("CANCEL", sent), 200)
    current.reply(arrived, 487)
    assert phone.response(sent).status == 487
    assert not following.requests(sent)
    assert ecscf.rpc_list("calls", f"call_id={sent.call_id}") == [{"total": 0}]


def test_cancel_while_a_psap_is_silent_ends_the_search(chain, phone):
    ecscf, first, second, _ = chain
    sent = phone.invite(ecscf, SOS, *HERE)
    first.expect("INVITE", sent)
    phone.cancel(sent)
    assert phone.response(sent).status == 487
    assert not second.requests(sent)


def test_with_no_psap_left_the_503_becomes_a_380(chain, lab, phone):
    ecscf, *psaps = chain
    for server, status in ((ecscf, 503), (lab.pcscf(ecscf), 380)):
        sent = phone.invite(server, SOS, *HERE)
        for psap in psaps:
            psap.reply(psap.expect("INVITE", sent), 486)
        answer = phone.response(sent)
        assert (answer.status, "No PSAP" in (answer["Reason"] or "")) == (status, status == 503)


def test_two_dead_psaps_and_a_live_third_ring_within_5_s_by_default(lab, phone):
    psaps = [lab.peer() for _ in range(3)]
    pcscf = lab.pcscf(lab.ecscf(*psaps))
    started, sent = time.monotonic(), phone.invite(pcscf, SOS, *HERE)
    psaps[2].reply(psaps[2].take(lambda m: m.method == "INVITE", "INVITE", 20), 180)
    assert phone.response(sent, 180).received_at - started < 5


def test_psap_that_cannot_be_sent_to_is_passed_over(lab, phone):
    live = lab.peer()
    ecscf = lab.ecscf("sip:[::1]:9,,", "sips:127.0.0.1:9,,", live)
    sent = phone.invite(ecscf, SOS, *HERE)
    connect(phone, ecscf, sent, live)
    assert [attempt["result"] for attempt in audit_of(ecscf, sent)["attempts"]] == ["unreachable"] * 2 + ["200"]


def order_of_attempts(ecscf, phone, psaps, status=486):
    for psap in psaps:
        psap.automatic = lambda m, psap=psap: m.method == "INVITE" and psap.reply(m, status)
    sent = phone.invite(ecscf, SOS, *HERE)
    phone.response(sent)
    return " ".join(attempt["psap"] for attempt in audit_of(ecscf, sent)["attempts"])


def states(ecscf):
    return [psap["state"] for psap in ecscf.rpc_list("psaps")[:-1]]


def test_psap_out_of_service_is_skipped_also_after_a_reload(lab, phone):
    psaps = [lab.peer() for _ in range(3)]
    ecscf = lab.ecscf(*psaps)
    ecscf.rpc("psap_state", "P0", "down")
    ecscf.rpc("reload")
    assert (states(ecscf), order_of_attempts(ecscf, phone, psaps)) == (["down", "up", "up"], "p1 p2")
    assert ecscf.rpc("explain", "lat=1", "lon=1")["psap"] == "p1"
    for name in ("p1", "p2"):
        ecscf.rpc("psap_state", name, "down")
    assert order_of_attempts(ecscf, phone, psaps) == "p0 p1 p2"
    ecscf.rpc("psap_state", "p0", "up")
    assert order_of_attempts(ecscf, phone, psaps) == "p0"
    for words, cause in ((["nobody", "down"], "not the id"), (["p0", "sideways"], "usage")):
        with pytest.raises(RpcError, match=cause):
            ecscf.rpc("psap_state", *words)


def test_psap_that_failed_waits_behind_its_backups_for_a_while(lab, phone):
    psaps = [lab.peer() for _ in range(3)]
    rows = f"id,uri,backup,default\np0,{psaps[0].uri},p1,\np1,{psaps[1].uri},,\np2,{psaps[2].uri},,sos"
    ecscf = lab.ecscf(tables=dict(psaps=rows), FAILURE_HOLD=4)
    sent = phone.invite(ecscf, SOS, *HERE)
    psaps[0].reply(psaps[0].expect("INVITE"), 503)
    connect(phone, ecscf, sent, psaps[1])
    assert (states(ecscf)[0], order_of_attempts(ecscf, phone, psaps)) == ("failed", "p1 p0 p2")
    wait_for(lambda: states(ecscf)[0] == "up", "the hold to end", 20)
    assert order_of_attempts(ecscf, phone, psaps) == "p0 p1 p2"


def test_test_call_goes_only_to_a_psap_listed_for_tests(chain, lab, phone):
    ecscf, *psaps = chain
    sent = phone.invite(ecscf, "urn:service:test.sos", *HERE)
    assert phone.response(sent).status == 404
    assert not any(psap.requests(sent) for psap in psaps)
    tester = lab.peer()
    listed = lab.ecscf(tables=dict(psaps=f"id,uri,default\np0,{psaps[0].uri},sos\nt,{tester.uri},test.sos"))
    phone.invite(listed, "urn:service:test.sos.fire", *HERE)
    assert tester.expect("INVITE").uri == "urn:service:test.sos.fire"
