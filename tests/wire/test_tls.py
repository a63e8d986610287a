"""TLS towards a PSAP, with the tls module and libcurl in one server."""

import ssl

from lab.bodies import circle, pidf
from lab.kamailio import Raw
from lab.sip import connect
from lab.system import reserve_port
from lab.web import WebServer, make_certificate
from rig import SOS, audit_of


def psap_with(lab, certificate):
    psap = lab.peer()
    psap.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    psap.tls.load_cert_chain(certificate)
    psap.contact = f"sips:psap@{psap.address}"
    return psap


def test_sips_psap_after_an_https_lookup_and_past_one_with_a_bad_certificate(lab, phone):
    certificate = make_certificate(lab.directory / "ours.pem")
    impostor, psap = psap_with(lab, make_certificate(lab.directory / "other.pem")), psap_with(lab, certificate)
    web = lab.enter_context(WebServer(lambda exchange: exchange.answer(pidf(circle(1, 1))), certificate))
    profile = (f"method = TLSv1.2+\ncertificate = {certificate}\nprivate_key = {certificate}\n"
               f"ca_list = {certificate}\nverify_certificate = yes\n")
    ecscf = lab.ecscf(f"sips:{impostor.address},,", f"sips:{psap.address},,", CA_FILE=certificate,
                      TLS_CONFIG=lab.file(f"[server:default]\n{profile}[client:default]\n{profile}"),
                      TLS_LISTEN=Raw(f"tls:127.0.0.1:{reserve_port()}"), LOCATION_HOSTS=web.address,
                      LOOKUP_TIMEOUT=10000, FAILURE_HOLD=0)
    for hangs_up in range(2):
        sent = phone.invite(ecscf, SOS, [f"Geolocation: <{web.url}/>"])
        legs = connect(phone, ecscf, sent, psap)
        assert legs[1].invite["Via"].startswith("SIP/2.0/TLS ") and audit_of(ecscf, sent)["source"] == "geo"
        legs[1].server = legs[1].invite.channel
        legs[hangs_up].exchange("BYE", legs[1 - hangs_up])
    assert not impostor.inbox
