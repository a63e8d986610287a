"""lrf.cfg behind an E-CSCF that does only what TS 24.229 5.11 says."""

import re
from urllib.parse import unquote

import pytest

from lab.sip import Leg
from lab.system import wait_for
from rig import SOS


class Foreign:
    """The LRF has one number, which is free as soon as its call is over."""

    def __init__(self, lab):
        self.ecscf = lab.peer()
        self.lrf = lab.ecscf(role="lrf", IOI="lrf", LEASE_GUARD=0, tables={
            "psaps": "id,uri,default,keys\np0,sip:psap.invalid,sos,+12065550100-+12065550100"})

    def ask(self, headers=(), method="INVITE"):
        self.sent = self.ecscf.request(self.lrf, method, SOS, headers)
        self.answer = self.ecscf.response(self.sent)
        return "+12065550100" in unquote(self.answer["Contact"])

    def is_free(self):
        return self.ask(method="MESSAGE")

    def accept(self, expires=86400):
        self.subscribe = self.ecscf.expect("SUBSCRIBE")
        answer = self.ecscf.reply(self.subscribe, 200, [f"Expires: {expires}"])
        self.leg = Leg(self.ecscf, self.lrf, self.subscribe, answer, False)

    def notify(self, subscription="active", kind="partial", **dialogs):
        listed = "".join(f'<dialog id="{name}"><state>{state}</state></dialog>' for name, state in dialogs.items())
        body = f'<dialog-info xmlns="urn:ietf:params:xml:ns:dialog-info" version="0" state="{kind}" entity="sip:x">'
        return self.ecscf.response(self.leg.send("NOTIFY", [
            "Event: dialog", f"Subscription-State: {subscription}", "Content-Type: application/dialog-info+xml"],
            f"{body}{listed}</dialog-info>".encode())).status


@pytest.fixture
def net(lab):
    return Foreign(lab)


def test_lrfs_300_and_subscribe_are_as_the_standard_wants(net):
    net.ask(["P-Asserted-Identity: <tel:+12065550123>", "P-Charging-Vector: icid-value=abc;orig-ioi=ecscf",
             'Call-ID: a"b@x', "From: <sip:a@x>;tag=caller"])
    assert (net.answer.status, net.answer["P-Charging-Vector"]) == (300, "icid-value=abc;orig-ioi=ecscf;term-ioi=lrf")
    assert re.search(r"\?Geolocation=%3Chttp.*&Geolocation-Routing=yes&", net.answer["Contact"])
    net.accept()
    assert (net.subscribe.uri, net.subscribe.uris("Route")[0].split(";")[0]) == ("tel:+12065550123", net.ecscf.uri)
    assert [net.subscribe[name] for name in ("Event", "Expires", "P-Charging-Vector")] == [
        r'dialog;call-id="a\"b@x";to-tag=caller', "86400", "icid-value=abc;orig-ioi=lrf"]
    assert ";tag=" not in net.subscribe["To"]


@pytest.mark.parametrize("last", [{"subscription": "terminated", "a": "terminated"}, {"a": "terminated"},
                                  {"subscription": "terminated;reason=noresource"}, {"kind": "full"}])
def test_reference_number_is_free_once_the_dialog_has_ended(net, last):
    for _ in range(2):
        assert net.ask()
        net.accept()
        assert net.notify(kind="full") == net.notify(a="confirmed") == 200 and not net.is_free()
        assert net.notify(**last) == 200
        if "subscription" not in last:
            ending = net.ecscf.expect("SUBSCRIBE", net.subscribe)
            assert (ending["Expires"], ending.uri, ending.cseq) == ("0", net.ecscf.contact, net.subscribe.cseq + 1)
        wait_for(net.is_free, "the number")


def test_reference_number_outlasts_the_end_of_an_early_dialog(net):
    net.ask()
    net.accept()
    for dialogs in ({"a": "early"}, {"a": "terminated"}, {"b": "early", "c": "confirmed"}, {"b": "terminated"}):
        assert net.notify(**dialogs) == 200 and not net.is_free()
    assert net.ecscf.expect("SUBSCRIBE")["Expires"] == "86400"


def test_lrfs_subscription_is_refreshed_and_made_anew_if_it_is_lost(net):
    net.ask()
    net.accept(1)
    first = net.subscribe
    net.ecscf.reply(refresh := net.ecscf.expect("SUBSCRIBE", first), 481)
    net.accept()
    assert net.ecscf.tag in refresh["To"] and net.subscribe.call_id != first.call_id
    assert net.subscribe["Event"] == first["Event"] and not net.is_free()
    net.notify("terminated;reason=deactivated")
    net.accept()
    assert not net.is_free()


def test_refused_subscription_keeps_the_number_and_says_so(net):
    net.ask()
    net.ecscf.reply(net.ecscf.expect("SUBSCRIBE"), 403)
    wait_for(lambda: "its numbers stay leased" in net.lrf.log, "the warning")
    assert not net.is_free()


def test_phone_cannot_say_that_the_ecscf_will_publish(net):
    net.ask(["Emergency-Call: 0123456789abcdef01234567", "P-Charging-Vector: icid-value=abc"])
    net.accept()
