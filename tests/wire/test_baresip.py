import softphone
from rig import SOS
from lab.sip import Leg


def test_baresip_dials_112_and_the_psap_hangs_up(lab):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    phone = softphone.dial(lab, lab.pcscf(ecscf), "112")
    arrived, answer = softphone.answer(lab, phone, psap)
    assert arrived.uri == SOS and "baresip" in arrived["User-Agent"]
    assert psap.response(Leg(psap, ecscf, arrived, answer, False).send("BYE")).status == 200
