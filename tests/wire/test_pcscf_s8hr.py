"""With no Rx: an emergency REGISTER that has no way home."""

import pytest
from lxml import etree

from ims import Edge
from lab.system import ROOT


def register(edge, phone, network, contact=";sos"):
    domain = f"ims.{network}.3gppnetwork.org"
    return phone.request(edge.pcscf, "REGISTER", f"sip:{domain}", [
        f"To: <sip:001010000000001@{domain}>", f"Contact: <{phone.contact}{contact}>"])


def assert_offers_anonymous_call(edge, refusal):
    body = etree.fromstring(refusal.body)
    etree.XMLSchema(file=str(ROOT / "xml/ims-3gpp.xsd")).assertValid(body)
    assert (refusal.status, body.findtext(".//type"), body.findtext(".//action")) == (
        403, "emergency", "anonymous-emergencycall")
    assert (refusal["Content-Type"], refusal["Content-Disposition"], refusal.uris("P-Asserted-Identity")) == (
        "application/3gpp-ims+xml", "render;handling=optional", [edge.pcscf.uri])


def test_roamer_with_no_link_home_is_told_to_call_unregistered(lab, phone):
    edge = Edge(lab, S8HR_NETWORKS="262,232-01")
    for network in ("mnc007.mcc262", "mnc001.mcc232"):
        assert_offers_anonymous_call(edge, phone.response(register(edge, phone, network)))
    assert edge.core.requests() == []
    for network, contact in (("mnc003.mcc232", ";sos"), ("mnc007.mcc262", "")):
        edge.core.expect("REGISTER", register(edge, phone, network, contact))


def test_unregistered_call_is_not_offered_where_it_would_be_refused(lab, phone):
    edge = Edge(lab, S8HR_NETWORKS="262", UNREGISTERED=0)
    refusal = phone.response(register(edge, phone, "mnc007.mcc262"))
    assert (refusal.status, refusal.body) == (403, b"")


@pytest.mark.parametrize("settings, complaint", [
    ({"S8HR_NETWORKS": "262,de"}, 's8hr_networks is "262,de"'),
    ({"RX_CONFIG": ROOT / "kamailio-cfg/rx.xml", "RX_PRIORITY": 16}, "rx_priority is 16, but must be at most 15"),
    ({"RX_CONFIG": "/nowhere.xml"}, "nowhere.xml")])
def test_bad_setting_stops_the_start(lab, settings, complaint):
    with pytest.raises(RuntimeError, match=complaint):
        Edge(lab, **settings)


def test_emergency_register_gets_403_if_the_core_is_silent(lab, phone):
    edge = Edge(lab)
    normal, emergency = (register(edge, phone, "mnc007.mcc262", contact) for contact in ("", ";sos"))
    assert_offers_anonymous_call(edge, phone.response(emergency))
    edge.core.reply(edge.core.expect("REGISTER", normal), 401)
    assert phone.response(normal).status == 401
