"""A 200 from a hop that was given up on."""

import pytest

from lab.bodies import located
from lab.sip import Leg, connect
from lab.system import wait_for
from rig import SOS, attempts_of, audit_of


class Call:
    """The first hop has been silent for too long, and the second rings."""

    def __init__(self, lab, phone, role):
        self.phone, self.late, self.backup = phone, lab.peer(), lab.peer()
        settings = {"HOP_TIMEOUT": 700, "WORKERS": 1}
        self.server = (lab.kamailio(role, PCSCF=self.late.uri, OTHER_PCSCFS=self.backup.uri, **settings)
                       if role == "gateway" else getattr(lab, role)(self.late, self.backup, **settings))
        self.sent = phone.invite(self.server, SOS, *located(1, 1))
        self.at_late, self.at_backup = (peer.expect("INVITE", self.sent) for peer in (self.late, self.backup))
        self.backup.reply(self.at_backup, 180)
        phone.response(self.sent, 180)

    def assert_hung_up_on(self, peer, invite, headers=()):
        peer.reply(invite, 200, headers)
        ack, bye = peer.expect("ACK", self.sent), peer.expect("BYE", self.sent)
        assert ack.cseq == invite.cseq < bye.cseq and ack.uri == bye.uri == peer.contact
        assert peer.tag in bye["To"] and bye["From"].partition("<")[2] == invite["From"].partition("<")[2]
        peer.reply(bye, 200)
        # With one worker, the answer to this comes after anything that was relayed.
        assert self.phone.ping(self.server)
        assert not [m for m in self.phone.inbox if m.status >= 200 and peer.tag in m["To"]]
        return bye


@pytest.fixture(params=["ecscf", "pcscf", "gateway"])
def call(request, lab, phone):
    return Call(lab, phone, request.param)


def test_it_is_connected_and_the_backup_cancelled(call, phone):
    calling, called = connect(phone, call.server, call.sent, call.late, arrived=call.at_late)
    call.backup.expect("CANCEL", call.sent)
    call.assert_hung_up_on(call.backup, call.at_backup)
    calling.exchange("BYE", called)


def test_it_is_hung_up_on_once_the_backup_has_answered(call, phone):
    calling, called = connect(phone, call.server, call.sent, call.backup, arrived=call.at_backup)
    proxy = f"<sip:proxy@{call.late.address};lr>"
    call.at_late.lines.insert(0, f"Record-Route: {proxy}")
    assert call.assert_hung_up_on(call.late, call.at_late).values("Route") == [proxy]
    call.late.reply(call.at_late, 200)
    call.late.expect("ACK", call.sent)
    assert call.server.rpc("stats")["late_answers"] == 1
    called.exchange("BYE", calling)


def test_it_is_hung_up_on_once_the_caller_was_refused(call, phone):
    call.backup.reply(call.at_backup, 503)
    assert phone.response(call.sent).status in (380, 503)
    call.assert_hung_up_on(call.late, call.at_late)


def test_repeated_answer_within_the_call_reaches_the_caller_once(call, phone):
    calling, _ = connect(phone, call.server, call.sent, call.backup, arrived=call.at_backup)
    answers = []
    phone.automatic = lambda m: m.method == "BYE" and answers.append(m.status)
    bye = calling.send("BYE")
    arrived = call.backup.expect("BYE", bye)
    for _ in range(2):
        call.backup.reply(arrived, 200)
    assert phone.ping(call.server)
    assert answers == [200]


def test_audit_line_and_record_name_who_answered(lab, phone):
    call = Call(lab, phone, "ecscf")
    connect(phone, call.server, call.sent, call.late, arrived=call.at_late)
    assert attempts_of(call.server, call.sent) == [("p0", "200"), ("p1", "abandoned")]
    assert (audit_of(call.server, call.sent)["status"], call.server.rpc("calls")["psap"]) == (200, "p0")
    assert call.server.rpc("psaps")["state"] == "up"


def test_it_is_hung_up_on_after_a_transaction_would_have_gone(lab, phone):
    call = Call(lab, phone, "ecscf")
    answer = call.backup.reply(call.at_backup, 200)
    Leg(phone, call.server, call.sent, phone.response(call.sent), True).send("ACK")
    # Later transactions are the clock.
    for _ in range(2):
        clock = phone.invite(call.server)
        call.backup.reply(call.backup.expect("INVITE", clock), 200)
        phone.response(clock)
    wait_for(lambda: call.server.rpc("tm.stats")["current"] <= 1, "the later transactions to go")
    call.assert_hung_up_on(call.late, call.at_late)
    assert attempts_of(call.server, call.sent) == [("p0", "timeout"), ("p1", str(answer.status))]
