"""With Rx: the emergency registration of a roamer to whose home there is no IMS link."""

import pytest

from ims import Edge, StockEdge
from lab.diameter import REFUSED, subscriber
from rig import SOS
from rx import IMSI, MSISDN, ROAMER, await_no_sessions, with_pcrf

DOMAIN = ROAMER.partition("@")[2]
NUMBER = f"sip:+{MSISDN}@{DOMAIN};user=phone"
CREDENTIALS = [f'Authorization: Digest username="{IMSI}@{DOMAIN}",realm="{DOMAIN}",nonce="",uri="sip:x",response=""',
               "Require: sec-agree", "Proxy-Require: sec-agree"]


def register(edge, phone, headers=(), more=""):
    return phone.response(phone.request(edge.pcscf, "REGISTER", f"sip:{DOMAIN}", [
        f"From: <{ROAMER}>;tag=1", f"To: <{ROAMER}>", f"Contact: <{phone.contact};sos>;expires=600000{more}",
        *headers]))


@pytest.mark.parametrize("kind", [Edge, StockEdge])
def test_420_then_200_then_a_call_with_the_number(lab, phone, kind):
    edge, pcrf = with_pcrf(lab, kind, S8HR_NETWORKS="232-01,262")
    refused = register(edge, phone, CREDENTIALS)
    assert (refused.status, refused["Unsupported"]) == (420, "sec-agree") and b"anonymous-emergencycall" in refused.body
    granted = register(edge, phone, more=f", <{phone.contact}>")
    assert (granted.status, granted.uris("P-Associated-URI")) == (200, [NUMBER, f"tel:+{MSISDN}"])
    assert granted.values("Contact") == [f"<{phone.contact};sos>;expires=3600"]
    aar = pcrf.take("AAR")
    assert (aar["Service-URN"], aar["AF-Requested-Data"], aar.components) == ("sos", 1, [])
    assert edge.outcome(phone, SOS).uris("P-Asserted-Identity") == [NUMBER, f"tel:+{MSISDN}"]
    assert edge.outcome(phone, SOS, ["Content-Type: application/sdp"], b"c=PSTN E164 -\r\n").uris(
        "P-Asserted-Identity") == granted.uris("Path")
    assert phone.response(phone.invite(edge.pcscf, "tel:+12065550100")).status == 403
    assert edge.core.requests() == []
    await_no_sessions(edge, pcrf)


def test_with_no_msisdn_the_identity_is_the_imsis(lab, phone):
    edge, pcrf = with_pcrf(lab, S8HR_NETWORKS="262")
    pcrf.on_aar = lambda aar: pcrf.grant(aar, subscriber(imsi=IMSI))
    assert register(edge, phone).uris("P-Associated-URI") == [ROAMER]


def test_imsi_that_the_pcrf_does_not_confirm_gets_403(lab, phone):
    edge, pcrf = with_pcrf(lab, S8HR_NETWORKS="262", RX_TIMEOUT=300)
    for pcrf.on_aar in (lambda aar: pcrf.grant(aar, subscriber(MSISDN, "262019999999999")), bool,
                        lambda aar: pcrf.grant(aar, subscriber(MSISDN)), lambda aar: pcrf.reply(aar, REFUSED)):
        refused = register(edge, phone)
        assert (refused.status, refused["Unsupported"]) == (403, None) and b"anonymous-emergencycall" in refused.body
    assert edge.bindings(phone) == []
    await_no_sessions(edge, pcrf)


def test_imei_that_differs_is_only_logged(lab, phone):
    edge, pcrf = with_pcrf(lab, S8HR_NETWORKS="262")
    pcrf.on_aar = lambda aar: pcrf.grant(aar, subscriber(MSISDN, IMSI, imeisv="3520990099999923"))
    assert register(edge, phone, more=';+sip.instance="<urn:gsma:imei:35209900-176148-0>"').status == 200
    assert "IMEI is not the one" in edge.pcscf.log
