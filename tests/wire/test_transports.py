"""Long requests, and session timers."""

import socket
from pathlib import Path

import pytest

from ims import ALICE
from lab.bodies import SDP, SDP_TYPE, circle, located, pidf, with_document
from lab.message import unique
from lab.sip import connect
from lab.system import wait_for
from rig import SOS, attempts_of, await_hop
from test_gateway_registration import IDENTITY

LONG = with_document(pidf(circle(1, 1) + " " * 5000))


def node(lab, role, hop, **settings):
    if role == "gateway":
        return lab.kamailio(role, PCSCF=hop.uri, **settings)
    return getattr(lab, role)(hop, **settings)


def transport_of(request):
    return request["Via"].split()[0].rpartition("/")[2]


class Backlog:
    """Keeps a peer from accepting, so that the kernel drops each SYN."""

    def __init__(self, lab, peer):
        self.peer = peer
        peer._selector.unregister(peer._listener)
        peer._listener.listen(0)
        lab.enter_context(socket.create_connection((peer.host, peer.port)))

    def has_a_waiter(self):
        return f" 0100007F:{self.peer.port:04X} 02 " in Path("/proc/net/tcp").read_text()

    def open(self):
        self.peer._listener.listen(64)
        self.peer._selector.register(self.peer._listener, 1)


def test_invites_during_a_slow_connect_all_arrive(lab, phone):
    psap = lab.peer(transport="tcp")
    backlog, ecscf = Backlog(lab, psap), lab.ecscf(psap, PROBE_INTERVAL=0, HOP_TIMEOUT=30000)
    calls = [phone.invite(ecscf, SOS, *LONG) for _ in range(20)]
    wait_for(lambda: ecscf.rpc_list("calls")[-1]["total"] == 20 and backlog.has_a_waiter(), "all to be under way")
    backlog.open()
    assert all(psap.expect("INVITE", sent).body == LONG[1] for sent in calls)


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway"])
@pytest.mark.parametrize("takes_tcp", [True, False])
def test_long_request_goes_over_tcp_only_to_a_hop_that_takes_it(lab, phone, role, takes_tcp):
    hop = lab.peer().answer_probes() if takes_tcp else lab.peer().answer_probes().refuse_tcp()
    server = node(lab, role, hop, PROBE_INTERVAL=1)
    await_hop(server, hop, state="alive", tcp=takes_tcp)
    calling, called = connect(phone, server, phone.invite(server, SOS, *LONG), hop)
    requests = [called.invite, calling.exchange("UPDATE", called, *LONG), calling.exchange("BYE", called)]
    assert list(map(transport_of, requests)) == ["TCP" if takes_tcp else "UDP"] * 2 + ["UDP"]
    assert "ERROR" not in server.log


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway"])
@pytest.mark.parametrize("fault", ["refuses", "drops the SYN", "hangs up", "reads nothing"])
def test_same_hop_is_tried_over_udp_if_tcp_fails(lab, phone, role, fault):
    hop = lab.peer().answer_probes()
    server = node(lab, role, hop, PROBE_INTERVAL=1, HOP_TIMEOUT=1500)
    await_hop(server, hop, state="alive", tcp=1)
    if fault == "refuses":
        hop.refuse_tcp()
    elif fault == "drops the SYN":
        Backlog(lab, hop)
    else:
        hop.automatic = lambda m: hop.answer_if_probe(m) or transport_of(m) == "TCP" and (
            fault == "reads nothing" or not m.channel.shutdown(socket.SHUT_RDWR))
    calling, called = connect(phone, server, phone.invite(server, SOS, *LONG), hop)
    assert transport_of(called.invite) == "UDP" and server.rpc("stats")["tcp_fallbacks"] == 1
    assert role != "ecscf" or attempts_of(server, calling.invite) == [("p0", "200")]
    calling.exchange("BYE", called)


def test_request_whose_connection_closes_goes_over_udp_as_the_same_branch(lab, phone):
    hop = lab.peer().answer_probes()
    ecscf = lab.ecscf(hop, PROBE_INTERVAL=1)
    await_hop(ecscf, hop, state="alive", tcp=1)
    sent = phone.invite(ecscf, SOS, *LONG)
    first = hop.expect("INVITE", sent)
    hop.close_connections()
    assert hop.expect("INVITE", sent)["Via"] == first["Via"].replace("/TCP ", "/UDP ") != first["Via"]


def test_refusal_is_repeated_for_longer_than_a_hop_may_be_silent(lab, phone):
    copies = []
    phone.automatic = lambda message: message.status == 380 and copies.append(message)
    pcscf = lab.pcscf(lab.peer(), HOP_TIMEOUT=300)
    phone.invite(pcscf)
    wait_for(lambda: len(copies) >= 3, "two retransmissions")
    assert "WARNING" not in pcscf.log


def test_gateway_is_still_known_by_its_registration_over_tcp(lab, phone):
    core, ecscf = lab.peer(), lab.peer()
    pcscf = lab.pcscf(ecscf, CORE=core.uri)
    gateway = lab.kamailio("gateway", PCSCF=pcscf.uri, IDENTITY=IDENTITY, PROBE_INTERVAL=1)
    core.reply(core.expect("REGISTER"), 200, [f"P-Associated-URI: <{ALICE}>"])
    wait_for(lambda: pcscf.rpc_list("registrations")[-1]["total"], "the registration")
    await_hop(gateway, pcscf, tcp=1)
    calling, called = connect(phone, gateway, phone.invite(gateway, SOS, *LONG), ecscf, pcscf)
    assert "/TCP " in called.invite.values("Via")[1] and called.invite.uris("P-Asserted-Identity") == [ALICE]
    called.exchange("BYE", calling)


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway"])
@pytest.mark.parametrize("content", [([SDP_TYPE], SDP + b"a=x\r\n" * 10000), (["Subject: " + "x" * 40000], b"")],
                         ids=["body", "header"])
def test_very_long_invite_can_be_cancelled_and_its_refusal_acknowledged(lab, role, content):
    phone, hop = lab.peer(transport="tcp"), lab.peer()
    server = node(lab, role, hop)
    sent = phone.invite(server, SOS, *content)
    hop.reply(arrived := hop.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    phone.cancel(sent)
    cancel = hop.expect("CANCEL", sent)
    hop.reply(arrived, 487)
    for request in (cancel, hop.expect("ACK", sent)):
        assert (request.uri, request["Via"], request["From"], request.values("Route")) == (
            arrived.uri, arrived["Via"], arrived["From"], arrived.values("Route"))
    assert phone.response(sent).status == 487


def test_very_long_reinvite_has_its_refusal_acknowledged(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    pcscf = lab.pcscf(ecscf)
    legs = connect(phone, pcscf, phone.invite(pcscf), psap, ecscf)
    for sender, receiver in (legs, legs[::-1]):
        sent = sender.send("INVITE", [SDP_TYPE], SDP + b"a=x\r\n" * 8000)
        receiver.peer.reply(receiver.peer.expect("INVITE", sent), 488)
        assert receiver.peer.expect("ACK", sent).cseq == sent.cseq and sender.peer.response(sent).status == 488


def test_invite_that_could_not_be_cancelled_gets_a_380(lab, phone):
    pcscf = lab.pcscf(ecscf := lab.peer())
    assert phone.response(phone.invite(pcscf, SOS, [f'From: "{"x" * 33000}" <sip:a@b>;tag=1'])).status == 380
    assert not ecscf.requests()


@pytest.mark.parametrize("is_answered", [False, True])
@pytest.mark.parametrize("header", [f"i: {unique()}", f"call-id :  {unique()}", "Call-ID: " + "x" * 1023],
                         ids=["compact", "spaced", "long"])
def test_any_call_can_be_released_by_the_call_id_that_is_listed(lab, phone, header, is_answered):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    sent = phone.invite(ecscf, SOS, [header])
    psap.reply(arrived := psap.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    if is_answered:
        connect(phone, ecscf, sent, psap, arrived=arrived)
    ecscf.rpc("release", f"s:{ecscf.rpc('calls')['call_id']}")
    assert psap.expect("BYE" if is_answered else "CANCEL", sent)
    assert phone.expect("BYE", sent) if is_answered else phone.response(sent).status == 487


@pytest.mark.parametrize("asked, given, answered", [
    ("600", None, "600;refresher=uac"), ("900;refresher=uac", None, "900;refresher=uac"),
    ("600", "1800;refresher=uas", "600;refresher=uac"), ("600", "300;refresher=uas", "300;refresher=uas"),
    (None, "7200;refresher=uac", "1800;refresher=uac"), ("3600", None, "3600;refresher=uac")])
def test_200_has_no_larger_session_expires_than_the_forwarded_invite(lab, phone, asked, given, answered):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    sent = phone.invite(ecscf, SOS, *located(1, 1, headers=["Supported: timer"] + [f"x: {asked}"] * bool(asked)))
    calling, called = connect(phone, ecscf, sent, psap,
                              headers=[f"Session-Expires: {given}", "Require: timer"] * bool(given))
    assert (calling.answer.headers("Session-Expires"), calling.answer.values("Require")) == ([answered], ["timer"])
    refresh = calling.send("UPDATE", ["Supported: timer", "Session-Expires: 600"])
    psap.reply(psap.expect("UPDATE", sent), 200, ["Session-Expires: 601;refresher=uas"])
    assert phone.response(refresh)["Session-Expires"] == "600;refresher=uac"


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway"])
def test_answer_finds_the_sender_whose_connection_has_closed(lab, role):
    sender, hop = lab.peer(transport="tcp"), lab.peer()
    sent = sender.invite(node(lab, role, hop), SOS, *LONG)
    hop.reply(arrived := hop.expect("INVITE", sent), 180)
    sender.response(sent, 180)
    sender.close_connections()
    hop.reply(arrived, 200)
    assert sender.response(sent).status == 200


def test_invite_that_would_overrun_the_shared_connection_harms_no_other_call(lab, phone):
    psap, other = lab.peer(), lab.peer("127.0.0.2", "tcp")
    ecscf = lab.ecscf(psap)
    pcscf = lab.pcscf(ecscf, PROBE_INTERVAL=1)
    await_hop(pcscf, ecscf, tcp=1)
    ringing = phone.invite(pcscf, SOS, *LONG)
    psap.reply(arrived := psap.expect("INVITE", ringing), 180)
    for size in range(62000, 65200, 300):
        sent = other.invite(pcscf, SOS, ["Content-Type: a/b"], b"x" * size)
        psap.automatic = lambda m: m.call_id == sent.call_id and (m.method != "INVITE" or psap.reply(m, 486))
        assert other.response(sent).status == 380
    connect(phone, pcscf, ringing, psap, ecscf, arrived=arrived)
    assert "overrun" not in ecscf.log


def test_hop_that_takes_the_udp_copy_for_a_loop_is_passed_over(lab, phone):
    slow, spare = lab.peer().answer_probes(), lab.peer()
    pcscf = lab.pcscf(slow, spare, PROBE_INTERVAL=1, HOP_TIMEOUT=700)
    await_hop(pcscf, slow, tcp=1)
    sent = phone.invite(pcscf, SOS, *LONG)
    slow.reply(slow.take(lambda m: m.method == "INVITE" and transport_of(m) == "UDP", "the copy"), 482)
    connect(phone, pcscf, sent, spare)


def test_target_refresh_to_a_gruu_reaches_the_phone(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    pcscf, gruu = lab.pcscf(ecscf), "sip:alice@phone.invalid;gr=urn:uuid:1"
    sent = phone.invite(pcscf, f"{SOS}.unheard-of", [f"Contact: <{gruu}>"])
    calling, called = connect(phone, pcscf, sent, psap, ecscf)
    assert called.invite.uri == f"{SOS}.unheard-of" and called.exchange("UPDATE", calling).uri == gruu
