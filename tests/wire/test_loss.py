"""Datagrams that are lost, repeated or stray, and a NAT that changes its port."""

import pytest

from lab.bodies import located
from lab.message import Message, unique
from lab.sip import Leg, connect
from lab.system import wait_for
from rig import SOS
from test_deadline import start


def copies(peer, wanted):
    """Collects each copy, which the peer's inbox would not."""
    found = []
    peer.automatic = lambda m: wanted(m) and found.append(m)
    return found


def await_no_transactions(server):
    wait_for(lambda: server.rpc("tm.stats")["current"] == 0, "the transactions to end")


def test_380_is_repeated_until_a_phone_with_no_radio_is_back(lab, phone):
    ecscf = lab.peer()
    pcscf = lab.pcscf(ecscf)
    refusals = copies(phone, lambda m: m.status == 380)
    ecscf.reply(ecscf.expect("INVITE", phone.invite(pcscf, SOS)), 503)
    # The fifth comes after 7.5 s, when tm would have dropped the transaction.
    wait_for(lambda: len(refusals) >= 5, "five copies of the 380")


def test_ringing_is_sent_again(lab, phone):
    ecscf = lab.peer()
    pcscf = lab.pcscf(ecscf)
    rings = copies(phone, lambda m: m.status == 180)
    ecscf.reply(ecscf.expect("INVITE", phone.invite(pcscf, SOS)), 180)
    wait_for(lambda: len(rings) >= 3, "three copies of the 180")


def test_cancel_is_repeated_for_longer_than_a_hop_may_be_silent(lab, phone):
    psap = lab.peer()
    server = lab.ecscf(psap, HOP_TIMEOUT=300)
    cancels = copies(psap, lambda m: m.method == "CANCEL")
    sent = phone.invite(server, SOS)
    psap.reply(psap.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    phone.cancel(sent)
    assert phone.response(sent).status == 487
    wait_for(lambda: len(cancels) >= 3, "three copies of the CANCEL")


def test_psap_whose_responses_were_all_lost_is_cancelled(lab, phone):
    dark, backup = lab.peer(), lab.peer()
    server = lab.ecscf(dark, backup, HOP_TIMEOUT=300)
    sent = phone.invite(server, SOS, *located(1, 1))
    connect(phone, server, sent, backup)
    invite, cancel = dark.expect("INVITE", sent), dark.expect("CANCEL", sent)
    assert (cancel.uri, cancel.cseq) == (invite.uri, invite.cseq)
    assert cancel.copy_of("Via", "Route", "From", "To") == [
        line for line in invite.copy_of("Via", "Route", "From", "To") if line not in invite.copy_of("Via")[1:]]


def test_repeated_200_passes_as_cleaned_after_its_transaction(lab, phone):
    psap = lab.peer()
    server = lab.ecscf(psap)
    answers = copies(phone, lambda m: m.status == 200)
    sent = phone.invite(server, SOS)
    arrived = psap.expect("INVITE", sent)
    answer = psap.reply(arrived, 200, ["P-Asserted-Identity: <sip:desk@psap.example.org>"])
    phone.response(sent)
    await_no_transactions(server)
    heard = len(answers)
    psap.send(answer, arrived.channel)
    wait_for(lambda: len(answers) > heard, "the copy")
    assert bytes(answers[0]) == bytes(answers[-1]) and b"desk@" not in bytes(answers[-1])


def test_200_with_no_ringing_before_it_is_sent_again(lab, phone):
    ecscf = lab.peer()
    answers = copies(phone, lambda m: m.status == 200)
    ecscf.reply(ecscf.expect("INVITE", phone.invite(lab.pcscf(ecscf), SOS)), 200)
    wait_for(lambda: len(answers) == 2, "the copy")


def test_late_copy_of_an_answered_invite_begins_no_second_call(lab, phone):
    psap = lab.peer()
    server = lab.ecscf(psap)
    answers = copies(phone, lambda m: m.status == 200)
    sent = phone.invite(server, SOS)
    psap.reply(psap.expect("INVITE", sent), 200)
    phone.response(sent)
    await_no_transactions(server)
    heard = len(answers)
    phone.send(sent, phone.channel_to(server))
    wait_for(lambda: len(answers) > heard, "the 200 again")
    assert server.rpc("tm.stats")["current"] == 0


def test_200_that_crosses_an_early_bye_leaves_no_call(lab, phone):
    psap = lab.peer()
    server = lab.ecscf(psap)
    sent = phone.invite(server, SOS)
    arrived = psap.expect("INVITE", sent)
    psap.reply(arrived, 180)
    leaving = Leg(phone, server, sent, phone.response(sent, 180), True).send("BYE")
    bye = psap.expect("BYE", sent)
    connect(phone, server, sent, psap, arrived=arrived)
    assert sent.call_id in server.kamcmd("ims_emerg.calls")
    psap.reply(bye, 200)
    assert phone.response(leaving).status == 200
    wait_for(lambda: sent.call_id not in server.kamcmd("ims_emerg.calls"), "the call to go")


@pytest.mark.parametrize("role", ["ecscf", "pcscf"])
def test_call_that_rang_before_a_restart_is_connected(lab, phone, role):
    psap = lab.peer()
    server = start(lab, role, psap)
    sent = phone.invite(server, SOS)
    arrived = psap.expect("INVITE", sent)
    server.kill()
    server.start()
    calling, called = connect(phone, server, sent, psap, None, ["P-Asserted-Identity: <sip:desk@x>"], arrived)
    assert "desk@" not in repr(calling.answer)
    calling.exchange("UPDATE", called)
    calling.exchange("BYE", called)


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway", "lrf"])
def test_strangers_response_goes_nowhere(lab, phone, role):
    victim = lab.peer()
    server = lab.ecscf(victim, role=role, WORKERS=1) if role == "lrf" else start(lab, role, lab.peer(), WORKERS=1)
    for status, method in ((200, "INVITE"), (486, "INVITE"), (200, "BYE")):
        phone.send(Message(f"SIP/2.0 {status} Stray", [
            f"Via: SIP/2.0/UDP {server.address};branch=z9hG4bK{unique()}",
            f"Via: SIP/2.0/UDP {victim.address};branch=z9hG4bK{unique()}", "From: <sip:a@b>;tag=1",
            "To: <sip:c@d>;tag=2", f"Call-ID: {unique()}", f"CSeq: 1 {method}"]), (server.host, server.port))
    assert victim.ping(server)
    assert not [m for m in victim.inbox if m.status]


class Rebinding:
    def __init__(self, lab, role="pcscf"):
        self.ecscf, self.phone = lab.peer("127.0.0.3"), lab.peer("127.0.0.2")
        self.pcscf = start(lab, role, self.ecscf)
        self.sent = self.phone.invite(self.pcscf, SOS)

    def leg_at(self, peer, answer):
        return Leg(peer, self.pcscf, self.sent, answer, True)


@pytest.mark.parametrize("role", ["pcscf", "gateway"])
def test_phone_is_reached_at_its_new_port_after_its_next_request(lab, role):
    net = Rebinding(lab, role)
    calling, called = connect(net.phone, net.pcscf, net.sent, net.ecscf)
    moved = net.leg_at(lab.peer("127.0.0.2"), calling.answer)
    moved.cseq = 5
    moved.exchange("UPDATE", called)
    # An older request, late from the old port.
    calling.exchange("INFO", called)
    called.exchange("BYE", moved)


def test_answer_reaches_a_phone_whose_port_changed_while_it_rang(lab):
    net = Rebinding(lab)
    arrived = net.ecscf.expect("INVITE", net.sent)
    net.ecscf.reply(arrived, 183)
    moved = net.leg_at(lab.peer("127.0.0.2"), net.phone.response(net.sent, 183))
    moved.send("PRACK")
    net.ecscf.expect("PRACK", net.sent)
    net.ecscf.reply(arrived, 200)
    moved.peer.response(net.sent, 200)


@pytest.mark.parametrize("stranger", ["other address", "no token", "callee's token"])
def test_stranger_does_not_move_a_dialog(lab, stranger):
    net = Rebinding(lab)
    calling, called = connect(net.phone, net.pcscf, net.sent, net.ecscf)
    other = net.leg_at(lab.peer("127.0.0.4" if stranger == "other address" else "127.0.0.2"), calling.answer)
    other.routes = {"no token": [], "callee's token": called.routes}.get(stranger, other.routes)
    other.exchange("INFO", called)
    called.exchange("BYE", calling)
