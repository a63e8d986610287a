"""The E-CSCF and an LRF that does only what TS 24.229 5.12.3.1 says."""

import pytest
from lxml import etree

from database import new_database
from lab.sip import Leg, connect
from rig import SOS

NAMESPACE = "{urn:ietf:params:xml:ns:dialog-info}"


class Watcher:
    def __init__(self, lrf, ecscf, event="dialog", expires=600000, headers=(), uri=None):
        self.lrf, self.version = lrf, 0
        self.sent = lrf.request(ecscf, "SUBSCRIBE", uri or ecscf.uri, [
            f"Event: {event}", f"Expires: {expires}", "P-Charging-Vector: icid-value=sub;orig-ioi=lrf", *headers])
        self.answer = lrf.response(self.sent)
        if self.answer.status == 200:
            self.leg = Leg(lrf, ecscf, self.sent, self.answer, True)

    def next(self, status=200):
        """The subscription's state, and each dialog's Call-ID and state."""
        self.notify = self.lrf.expect("NOTIFY", self.sent)
        self.lrf.reply(self.notify, status)
        self.document = etree.fromstring(self.notify.body)
        assert (self.document.tag, int(self.document.get("version"))) == (f"{NAMESPACE}dialog-info", self.version)
        assert (self.notify["From"], self.notify["To"]) == (self.answer["To"], self.sent["From"])
        self.version += 1
        return self.notify["Subscription-State"].split(";")[0], [
            (dialog.get("call-id"), dialog.findtext(f"{NAMESPACE}state")) for dialog in self.document]


@pytest.fixture
def net(lab):
    psaps = lab.peer(), lab.peer()
    return lab.ecscf(*psaps, IOI="here", TRUSTED="127.0.0.1"), lab.peer(), psaps[1]


def test_subscriber_to_all_calls_hears_of_each_change(net, phone):
    ecscf, lrf, psap = net
    up = connect(phone, ecscf, phone.invite(ecscf, SOS, ['Call-ID: a<&"b@x']), psap)
    watcher = Watcher(lrf, ecscf)
    assert (watcher.answer["Expires"], watcher.answer["P-Charging-Vector"]) == (
        "600000", "icid-value=sub;orig-ioi=lrf;term-ioi=here")
    assert watcher.next() == ("active", [('a<&"b@x', "confirmed")]) and watcher.document.get("state") == "full"
    assert (watcher.notify["Event"], watcher.notify["Content-Type"], watcher.notify["P-Charging-Vector"]) == (
        "dialog", "application/dialog-info+xml", "icid-value=sub;orig-ioi=here")
    sent = phone.invite(ecscf)
    psap.reply(arrived := psap.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    calling, called = connect(phone, ecscf, sent, psap, arrived=arrived)
    called.exchange("BYE", calling)
    for state in ("trying", "early", "confirmed", "terminated"):
        assert watcher.next() == ("active", [(sent.call_id, state)])
    assert (watcher.document.get("state"), watcher.document[0].get("remote-tag")) == ("partial", psap.tag)
    ecscf.kamcmd("ims_emerg.release", up[0].invite.call_id)
    assert watcher.next() == ("active", [('a<&"b@x', "terminated")])


@pytest.mark.parametrize("tags", ["", ";to-tag=caller", ";from-tag=caller", ";to-tag="])
def test_subscription_to_one_call_outlasts_a_fail_over_and_ends_with_the_call(lab, phone, tags):
    lrf, first, second = lab.peer(), lab.peer(), lab.peer()
    ecscf = lab.ecscf(second, LRF=lrf.uri, LOOKUP_TIMEOUT=20000)
    sent = phone.invite(ecscf, SOS, ["Call-ID: one@x", "From: <sip:a@x>;tag=caller"])
    asked = lrf.expect("INVITE")
    watcher = Watcher(lrf, ecscf, f'dialog;call-id="one@x"{tags}', 86400, [f"Route: <{ecscf.uri};lr>"], "tel:+1206555")
    assert watcher.next() == ("active", [("one@x", "trying")])
    lrf.reply(asked, 300, [f"Contact: <{first.uri}>"])
    first.reply(first.expect("INVITE"), 486)
    calling, called = connect(phone, ecscf, sent, second)
    assert watcher.next() == ("active", [("one@x", "confirmed")])
    phone.invite(ecscf)
    calling.exchange("BYE", called)
    assert watcher.next() == ("terminated", [("one@x", "terminated")])
    assert lrf.response(watcher.leg.send("SUBSCRIBE", ["Event: dialog"])).status == 481
    assert "PUBLISH" not in lrf.requests()


def test_subscriber_hears_of_a_refusal_and_of_a_call_that_is_over(net, phone):
    ecscf, lrf, psap = net
    sent = phone.invite(ecscf)
    arrived, event = psap.expect("INVITE"), f"dialog;call-id={sent.call_id}"
    watcher = Watcher(lrf, ecscf, event)
    watcher.next()
    psap.reply(arrived, 422)
    assert watcher.next() == Watcher(lrf, ecscf, event).next() == ("terminated", [(sent.call_id, "terminated")])
    assert watcher.document[0][0].get("code") == "422"


def test_call_from_before_a_restart_is_not_said_to_be_over(lab, phone):
    database, psap, lrf = new_database(lab), lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap, **database.settings)
    calling, called = connect(phone, ecscf, phone.invite(ecscf, SOS, ["From: <sip:a@x>;tag=t", "Call-ID: c"]), psap)
    database.await_records("emerg_calls", 1)
    ecscf.kill()
    watcher = Watcher(lrf, ecscf.start(), "dialog;call-id=c;to-tag=t")
    assert watcher.next() == ("active", [("c", "confirmed")])
    calling.exchange("BYE", called)
    assert watcher.next() == ("terminated", [("c", "terminated")])


def test_subscription_is_refreshed_ended_and_runs_out(net):
    ecscf, lrf, _ = net
    watcher = Watcher(lrf, ecscf, headers=[f"Record-Route: <{lrf.uri};lr;x>"])
    assert watcher.next() == ("active", []) and watcher.notify.uris("Route") == [f"{lrf.uri};lr;x"]
    for expires, state in (("60", "active"), ("0", "terminated")):
        sent = watcher.leg.send("SUBSCRIBE", ["Event: dialog", f"Expires: {expires}"])
        assert lrf.response(sent)["Expires"] == expires
        assert watcher.next() == (state, []) and watcher.document.get("state") == "full"
    brief = Watcher(lrf, ecscf, expires=1)
    assert (brief.next()[0], brief.next()[0]) == ("active", "terminated")


def test_only_trusted_nodes_may_subscribe(net, lab):
    ecscf, lrf, psap = net
    assert Watcher(lab.peer("127.0.0.2"), ecscf).answer.status == 403
    for below, status in (("10.0.0.1", 403), ("10.0.0.1;received=127.0.0.1", 403), ("x;received=10.0.0.1", 403),
                          ("127.0.0.1:5070", 200)):
        vias = f"Via: SIP/2.0/UDP {lrf.address};branch=z9hG4bK{status}{len(below)}, SIP/2.0/UDP {below};branch=z9hG4bK1"
        assert Watcher(lrf, ecscf, headers=[vias]).answer.status == status
    assert Watcher(lrf, ecscf, "presence").answer.status == 489
    psap.expect("SUBSCRIBE", lrf.request(ecscf, "SUBSCRIBE", SOS, ["Event: dialog"]))


def test_subscriptions_are_limited_and_one_that_is_gone_makes_room(net, phone):
    ecscf, lrf, psap = net
    watchers = [Watcher(lrf, ecscf) for _ in range(33)]
    assert [watcher.answer.status for watcher in watchers] == [200] * 32 + [503]
    watchers[0].next(481)
    sent = connect(phone, ecscf, phone.invite(ecscf), psap)[0].invite
    assert Watcher(lrf, ecscf).answer.status == 200
    assert [Watcher(lrf, ecscf, f"dialog;call-id={sent.call_id}").answer.status for _ in range(5)] == [200] * 4 + [503]
