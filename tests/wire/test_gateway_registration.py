"""The gateway with credentials."""

import hashlib
import re

import pytest

from lab.sip import connect
from rig import SOS
from test_gateway import BODY_380, Site, send_380

IDENTITY = "sip:site@ims.example.org"
PATH = "sip:term@pcscf.example.org;lr"
REGISTER_FIRST = "<type>emergency</type><action>emergency-registration</action>"


def md5(*parts):
    return hashlib.md5(":".join(parts).encode()).hexdigest()


def is_sos(request):
    return request.uris("Contact")[0].endswith(";sos")


def grant(site, sos, expires=600):
    """Challenges the next REGISTER, checks the answer to that, and accepts it. Gives the first."""
    def next_register():
        return site.pcscf.take(lambda m: m.method == "REGISTER" and is_sos(m) == sos, "REGISTER")
    first = next_register()
    site.pcscf.reply(first, 401, ['WWW-Authenticate: Digest realm="ims", nonce="n1", algorithm=MD5'])
    second = next_register()
    digest = dict(re.findall(r'(\w+)="([^"]*)"', second["Authorization"]))
    assert digest["response"] == md5(md5("user", "ims", "secret"), "n1", md5("REGISTER", digest["uri"]))
    assert second.uris("To") == [IDENTITY] and int(second["Expires"]) > 0
    site.pcscf.reply(second, 200, [f"Contact: <{second.uris('Contact')[0]}>;expires={expires}",
                                   f"Path: <sip:ibcf;lr>, <{PATH}>", "Service-Route: <sip:orig@scscf;lr>"])
    # With one worker, the answer to this shows that the 200 has been taken in.
    assert site.pcscf.ping(site.gateway)
    return first


def registered(lab, expires=600, **settings):
    site = Site(lab, IDENTITY=IDENTITY, AUTH_USER="user", PASSWORD="secret", WORKERS=1, **settings)
    grant(site, False, expires)
    return site


def test_registered_gateway_calls_with_its_identity(lab, phone):
    site = registered(lab)
    for headers, identity in (([], IDENTITY), (["From: <sip:desk@x>;tag=1"], "tel:+12065550123")):
        arrived = site.seen(phone, "112", headers, b"")
        assert arrived.uris("From") == arrived.uris("P-Preferred-Identity") == [identity]
        assert len(arrived.values("Route")) == 1
    assert site.seen(phone, "5551234").uris("Route")[1] == "sip:orig@scscf;lr"


def test_gateway_redials_only_if_the_380_asserts_the_last_path_entry(lab, phone):
    site = registered(lab)
    for identity in (site.pcscf.uri, "sip:pcscf.example.org", "sip:ibcf"):
        sent, arrived = site.dial(phone, "6800")
        send_380(site.pcscf, arrived, identity=identity)
        assert phone.response(sent).status == 380
    sent, arrived = site.dial(phone, "6800")
    send_380(site.pcscf, arrived, identity=PATH)
    assert site.again(sent).uri == SOS


@pytest.mark.parametrize("number", ["112", "6800"])
@pytest.mark.parametrize("inner", [REGISTER_FIRST, "<type><ims-emergency/></type>"])
def test_gateway_registers_for_emergency_and_calls_again_once(lab, phone, number, inner):
    site = registered(lab)
    sent, arrived = site.dial(phone, number)
    send_380(site.pcscf, arrived, inner, PATH)
    grant(site, True)
    arrived = site.again(sent)
    assert arrived.uri == SOS
    send_380(site.pcscf, arrived, inner, PATH)
    connect(phone, site.gateway, sent, site.trunk)
    assert set(site.pcscf.requests()) == {"ACK"}


@pytest.mark.parametrize("status", [403, None])
def test_call_goes_on_if_the_emergency_registration_fails(lab, phone, status):
    site = registered(lab, HOP_TIMEOUT=700)
    sent, arrived = site.dial(phone)
    send_380(site.pcscf, arrived, REGISTER_FIRST, PATH)
    register = site.pcscf.expect("REGISTER")
    if status:
        site.pcscf.reply(register, status)
    connect(phone, site.gateway, sent, site.pcscf)


def emergency_call(site, phone, expires):
    sent, arrived = site.dial(phone)
    send_380(site.pcscf, arrived, REGISTER_FIRST, PATH)
    first = grant(site, True, expires)
    return first, connect(phone, site.gateway, sent, site.pcscf)


def test_emergency_registration_is_renewed_after_half_its_time_during_a_call(lab, phone):
    site = registered(lab)
    first, _ = emergency_call(site, phone, 4)
    assert grant(site, True).received_at - first.received_at >= 2


def test_idle_emergency_registration_is_renewed_only_for_a_new_call(lab, phone):
    site = registered(lab, expires=1)
    first, (calling, called) = emergency_call(site, phone, 10)
    calling.exchange("BYE", called)
    # The normal registration is renewed all along, and is the clock.
    while grant(site, False, 1).received_at < first.received_at + 6.5:
        pass
    assert not [m for m in site.pcscf.inbox if m.method == "REGISTER" and is_sos(m)]
    site.dial(phone)
    grant(site, True)


def test_reg_event_subscription_is_a_setting(lab, phone):
    site = registered(lab, expires=1, REG_EVENT=1)
    emergency_call(site, phone, 600)
    subscribe = site.pcscf.expect("SUBSCRIBE")
    assert (subscribe.uri, subscribe["Event"]) == (IDENTITY, "reg")
    site.pcscf.reply(subscribe, 200)
    site.pcscf.expect("REGISTER")
    while site.seen(phone, "5551234").values("Route")[1:]:
        pass
    assert site.seen(phone, "112", [], b"").uris("From") == [IDENTITY]
    ended = (f'<reginfo><registration><contact state="terminated"><uri>{subscribe.uris("Contact")[0]}</uri>'
             "</contact></registration></reginfo>")
    notify = site.pcscf.request(site.gateway, "NOTIFY", subscribe.uris("Contact")[0],
                                [f"Call-ID: {subscribe.call_id}", f"To: {subscribe['From']}", "Event: reg"],
                                ended.encode())
    assert site.pcscf.response(notify).status == 200
    assert "anonymous" in site.seen(phone, "112", [], b"")["From"]


@pytest.mark.parametrize("status, action, caller", [
    (403, "anonymous-emergencycall", "sip:anonymous@anonymous.invalid"),
    (420, "anonymous-emergencycall", "sip:anonymous@anonymous.invalid"), (403, "other", IDENTITY)])
def test_gateway_calls_unregistered_if_the_refusal_says_so(lab, phone, status, action, caller):
    site = registered(lab)
    sent, arrived = site.dial(phone, headers=[], body=b"")
    send_380(site.pcscf, arrived, REGISTER_FIRST, PATH)
    site.pcscf.reply(site.pcscf.expect("REGISTER"), status, ["Content-Type: application/3gpp-ims+xml"],
                     BODY_380.format(f"<type>emergency</type><action>{action}</action>").encode())
    assert site.again(sent).uris("From") == [caller]
    assert site.seen(phone, "112", [], b"").uris("From") == [IDENTITY]
