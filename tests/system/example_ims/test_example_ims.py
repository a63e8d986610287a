"""A VoLTE phone at Kamailio's example P-CSCF. It needs a kernel with ESP: run it through tools/uml.sh."""

import re
from types import SimpleNamespace

import pytest

from lab.bodies import PIDF_TYPE, SDP_TYPE, circle, multipart, pidf
from lab.dns import NameServer
from lab.media import Media, Rtpengine
from lab.sip import Leg, connect
from lab.system import wait_for
from network import (CALL, CORE, DOCKER_SETTING, DOMAIN, LISTS, NETWORK, PCSCF, SETTINGS, Database, add_lines,
                     copy_example, lay_out, run, set_up_as_docker_open5gs)
from rig import SOS, Lab
from rx import PATIENT, await_link, start_pcrf
from volte import Phone, among_phones

DOCUMENT = pidf(circle(1, 1))
RELEASED_CALLS = {"WITHINDLG": "route(EMERG_PCSCF_DIALOG);", "MO": "route(EMERG_IMS_PCSCF);"}
SETUPS = {"example": (SETTINGS, {"REQINIT": CALL}),
          "docker_open5gs, Rx": (DOCKER_SETTING + SETTINGS, {"REQINIT": CALL}),
          "docker_open5gs, released lines": (SETTINGS, RELEASED_CALLS)}


@pytest.fixture(scope="module")
def around(shared_lab):
    lay_out()
    lab = shared_lab
    lab.database, lab.rtpengine = Database(lab.directory), Rtpengine(lab.directory, PCSCF)
    for process in (lab.database, lab.rtpengine, NameServer(lab.directory, {DOMAIN: CORE, f"pcscf.{DOMAIN}": PCSCF})):
        lab.callback(process.stop)
    lab.core, lab.psap, lab.refuser = lab.peer(CORE, port=5060), lab.peer(NETWORK).answer_probes(), lab.peer(NETWORK)
    lab.refuser.automatic = lambda m: m.method != "ACK" and lab.refuser.reply(m, 503)
    lab.centre = lab.ecscf(lab.psap, host=NETWORK, TRUSTED="10.9.0.0/29", WORKERS=1, HOP_TIMEOUT=10000)
    return lab


class Ims:
    def __init__(self, lab, around, setup):
        self.lab, self.core, self.psap, self.rtpengine = lab, around.core, around.psap, around.rtpengine
        self.ecscf, self.has_released_lines, self.has_tcp = around.centre, "released" in setup, "docker" in setup
        cfg = copy_example(lab.directory / "pcscf", self.rtpengine.url)
        if "docker" in setup:
            set_up_as_docker_open5gs(cfg)
        add_lines(cfg, *SETUPS[setup])
        around.database.create("pcscf_location" if "docker" in setup else "location")
        # So that each call has failed over once.
        (LISTS / "ecscf.list").write_text(lab.pool(around.refuser, self.ecscf).read_text())
        run("ip -n phones xfrm state flush")
        self.pcrf = start_pcrf(lab) if "Rx" in setup else None
        rx = {"RX_CONFIG": self.pcrf.config, "RX_TIMEOUT": PATIENT} if self.pcrf else {}
        self.pcscf = lab.kamailio(cfg, host=PCSCF, port=5060, ready_on="udp", **rx)
        if self.pcrf:
            self.pcrf.on_aar = lambda aar: self.pcrf.grant(aar, location="82 00f110 0001 00f110 00000001")
            await_link(self.pcscf)
        self.in_emergency, self.normal, self.simless = Phone(lab, "alice"), Phone(lab, "bob"), Phone(lab)
        self.registrations = {self.in_emergency: self.in_emergency.register(self.pcscf, self.core, ";sos"),
                              self.normal: self.normal.register(self.pcscf, self.core)}

    def invite(self, phone, uri):
        with among_phones():
            media = self.lab.enter_context(Media(phone.host))
        body = multipart([([PIDF_TYPE, "Content-ID: <here>"], DOCUMENT), ([SDP_TYPE], media.sdp)], "a=b")
        return media, phone.request(self.pcscf, "INVITE", uri, [
            "Geolocation: <cid:here>", 'Content-Type: multipart/mixed;boundary="a=b"'], body, via="")

    def call(self, phone, uri):
        """With voice and text through rtpengine, both ways."""
        media, sent = self.invite(phone, uri)
        arrived, far = self.psap.expect("INVITE", sent), self.lab.enter_context(Media(NETWORK))
        answer = self.psap.reply(arrived, 200, [SDP_TYPE], far.sdp)
        calling = Leg(phone, self.pcscf, sent, phone.response(sent, 200), True)
        calling.send("ACK")
        self.psap.expect("ACK", sent)
        assert arrived.uri == SOS and DOCUMENT in arrived.body and self.rtpengine.has_calls()
        assert media.reaches(far, calling.answer.body) == far.reaches(media, arrived.body) == {PCSCF}
        assert sent.call_id in self.dialogs()
        assert ("network-provided" in repr(arrived)) == bool(self.pcrf)
        return calling, Leg(self.psap, self.ecscf, arrived, answer, False)

    def dialogs(self):
        return self.pcscf.kamcmd("dlg2.list")

    def await_the_end(self, invite):
        wait_for(lambda: not self.rtpengine.has_calls(), "the media session to go")
        wait_for(lambda: invite.call_id not in self.dialogs(), "the dialog to go")
        wait_for(lambda: not (self.pcrf and self.pcrf.sessions), "the Rx session to go")


@pytest.fixture(scope="module", params=SETUPS)
def running(around, request, tmp_path_factory):
    with Lab(tmp_path_factory.mktemp("ims")) as lab:
        yield Ims(lab, around, request.param)


@pytest.fixture
def ims(running):
    """The example's own 100 passes no route of ours unless ours comes first."""
    protected = (running.in_emergency, running.normal)
    for phone in protected:
        phone.sources.clear()
        phone.client.inbox.clear()
        phone.automatic = lambda m, phone=phone: (
            m.status == 100 and (running.has_released_lines or phone.ignores_100) or phone.note_source(m))
        phone.ignores_100 = False
    yield running
    for phone in protected:
        assert not phone.sources or phone.has_heard_only_by_ipsec()
        assert not [m for m in phone.client.inbox if m.status != 100]


def await_answer_of_the_example(phone, request):
    """Which port its own routes send it to depends on Kamailio's version."""
    wait_for(lambda: [m for m in phone.inbox + phone.client.inbox
                      if (m.call_id, m.method, m.status) == (request.call_id, request.method, 200)], "the answer")
    phone.client.inbox.clear()


def test_call_over_an_emergency_registration_which_the_psap_ends(ims):
    phone = ims.in_emergency
    calling, called = ims.call(phone, SOS)
    assert called.invite.uris("P-Asserted-Identity") == [phone.user, phone.number]
    calling.exchange("UPDATE", called)
    called.exchange("BYE", calling)
    ims.await_the_end(calling.invite)


def test_emergency_registration_allows_no_ordinary_call(ims):
    phone = ims.in_emergency
    assert phone.response(ims.invite(phone, "tel:+12065550100")[1]).status == 403
    in_the_clear = phone.unprotected.invite(ims.pcscf, "tel:+12065550100", [
        f"Via: SIP/2.0/UDP {phone.claims};branch=z9hG4bK1;rport"])
    assert phone.unprotected.response(in_the_clear).status == 403


def test_112_on_a_normal_registration_which_the_phone_ends(ims):
    calling, called = ims.call(ims.normal, f"sip:112;phone-context={DOMAIN}@{DOMAIN};user=phone")
    assert called.invite.uris("P-Asserted-Identity") == [ims.normal.user, ims.normal.number]
    calling.exchange("BYE", called)
    ims.await_the_end(calling.invite)
    if ims.has_tcp:
        call_over_tcp(ims, ims.normal)


def call_over_tcp(ims, phone):
    """As Android does above 1,300 bytes, though it registered over UDP."""
    over_tcp, protected_port = phone.client, SimpleNamespace(host=PCSCF, port=phone.agreed["port-s"])
    over_tcp.transport = "tcp"
    with among_phones():
        sent = over_tcp.invite(protected_port, SOS, [PIDF_TYPE], DOCUMENT + b" " * 20000)
    over_tcp.transport = "udp"
    answer = ims.psap.reply(arrived := ims.psap.expect("INVITE", sent), 200)
    calling = Leg(phone, ims.pcscf, sent, over_tcp.response(sent, 200), True)
    calling.send("ACK")
    assert phone.number in arrived.uris("P-Asserted-Identity")
    Leg(ims.psap, ims.ecscf, arrived, answer, False).exchange("BYE", calling)
    ims.await_the_end(sent)


def test_call_with_no_sim(ims):
    calling, called = ims.call(ims.simless, SOS)
    assert called.invite["P-Asserted-Identity"] is None
    called.exchange("BYE", calling)
    assert ims.simless.sources == {(PCSCF, 5060)}
    ims.await_the_end(calling.invite)


def test_protected_phones_port_has_no_identity_without_ipsec(ims):
    phone = ims.normal.client
    sent = phone.invite(ims.pcscf)
    ims.psap.reply(arrived := ims.psap.expect("INVITE", sent), 422)
    assert phone.response(sent).status == 422 and arrived["P-Asserted-Identity"] is None


def test_380_by_policy_and_after_failure(ims):
    phone = ims.normal
    answer = phone.response(phone.request(ims.pcscf, "INVITE", "tel:112", [SDP_TYPE], b"c=PSTN - -\r\n"))
    assert (answer.status, answer.uris("P-Asserted-Identity")) == (380, [f"sip:term@pcscf.{DOMAIN}"])
    _, sent = ims.invite(phone, SOS)
    ims.psap.reply(ims.psap.expect("INVITE", sent), 486)
    assert phone.response(sent).status == 380
    ims.await_the_end(sent)


def test_cancel(ims):
    phone = ims.normal
    _, sent = ims.invite(phone, SOS)
    ims.psap.reply(arrived := ims.psap.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    cancel = phone.cancel(sent)
    ims.psap.reply(ims.psap.expect("CANCEL", sent), 200)
    ims.psap.reply(arrived, 487)
    assert phone.response(sent).status == 487
    if not ims.has_released_lines:
        assert phone.response(cancel).status == 200
    else:
        await_answer_of_the_example(phone, cancel)
        phone.sources.discard((PCSCF, phone.agreed["port-s"]))
    ims.await_the_end(sent)


def test_callback_reaches_the_emergency_registration(ims):
    phone, registration = ims.in_emergency, ims.registrations[ims.in_emergency]
    sent = ims.core.invite(ims.pcscf, registration.uris("Contact")[0],
                           [f"Route: {registration['Path']}", f"To: <{phone.number}>", "Priority: psap-callback"])
    calling, called = connect(ims.core, ims.pcscf, sent, phone)
    calling.exchange("BYE", called)
    ims.await_the_end(sent)


def test_ordinary_call_is_unharmed(ims):
    phone = ims.normal
    phone.ignores_100 = True
    with among_phones():
        media = ims.lab.enter_context(Media(phone.host))
    sent = phone.invite(ims.pcscf, f"sip:+12065550100@{DOMAIN}", [SDP_TYPE], media.sdp)
    arrived, far = ims.core.expect("INVITE", sent), ims.lab.enter_context(Media(CORE))
    ims.core.reply(arrived, 200, [SDP_TYPE], far.sdp)
    calling = Leg(phone, ims.pcscf, sent, phone.response(sent, 200), True)
    calling.send("ACK")
    assert arrived.uris("P-Asserted-Identity") == [phone.user] and "emerg" not in repr(arrived)
    # Kamailio 6's example leaves the answer to the callee's P-CSCF.
    assert media.reaches(far, calling.answer.body) and far.reaches(media, arrived.body) == {PCSCF}
    bye = calling.send("BYE")
    ims.core.reply(ims.core.expect("BYE", sent), 200)
    ims.await_the_end(sent)
    await_answer_of_the_example(phone, bye)


def test_log_names_what_the_deployer_must_know(ims):
    assert re.search(r"replaces your dispatcher list \S+/pcscf/dispatcher.list", ims.pcscf.log)
    assert ('(EMERG_USRLOC) is "location"' in ims.pcscf.log) == ims.has_released_lines
