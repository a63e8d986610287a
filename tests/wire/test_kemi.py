"""Routing in Python, through app_python3."""

import re

import pytest

from lab.bodies import circle, located, pidf
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from lab.web import WebServer
from rig import SOS
from test_reference import exported


@pytest.fixture(scope="module")
def net(shared_lab):
    lab = shared_lab
    lab.here, lab.default = lab.peer(), lab.peer()
    lab.web = lab.enter_context(WebServer(lambda exchange: exchange.answer(pidf(circle(1, 1)))))
    lab.server = lab.ecscf(lab.here, lab.default, role=CONFIGURATIONS / "kemi/kamailio.cfg",
                           SCRIPT=CONFIGURATIONS / "kemi/ecscf.py", LOCATION_HOSTS=lab.web.address)
    return lab


def test_call_by_value_and_by_reference(net, phone):
    for content in (located(1, 1), ([f"Geolocation: <{net.web.url}/>"],)):
        calling, called = connect(phone, net.server, phone.invite(net.server, "tel:911", *content), net.here)
        assert called.invite.uri == SOS
        called.exchange("BYE", calling)
    assert phone.response(phone.invite(net.server, "tel:+12065550100")).status == 403


def test_fail_over_and_then_380(net, phone):
    sent = phone.invite(net.server, SOS, *located(1, 1))
    for psap in (net.here, net.default):
        psap.reply(psap.expect("INVITE", sent), 503)
    answer = phone.response(sent)
    assert answer.status == 380 and b"No PSAP is reachable" in answer.body


def kemi_names(lab):
    script = lab.file("""import KSR
class Routing:
    def child_init(self, rank): return 0
    def ksr_request_route(self, msg):
        KSR.hdr.append_to_reply("Names: %s\\r\\n" % " ".join(dir(KSR.ims_emerg)))
        return KSR.sl.sl_send_reply(200, "OK")
def mod_init(): return Routing()
""", ".py")
    server, phone = lab.kamailio(CONFIGURATIONS / "kemi/kamailio.cfg", SCRIPT=script), lab.peer()
    return set(re.findall(r"\w+", phone.response(phone.request(server, "OPTIONS", server.uri))["Names"]))


def test_every_function_is_exported(lab):
    assert exported("function") <= kemi_names(lab)
