"""The gateway at ordinary registrars."""

import hashlib
import re

import pytest

from lab.system import wait_for
from test_gateway import Site

IDENTITY, USER, PASSWORD = "sip:site@ims.example.org", "001010000000001@ims.example.org", "0123456789abcdef" * 4


def start(lab, **settings):
    return Site(lab, IDENTITY=IDENTITY, AUTH_USER=USER, PASSWORD=PASSWORD, WORKERS=1, **settings)


def fields(value):
    return {name: quoted or bare for name, quoted, bare in re.findall(r'(\w+)=(?:"((?:\\.|[^"])*)"|([^,\s]+))', value)}


def verify(value, algorithm, nonce):
    def digest(*parts):
        return hashlib.new("sha256" if "SHA" in algorithm else "md5", ":".join(parts).encode()).hexdigest()
    given = fields(value)
    secret = digest(USER, "a, b", PASSWORD)
    if algorithm.endswith("-sess"):
        secret = digest(secret, nonce, given["cnonce"])
    target = digest("REGISTER", "sip:ims.example.org", *[digest("")] * (given.get("qop") == "auth-int"))
    middle = [given["nc"], given["cnonce"], given["qop"]] if "qop" in given else []
    assert (given["response"], given.get("algorithm", "MD5")) == (digest(secret, nonce, *middle, target), algorithm)
    return given


def challenge(rest, nonce="n1", name="WWW"):
    return f'{name}-Authenticate: Digest realm="a, b", nonce="{nonce}"{rest}'


def follow(site, last, status, *headers):
    site.pcscf.reply(last, status, headers)
    following = site.pcscf.expect("REGISTER")
    assert (following.call_id, following.cseq, following["From"]) == (last.call_id, last.cseq + 1, last["From"])
    return following


def accept(site, register, phone):
    site.pcscf.reply(register, 200, register.copy_of("Contact", "Expires"))
    assert site.pcscf.ping(site.gateway) and site.seen(phone, "112", [], b"").uris("From") == [IDENTITY]


@pytest.mark.parametrize("offers, algorithm", [
    ([""], "MD5"), ([', algorithm=MD5-sess, qop="auth-int, auth", opaque=""'], "MD5-sess"),
    ([', algorithm=SHA-256, qop="auth"'], "SHA-256"), ([', algorithm=SHA-256-sess, qop="auth-int"'], "SHA-256-sess"),
    ([', algorithm=SHA-256, qop="auth"', ", algorithm=MD5"], "SHA-256"),
    ([", algorithm=AKAv1-MD5", ", algorithm=SHA-512-256", ', algorithm="MD5", opaque="x"'], "MD5")])
def test_challenge_is_answered(lab, phone, offers, algorithm):
    site = start(lab)
    first = site.pcscf.expect("REGISTER")
    assert fields(first["Authorization"]) == dict(username=USER, realm="ims.example.org", uri="sip:ims.example.org",
                                                  nonce="", response="")
    second = follow(site, first, 401, *map(challenge, offers))
    [answer] = second.headers("Authorization")
    assert ("opaque" in verify(answer, algorithm, "n1")) == ("opaque" in offers[-1])
    accept(site, second, phone)


def test_423_a_proxys_challenge_and_a_stale_nonce_in_one_round(lab, phone):
    site = start(lab, REGISTER_EXPIRES=60)
    register = follow(site, site.pcscf.expect("REGISTER"), 407, challenge(', qop="auth"', "p", "Proxy"))
    register = follow(site, register, 401, challenge(', qop="auth"'))
    register = follow(site, register, 423, "Min-Expires: 7200")
    assert verify(register["Authorization"], "MD5", "n1")["nc"] == "00000002"
    register = follow(site, register, 401, challenge("", "n2"))
    register = follow(site, register, 401, challenge(", stale=TRUE", "n3"))
    verify(register["Authorization"], "MD5", "n3")
    assert verify(register["Proxy-Authorization"], "MD5", "p")["nc"] == "00000005" and register["Expires"] == "7200"
    accept(site, register, phone)


@pytest.mark.parametrize("status, header, requests", [
    (401, challenge(""), 2), (401, challenge(", stale=true"), 8), (401, challenge(", algorithm=AKAv1-MD5"), 1),
    (423, "Min-Expires: 1", 1)])
def test_registrar_that_is_never_content_is_not_flooded(lab, status, header, requests):
    site = start(lab)
    for _ in range(requests):
        site.pcscf.reply(site.pcscf.expect("REGISTER"), status, [header])
    wait_for(lambda: f"failed with {status}" in site.gateway.log, "the log line")
    assert not site.pcscf.requests()
