"""pcscf.cfg with a real rtpengine."""

import gzip
import re
import signal

import pytest

from ims import Edge
from lab.bodies import PIDF_TYPE, SDP_TYPE, circle, multipart, pidf
from lab.media import Media, Rtpengine
from lab.sip import Leg
from lab.system import wait_for
from rig import SOS

DOCUMENT, BINARY = pidf(circle(1, 1)), b"\0\r\xff\n--\0"
MIXED = "Content-Type: multipart/mixed;boundary=part"
BODIES = {
    "plain": lambda sdp: ([SDP_TYPE], sdp),
    "multipart": lambda sdp: ([MIXED], multipart([([SDP_TYPE], sdp), ([PIDF_TYPE], DOCUMENT)])),
    "no last line end": lambda sdp: ([MIXED], multipart([([SDP_TYPE], sdp.rstrip()), ([PIDF_TYPE], DOCUMENT)])),
    "binary first": lambda sdp: ([MIXED], multipart(
        [(["Content-Type:a/b"], BINARY), (["content-type:Application/SDP"], sdp)])),
    "nested": lambda sdp: (['c: multipart/related; boundary="o=="'], multipart(
        [([PIDF_TYPE], DOCUMENT), ([MIXED], multipart([([SDP_TYPE], sdp)]))], "o==")),
    "wrong boundary": lambda sdp: ([MIXED], multipart([([PIDF_TYPE], DOCUMENT), ([SDP_TYPE], sdp)], "other")),
    "run together": lambda sdp: ([SDP_TYPE], sdp + DOCUMENT),
}


class Anchored(Edge):
    def __init__(self, lab, phone, **settings):
        self.lab, self.phone, self.rtpengine = lab, phone, Rtpengine(lab.directory)
        lab.callback(self.rtpengine.stop)
        super().__init__(lab, RTPENGINE=self.rtpengine.url, **settings)
        self.near, self.far = self.media(), self.media()

    def media(self):
        return self.lab.enter_context(Media())

    def start(self, headers, body):
        sent = self.phone.invite(self.pcscf, SOS, headers, body)
        arrived = self.ecscf.expect("INVITE", sent)
        answer = self.ecscf.reply(arrived, 200, [SDP_TYPE], self.far.sdp)
        return (Leg(self.phone, self.pcscf, sent, self.phone.response(sent, 200), True),
                Leg(self.ecscf, self.pcscf, arrived, answer, False))

    def assert_flows(self, at_phone, at_psap, through=None):
        assert (self.near.reaches(self.far, at_phone.body) == self.far.reaches(self.near, at_psap.body)
                == {through or self.rtpengine.host})

    def await_release(self):
        wait_for(lambda: not self.rtpengine.has_calls(), "the session to go")


@pytest.mark.parametrize("form", BODIES)
def test_voice_and_text_are_anchored_in_any_body_until_the_bye(lab, phone, form):
    net = Anchored(lab, phone)
    calling, called = net.start(*BODIES[form](net.near.sdp))
    net.assert_flows(calling.answer, called.invite)
    for other in (DOCUMENT, BINARY):
        assert (other in called.invite.body) == (other in calling.invite.body)
    assert len(called.invite.body) == int(called.invite["Content-Length"]) and net.rtpengine.has_calls()
    calling.exchange("BYE", called)
    net.await_release()


@pytest.mark.parametrize("method", ["INVITE", "UPDATE"])
def test_either_side_can_move_its_media(lab, phone, method):
    net = Anchored(lab, phone)
    calling, called = net.start([SDP_TYPE], net.near.sdp)
    for sender, receiver in ((calling, called), (called, calling)):
        net.near, net.far = net.media(), net.media()
        sdp = {calling: net.near.sdp, called: net.far.sdp}
        sent = sender.send(method, *BODIES["multipart"](sdp[sender]))
        receiver.peer.reply(offer := receiver.peer.expect(method, sent), 200, [SDP_TYPE], sdp[receiver])
        seen = {sender: sender.peer.response(sent), receiver: offer}
        net.assert_flows(seen[calling], seen[called])
    called.exchange("BYE", calling)
    net.await_release()


@pytest.mark.parametrize("status, method", [(200, "ACK"), (183, "PRACK")])
def test_offer_may_come_from_the_psap(lab, phone, status, method):
    net = Anchored(lab, phone)
    sent = phone.invite(net.pcscf)
    net.ecscf.reply(net.ecscf.expect("INVITE", sent), status, [SDP_TYPE], net.far.sdp)
    calling = Leg(phone, net.pcscf, sent, phone.response(sent, status), True)
    calling.send(method, [SDP_TYPE], net.near.sdp)
    net.assert_flows(calling.answer, net.ecscf.expect(method, sent))


def test_media_follows_a_fail_over_after_early_media(lab, phone):
    first, second = lab.peer(), lab.peer()
    net = Anchored(lab, phone, ECSCF_LIST=lab.pool(first, second))
    sent = phone.invite(net.pcscf, SOS, [SDP_TYPE], net.near.sdp)
    first.reply(arrived := first.expect("INVITE", sent), 183, [SDP_TYPE], net.media().sdp)
    phone.response(sent, 183)
    first.reply(arrived, 503)
    second.reply(arrived := second.expect("INVITE", sent), 200, [SDP_TYPE], net.far.sdp)
    net.assert_flows(phone.response(sent, 200), arrived)


@pytest.mark.parametrize("refusal, status", [(422, 422), (503, 380), (None, 380), (487, 487)])
def test_media_is_released_when_the_call_fails(lab, phone, refusal, status):
    net = Anchored(lab, phone, SETUP_TIMEOUT=1000)
    sent = phone.invite(net.pcscf, SOS, [SDP_TYPE], net.near.sdp)
    arrived = net.ecscf.expect("INVITE", sent)
    assert net.rtpengine.host.encode() in arrived.body
    if refusal == 487:
        net.ecscf.reply(arrived, 180)
        phone.cancel(sent)
        net.ecscf.expect("CANCEL", sent)
    net.ecscf.reply(arrived, refusal or 100)
    assert phone.response(sent).status == status
    net.await_release()


@pytest.mark.parametrize("death", [signal.SIGKILL, signal.SIGSTOP])
def test_dead_rtpengine_means_direct_media(lab, phone, death):
    net = Anchored(lab, phone)
    net.rtpengine.popen.send_signal(death)
    calling, called = net.start(*BODIES["multipart"](net.near.sdp))
    assert called.invite.body == calling.invite.body
    net.assert_flows(calling.answer, called.invite, "127.0.0.1")
    calling.exchange("BYE", called)


def test_silent_rtpengine_is_not_waited_for_again_until_it_is_back(lab, phone):
    net = Anchored(lab, phone, LOG_LEVEL=3)
    net.rtpengine.popen.send_signal(signal.SIGSTOP)

    def offer():
        sent = phone.invite(net.pcscf, SOS, [SDP_TYPE], net.near.sdp)
        net.ecscf.reply(arrived := net.ecscf.expect("INVITE", sent), 200)
        return arrived
    offer()
    assert f"call {offer().call_id}: its media goes direct, as rtpengine is silent" in net.pcscf.log
    net.rtpengine.popen.send_signal(signal.SIGCONT)
    wait_for(lambda: "rtpengine answers again" in net.pcscf.log, "rtpengine to be back")
    assert net.rtpengine.host.encode() in offer().body


def test_ordinary_call_goes_direct(lab, phone):
    net = Anchored(lab, phone)
    net.register(phone)
    sent = phone.invite(net.pcscf, "tel:+12065550100", [SDP_TYPE], net.near.sdp)
    answer = net.core.reply(arrived := net.core.expect("INVITE", sent), 200)
    calling = Leg(phone, net.pcscf, sent, phone.response(sent), True)
    called = Leg(net.core, net.pcscf, arrived, answer, False)
    assert arrived.body == calling.exchange("UPDATE", called, [SDP_TYPE], net.near.sdp).body == net.near.sdp


@pytest.mark.parametrize("offerer", [0, 1], ids=["phone", "psap"])
@pytest.mark.parametrize("change", ["new ports", "no text"])
def test_refused_offer_leaves_the_media_as_it_was(lab, phone, offerer, change):
    net = Anchored(lab, phone)
    legs = net.start([SDP_TYPE], net.near.sdp)
    sender, receiver = legs[offerer], legs[1 - offerer]
    own = (net.near, net.far)[offerer]
    sdp = net.media().sdp if change == "new ports" else re.sub(rb"m=text \d+", b"m=text 0", own.sdp)
    sent = sender.send("INVITE", [SDP_TYPE], sdp)
    receiver.peer.reply(receiver.peer.expect("INVITE", sent), 488)
    sender.peer.response(sent, 488)
    net.assert_flows(legs[0].answer, legs[1].invite)


def test_packed_offer_and_its_answer_go_direct(lab, phone):
    net = Anchored(lab, phone)
    calling, _ = net.start([MIXED], gzip.compress(BODIES["multipart"](net.near.sdp)[1]))
    assert calling.answer.body == net.far.sdp
