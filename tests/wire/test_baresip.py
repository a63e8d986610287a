import contextlib
import itertools
import re
import socket
import struct

import softphone
from lab.bodies import located
from lab.sip import Leg
from lab.system import reserve_port, wait_for
from rig import SOS, area


def test_baresip_dials_112_and_the_psap_hangs_up(lab):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    phone = softphone.dial(lab, lab.pcscf(ecscf), "112")
    arrived, answer = softphone.answer(lab, phone, psap)
    assert arrived.uri == SOS and "baresip" in arrived["User-Agent"]
    assert psap.response(Leg(psap, ecscf, arrived, answer, False).send("BYE")).status == 200


def test_baresip_as_the_psap_of_a_located_call_with_audio_both_ways(lab, phone):
    port = reserve_port()
    psap = softphone.start(lab, port, "<sip:11247@127.0.0.1>;answermode=auto")
    wait_for(lambda: "baresip is ready" in psap.log, "baresip to start")
    ecscf = lab.ecscf(tables=dict(areas=[area("desk", 0, 0, 2, 2, code="47")], psaps=(
        "id,uri,default,sip_request_uri,sip_location\n"
        f"desk,sip:127.0.0.1:{port},sos,sip:{{number}}{{code}}@127.0.0.1,none")))
    voice = lab.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    voice.bind(("127.0.0.1", 0))
    voice.settimeout(0.02)
    pcscf = lab.pcscf(ecscf)
    headers, body = located(1, 1)
    sent = phone.invite(pcscf, SOS, headers, body.replace(b"4000", b"%d" % voice.getsockname()[1]))
    calling = Leg(phone, pcscf, sent, phone.response(sent, 200), True)
    calling.send("ACK")
    target, sequence = ("127.0.0.1", int(re.search(rb"m=audio (\d+)", calling.answer.body)[1])), itertools.count()
    tone = bytes([0x90, 0xA0, 0x10, 0x20]) * 40

    def hears_itself():
        number = next(sequence)
        voice.sendto(struct.pack("!BBHII", 0x80, 0, number, 160 * number, 1) + tone, target)
        with contextlib.suppress(TimeoutError):
            return tone[:40] in voice.recv(2048)
    wait_for(hears_itself, "the tone to come back")
    assert phone.response(calling.send("BYE")).status == 200
