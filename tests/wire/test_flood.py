"""One source cannot take the service from the others."""

from collections import Counter

import pytest

from lab.message import unique
from lab.sip import connect
from lab.system import wait_for
from rig import SOS


def ring_for_ever(psap):
    def answer(request):
        if request.method in ("INVITE", "CANCEL") and "flood" in request.call_id:
            return psap.reply(request, 180 if request.method == "INVITE" else 200)
        return "flood" in request.call_id or psap.answer_if_probe(request)
    psap.automatic = answer
    return psap


class Flood:
    """Sends as fast as the server answers, and acknowledges nothing."""

    def __init__(self, lab, server, host="127.0.0.2"):
        self.peer, self.server, self.latest = lab.peer(host), server, {}
        self.peer.automatic = self.note

    def note(self, message):
        if message.status > 100:
            self.latest[message.call_id] = max(message.status, self.latest.get(message.call_id, 0))
        return True

    def send(self, count):
        for _ in range(count // 100):
            sent = [self.invite() for _ in range(100)]
            wait_for(lambda: all(request.call_id in self.latest for request in sent), "the answers")
        return Counter(self.latest.values())

    def invite(self):
        return self.peer.invite(self.server, SOS, [f"Call-ID: flood{unique()}"])


@pytest.mark.parametrize("smallest", ["pcscf", "ecscf", "neither"])
def test_each_other_caller_reaches_the_psap_past_6000_invites(lab, smallest):
    psap = ring_for_ever(lab.peer())
    ecscf = lab.ecscf(psap, memory=256 if smallest == "pcscf" else 64, HOP_TIMEOUT=20000)
    pcscf = lab.pcscf(ecscf, memory=256 if smallest == "ecscf" else 64, HOP_TIMEOUT=20000)
    flood = Flood(lab, pcscf)
    assert flood.send(1000) == {180: 1000}
    assert set(flood.send(5000)) == {180, 380}
    for number in range(60):
        phone = lab.peer(f"127.0.1.{number + 1}")
        connect(phone, pcscf, phone.invite(pcscf), psap, ecscf)
    counters = [server.rpc("stats") for server in (pcscf, ecscf)]
    assert sum(stats["refused"] for stats in counters) >= 4000 and len(pcscf.log) < 20000
    assert ("from 127.0.0.2 is refused: memory is short" in (ecscf if smallest == "ecscf" else pcscf).log
            or smallest == "neither")


def test_ringing_calls_of_the_largest_source_make_room(lab):
    ecscf = ring_for_ever(lab.peer())
    pcscf = lab.pcscf(ecscf, memory=16, HOP_TIMEOUT=20000)
    flood, phone = Flood(lab, pcscf), lab.peer()
    first = flood.invite()
    ringing = flood.send(600)[180]
    connect(phone, pcscf, phone.invite(pcscf), ecscf)
    wait_for(lambda: Counter(flood.latest.values())[180] == ringing - 2, "two calls to get a 380")
    assert pcscf.rpc("stats")["evicted"] == 2 and flood.latest[first.call_id] == 180
    assert "FLAGS: A" in pcscf.kamcmd("dispatcher.list")


def test_flood_within_a_dialog_is_refused_too(lab):
    ecscf, phone = lab.peer(), lab.peer()
    pcscf = lab.pcscf(ecscf, memory=16)
    flooder = lab.peer("127.0.0.2")
    calling, _ = connect(flooder, pcscf, flooder.invite(pcscf), ecscf)
    ecscf.automatic = lambda m: m.method == "INFO"
    for _ in range(20):
        for _ in range(50):
            calling.send("INFO")
        assert flooder.ping(pcscf)
    connect(phone, pcscf, phone.invite(pcscf), ecscf)
    assert pcscf.rpc("stats")["refused"] and "ERROR" not in pcscf.log


@pytest.mark.parametrize("capped", ["pcscf", "ecscf"])
def test_cap_counts_the_calls_of_a_source_that_ring_or_are_up(lab, capped):
    psap, phone, other = lab.peer(), lab.peer("127.0.0.2"), lab.peer("127.0.0.3")
    ecscf = lab.ecscf(psap, MAX_CALLS_PER_SOURCE=2 * (capped == "ecscf"))
    pcscf = lab.pcscf(ecscf, MAX_CALLS_PER_SOURCE=2 * (capped == "pcscf"))
    calling, called = connect(phone, pcscf, phone.invite(pcscf), psap, ecscf)
    psap.reply(psap.expect("INVITE", phone.invite(pcscf)), 180)
    # What the phone writes of itself does not count.
    via = f"Via: SIP/2.0/UDP 192.0.2.1;received=192.0.2.2;branch=z9hG4bK{unique()}, SIP/2.0/UDP 192.0.2.3"
    assert phone.response(phone.invite(pcscf, SOS, [via])).status == 380
    _, others = connect(other, pcscf, other.invite(pcscf), psap, ecscf)
    forged = others.invite.copy_of("Record-Route")[-1:]
    assert phone.response(phone.invite(pcscf, SOS, forged)).status == 380
    assert not psap.requests()
    called.exchange("BYE", calling)
    connect(phone, pcscf, phone.invite(pcscf), psap, ecscf)


def test_behind_another_vendors_pcscf_the_second_via_is_the_source(lab):
    psap, pcscf = lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap, MAX_CALLS_PER_SOURCE=1)

    def invite(seen):
        return pcscf.invite(ecscf, SOS, [f"Via: SIP/2.0/UDP {pcscf.address};branch=z9hG4bK{unique()}",
                                         f"Via: SIP/2.0/UDP phone.invalid;received={seen}"])
    for first, second in (("192.0.2.1", "192.0.2.1"), ("2001:db8::1", "2001:db8::2")):
        psap.reply(psap.expect("INVITE", invite(first)), 180)
        assert pcscf.response(invite(second)).status == 503 and not psap.requests()
