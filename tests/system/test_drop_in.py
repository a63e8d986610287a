"""A P-CSCF on Kamailio's own IMS modules."""

import re

from ims import ALICE, StockEdge
from lab.bodies import SMS_TYPE, located, rp_data
from lab.sip import connect
from lab.system import wait_for
from rig import SOS


def test_registered_caller(lab, phone):
    edge = StockEdge(lab)
    edge.register(phone)
    routes = f"Route: <{edge.pcscf.uri};lr>, <sip:orig@{edge.core.address};lr>"
    for preferred, asserted in ((None, ALICE), ("tel:+12065550123", "tel:+12065550123"), ("sip:boss@x", ALICE)):
        headers = [routes, "P-Asserted-Identity: <sip:boss@x>", "Require: sec-agree"]
        headers += [f"P-Preferred-Identity: <{preferred}>"] * bool(preferred)
        calling, called = edge.call(phone, "tel:112", *located(1, 1, headers=headers))
        invite = called.invite
        assert (invite.uri, invite.uris("Route"), invite["Require"]) == (SOS, [f"{edge.ecscf.uri};lr"], None)
        assert invite.uris("P-Asserted-Identity")[0] == asserted and "boss" not in repr(invite)
        assert invite.body == calling.invite.body
        calling.exchange("UPDATE", called)
        assert phone.address in called.exchange("BYE", calling)["Subject"]
    ordinary = phone.invite(edge.pcscf, "tel:+12065550100")
    connect(phone, edge.pcscf, ordinary, edge.core)


def test_unregistered_caller(lab, phone):
    edge = StockEdge(lab)
    edge.register(lab.peer())
    calling, called = edge.call(phone, SOS, [f"P-Preferred-Identity: <{ALICE}>"])
    assert called.invite["P-Asserted-Identity"] is None
    calling.exchange("BYE", called)
    assert phone.response(phone.invite(edge.pcscf, "tel:+12065550100")).status == 403


def test_380_asserts_the_uri_of_the_path(lab, phone):
    edge = StockEdge(lab, POLICY="redirect-unmarked", REGISTRATION_REQUIRED=1)
    path = edge.register(phone)
    answer = edge.outcome(phone, "tel:112")
    assert (answer.status, answer.uris("P-Asserted-Identity")) == (380, [path.removesuffix(";lr")])
    assert b"emergency-registration" in edge.outcome(phone, SOS).body
    edge.register(phone, contacts=f"<{phone.contact};sos>;expires=600")
    assert edge.outcome(phone, SOS).uris("P-Asserted-Identity")[0] == ALICE


def ordinary_call(edge, phone):
    edge.core.automatic = lambda m: m.method == "INVITE" and edge.core.reply(m, 486)
    return phone.response(phone.invite(edge.pcscf, "tel:+12065550100")).status


def test_emergency_registration_stands_beside_a_normal_one_on_the_same_port(lab, phone):
    edge, other = StockEdge(lab), lab.peer()
    edge.register(phone, contacts=f"<{phone.contact};sos>;expires=600")
    assert ordinary_call(edge, phone) == 403
    edge.core.expect("MESSAGE", phone.request(edge.pcscf, "MESSAGE", "sip:smsc@x", [SMS_TYPE], rp_data("112")))
    edge.register(phone)
    assert ordinary_call(edge, phone) == 486
    edge.register(other)
    edge.register(other, contacts=f"<{other.contact};sos>;expires=1")
    wait_for(lambda: len(edge.bindings(other)) == 1, "the emergency registration to end")
    assert edge.outcome(other, SOS).uris("P-Asserted-Identity")[0] == ALICE


def test_wrong_domain_is_an_error_and_loses_no_identity(lab, phone):
    edge = StockEdge(lab, USRLOC="elsewhere")
    edge.register(phone)
    assert edge.outcome(phone, SOS).uris("P-Asserted-Identity")[0] == ALICE
    assert re.search('ERROR.*EMERG_USRLOC. is "elsewhere"', edge.pcscf.log)


def test_callback_goes_to_the_contact_once_the_connection_has_closed(lab):
    edge, phone = StockEdge(lab), lab.peer(transport="tcp")
    edge.register(phone)
    calling, called = edge.call(phone, SOS)
    calling.exchange("BYE", called)
    alias = f";alias={phone.host}~{calling.invite.channel.getsockname()[1]}~2"
    phone.close_connections()
    phone.expect("INVITE", edge.core.invite(edge.pcscf, phone.contact + alias, [f"To: <{ALICE}>"]))


def test_emergency_register_has_priority_and_a_403_from_a_silent_core(lab, phone):
    edge = StockEdge(lab, RESOURCE_PRIORITY="esnet.1")
    sent = phone.request(edge.pcscf, "REGISTER", "sip:x", [f"Contact: <{phone.contact};sos>;expires=600",
                                                           "Resource-Priority: esnet.4"])
    assert edge.core.expect("REGISTER").headers("Resource-Priority") == ["esnet.1"]
    assert b"anonymous-emergencycall" in phone.response(sent, 403).body
