"""A P-CSCF on Kamailio's own IMS modules."""

from pathlib import Path

from ims import ALICE, Edge
from lab.bodies import located
from lab.sip import connect
from lab.system import reserve_port
from rig import SOS


class StockEdge(Edge):
    def __init__(self, lab, **settings):
        self.core, self.ecscf, port = lab.peer(), lab.peer().answer_probes(), reserve_port()
        self.pcscf = lab.kamailio(Path(__file__).with_name("ims_pcscf.cfg"), port=port, CORE=self.core.uri,
                                  URI=f"sip:term@127.0.0.1:{port}", ECSCF_LIST=lab.pool(self.ecscf), **settings)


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
    assert edge.outcome(phone, SOS).uris("P-Asserted-Identity")[0] == ALICE
