"""Fails each allocation of one call in turn, for each role.

The call may go on without its location, number or record, or get a 380 or a 503. Nothing else may happen.
"""

import itertools
import mmap

import pytest

from lab.bodies import located
from lab.message import Message
from lab.sip import Leg
from lab.system import PATIENCE
from lab.web import fetch
from rig import SOS, area

FORGED = "P-Asserted-Identity: <sip:forged@ims.example.org>"
# How long a phone waits before it sends a request again.
RETRANSMIT = 0.25


class Countdown:
    def __init__(self, directory, monkeypatch):
        path = directory / "countdown"
        path.write_bytes(bytes(8))
        monkeypatch.setenv("EMERG_FAILURE_FILE", str(path))
        with path.open("r+b") as file:
            self.cell = memoryview(mmap.mmap(file.fileno(), 8)).cast("q")

    def walk(self, call):
        """Gives how many allocations a call makes. One whole call comes first, for what is allocated only once."""
        call()
        for number in itertools.count(1):
            self.cell[0] = number
            try:
                call()
            except (AssertionError, TimeoutError) as error:
                raise AssertionError(f"when allocation {number} fails: {error}") from error
            if self.cell[0] > 0:
                self.cell[0] = 0
                return number


@pytest.fixture
def countdown(tmp_path, monkeypatch):
    return Countdown(tmp_path, monkeypatch)


def insist(send, peer, wanted, what):
    """Sends again until `peer` gets what is wanted, as SIP does over UDP."""
    for _ in range(int(PATIENCE / RETRANSMIT)):
        try:
            return peer.take(wanted, what, RETRANSMIT)
        except TimeoutError:
            send()
    raise TimeoutError(f"no {what}")


def final_answer(phone, request):
    def is_final(message):
        return message.status >= 200 and (message.call_id, message["CSeq"]) == (request.call_id, request["CSeq"])
    answer = insist(lambda: phone.send(request, request.channel), phone, is_final, f"answer to {request.method}")
    if answer.status >= 300 and request.method == "INVITE":
        phone.acknowledge_refusal(request, answer)
    return answer


class Callee:
    """Answers every request at once, and notes it."""

    def __init__(self, peer, rings):
        self.peer, self.rings, self.invites = peer, rings, {}
        peer.automatic = self.take

    def take(self, request: Message):
        if request.method == "INVITE":
            self.invites[request.call_id] = request
            if self.rings:
                self.peer.reply(request, 180)
            self.peer.reply(request, 200)
        elif request.method != "ACK":
            self.peer.reply(request, 200)
        return request.method not in ("ACK", "BYE")

    def expect(self, method, invite, resend):
        insist(resend, self.peer, lambda m: (m.method, m.call_id) == (method, invite.call_id), method)


def whole_call(phone, server, callee, strips_claims):
    sent = phone.invite(server, "tel:112", *located(1, 1, headers=[FORGED]))
    answer = final_answer(phone, sent)
    assert answer.status in (200, 380, 503)
    if answer.status != 200:
        return
    arrived = callee.invites[sent.call_id]
    assert "emerg=" in (arrived["Record-Route"] or "")
    assert not strips_claims or "forged" not in repr(arrived)
    calling = Leg(phone, server, sent, answer, True)
    calling.send("ACK")
    callee.expect("ACK", sent, lambda: calling.send("ACK"))
    bye = calling.send("BYE")
    assert final_answer(phone, bye).status == 200
    callee.expect("BYE", sent, lambda: None)


@pytest.mark.parametrize("role", ["pcscf", "ecscf", "gateway"])
@pytest.mark.parametrize("rings", [False, True])
def test_call_is_connected_and_ended_or_refused(lab, phone, countdown, role, rings):
    callee = Callee(lab.peer(), rings)
    settings = {"WORKERS": 1, "PROBE_INTERVAL": 0, "FAILURE_HOLD": 0, "memory": 256}
    if role == "gateway":
        server = lab.kamailio(role, PCSCF=callee.peer.uri, **settings)
    else:
        server = getattr(lab, role)(callee.peer, **settings)
    assert countdown.walk(lambda: whole_call(phone, server, callee, role == "pcscf")) > 50


def test_lrf_answers_its_ecscf_and_the_psap(lab, phone, countdown):
    tables = lab.tables(psaps="id,uri,default,keys\np0,sip:127.0.0.1:9,sos,+15550000000-+15550009999",
                        areas=[area("p0", 0, 0, 2, 2)])
    lrf = lab.kamailio("lrf", TABLES=tables, WORKERS=1, PROBE_INTERVAL=0, memory=256)
    # The LRF subscribes to each call.
    phone.automatic = lambda m: not m.status and phone.reply(m, 489)

    def ask():
        answer = final_answer(phone, phone.invite(lrf, SOS, *located(1, 1)))
        assert answer.status in (300, 503)
        if "/location/" in (answer["Contact"] or "").replace("%2F", "/"):
            token = answer["Contact"].replace("%2F", "/").partition("/location/")[2][:32]
            assert fetch(f"http://{lrf.address}/location/{token}")[0] in (200, 404)
    assert countdown.walk(ask) > 200
