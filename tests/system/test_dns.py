"""Next hops by name, with a real name server that may fall silent."""

import os

import pytest

from ims import ALICE, Edge
from lab.bodies import located
from lab.dns import NameServer
from lab.sip import Leg, connect
from lab.system import wait_for
from lab.web import WebServer
from rig import SOS, attempts_of, audit_of, await_hop
from test_lookups import mapping

HERE = located(1, 1)
LONG = 60000


@pytest.fixture
def dns(lab):
    def start(hosts, services={}):
        server = NameServer(lab.directory, hosts, services)
        lab.callback(server.stop)
        return server
    return start


def call(phone, server, psap):
    return connect(phone, server, phone.invite(server, SOS, *HERE), psap)


def test_srv_records_go_by_priority_and_a_silent_target_means_the_next(lab, phone, dns):
    first, second, backup = lab.peer("127.0.0.2"), lab.peer("127.0.0.3"), lab.peer()
    dns({"a.test": first.host, "b.test": second.host},
        {"_sip._udp.psap.test": [f"b.test,{second.port},20", f"a.test,{first.port},10"]})
    ecscf = lab.ecscf("sip:sos@psap.test,,", backup, HOP_TIMEOUT=1000)
    assert call(phone, ecscf, first)[1].invite.uris("Route") == ["sip:sos@psap.test;lr"]
    calling, called = call(phone, ecscf, second)
    assert first.requests(calling.invite) == ["INVITE"] and attempts_of(ecscf, calling.invite) == [("p0", "200")]
    calling.exchange("BYE", called)
    assert not first.requests(call(phone, ecscf, second)[0].invite) + backup.requests()


def test_answer_of_the_second_address_is_the_one_that_counts(lab, phone, dns):
    first, second = lab.peer("127.0.0.2"), lab.peer("127.0.0.3")
    dns({"a.test": first.host, "b.test": second.host},
        {"_sip._udp.ecscf.test": [f"a.test,{first.port},1", f"b.test,{second.port},2"]})
    pcscf = lab.pcscf(ECSCF_LIST=lab.file("1 sip:ecscf.test\n"), HOP_TIMEOUT=1000)
    sent = phone.invite(pcscf)
    second.reply(second.expect("INVITE", sent), 422)
    assert phone.response(sent).status == 422


def test_srv_may_offer_tcp_alone(lab, phone, dns):
    psap = lab.peer()
    dns({"a.test": psap.host}, {"_sip._tcp.psap.test": [f"a.test,{psap.port}"]})
    assert "/TCP " in call(phone, lab.ecscf("sip:psap.test,,"), psap)[1].invite["Via"]


def test_name_is_followed_when_it_moves_and_kept_while_dns_is_silent(lab, phone, dns):
    old, busy = lab.peer("127.0.0.2"), lab.peer()
    new = lab.peer("127.0.0.3", port=old.port)
    busy.automatic = lambda m: m.method == "INVITE" and busy.reply(m, 486)
    server = dns({"psap.test": old.host})
    ecscf = lab.ecscf(busy, f"sip:psap.test:{old.port},,")
    call(phone, ecscf, old)
    server.change({"psap.test": new.host})
    await_hop(ecscf, new)
    server.fall_silent()
    wait_for(lambda: "cannot resolve psap.test: DNS does not answer" in ecscf.log, "the warning")
    call(phone, ecscf, new)


def test_psap_whose_name_does_not_resolve_comes_after_its_backups_until_it_does(lab, phone, dns):
    psap, backup = lab.peer(), lab.peer()
    server = dns({})
    ecscf = lab.ecscf(f"sip:psap.test:{psap.port},,", backup)
    wait_for(lambda: ecscf.rpc("psaps")["state"] == "failed", "the PSAP to fail")
    sent = phone.invite(ecscf, SOS, *HERE)
    backup.reply(backup.expect("INVITE", sent), 486)
    assert phone.response(sent).status == 503 and attempts_of(ecscf, sent) == [("p1", "486"), ("p0", "unreachable")]
    server.change({"psap.test": psap.host})
    wait_for(lambda: ecscf.rpc("psaps")["state"] == "up", "the PSAP to be back")
    call(phone, ecscf, psap)


class Namer:
    """An E-CSCF that is told of a PSAP by a 3xx, an LRF or a LoST server, and has `local` in its tables."""

    def __init__(self, lab, kind, uri, **settings):
        self.local, self.server = lab.peer(), lab.peer()
        self.server.automatic = lambda m: m.method == "INVITE" and self.server.reply(
            m, 300, [f"Contact: <{uri}>"] * ("Subject" not in repr(m)))
        web = lab.enter_context(WebServer(lambda e: e.answer(mapping(uri) if b">1.0 1.0<" in e.body else b"<errors/>")))
        psaps = [self.server] * (kind == "3xx") + [self.local]
        self.ecscf = lab.ecscf(*psaps, WORKERS=1, **settings,
                               **{"3xx": {}, "lrf": {"LRF": self.server.uri}, "lost": {"LOST_URL": web.url}}[kind])

    def other_call(self, phone):
        sent = phone.invite(self.ecscf, SOS, *located(1.5, 1, headers=["Subject: name nobody"]))
        connect(phone, self.ecscf, sent, self.local)


@pytest.mark.parametrize("kind", ["3xx", "lrf", "lost"])
def test_call_that_waits_for_a_name_holds_up_no_other(lab, phone, dns, kind):
    named = lab.peer()
    server = dns({"named.test": named.host})
    net = Namer(lab, kind, f"sip:named.test:{named.port}", LOOKUP_TIMEOUT=LONG, HOP_TIMEOUT=LONG)
    server.fall_silent()
    sent = phone.invite(net.ecscf, SOS, *HERE)
    wait_for(lambda: net.ecscf.rpc("calls").get("psap", "").startswith("sip:named"), "the call to wait")
    net.other_call(phone)
    assert not named.requests() + net.local.requests(sent)
    server.come_back()
    connect(phone, net.ecscf, sent, named)
    assert attempts_of(net.ecscf, sent)[-1] == (f"sip:named.test:{named.port}", "200")


@pytest.mark.parametrize("kind", ["3xx", "lrf", "lost"])
def test_call_waits_for_a_name_only_until_the_lookup_deadline(lab, phone, dns, kind):
    dns({}).fall_silent()
    net = Namer(lab, kind, "sip:named.test", HOP_TIMEOUT=LONG)
    calling, _ = call(phone, net.ecscf, net.local)
    assert attempts_of(net.ecscf, calling.invite)[-2] == ("sip:named.test", "unreachable")
    assert "cannot resolve" not in net.ecscf.log.partition(" audit ")[0]


def test_web_servers_name_that_hangs_holds_up_no_other_lookup(lab, phone, dns):
    local, mapped = lab.peer(), lab.peer()
    dns({}).fall_silent()
    web = lab.enter_context(WebServer(lambda e: e.answer(
        b'<redirect target="hangs.test"/>' if b">1.0 1.0<" in e.body else mapping(mapped.uri))))
    ecscf = lab.ecscf(local, LOST_URL=web.url)
    call(phone, ecscf, local)
    other = phone.invite(ecscf, SOS, *located(1.5, 1))
    connect(phone, ecscf, other, mapped)
    assert os.listdir(f"/proc/{ecscf.pid_of('ims_emerg HTTP')}/task") == [str(ecscf.pid_of("ims_emerg HTTP"))]


@pytest.mark.parametrize("target", ["other.test", "OTHER.test."])
def test_lost_redirect_to_a_new_name_is_followed(lab, phone, dns, target):
    mapped = lab.peer()
    dns({"other.test": "127.0.0.2"})
    first = lab.enter_context(WebServer(lambda e: e.answer(f'<redirect target="{target}"/>'.encode())))
    lab.enter_context(WebServer(lambda e: e.answer(mapping(mapped.uri)), None, "127.0.0.2", first.server_port))
    call(phone, lab.ecscf(lab.peer(), LOST_URL=first.url, LOOKUP_TIMEOUT=LONG), mapped)


@pytest.mark.parametrize("is_silent", [False, True])
def test_dialog_goes_on_with_a_name_in_the_psaps_contact(lab, phone, dns, is_silent):
    psap, desk = lab.peer(), lab.peer()
    server = dns({"desk.test": desk.host})
    psap.contact = f"sip:taker@desk.test:{desk.port}"
    ecscf = lab.ecscf(psap, WORKERS=1)
    if is_silent:
        server.fall_silent()
    sent = phone.invite(ecscf, SOS, *HERE)
    psap.reply(psap.expect("INVITE", sent), 200)
    bye = Leg(phone, ecscf, sent, phone.response(sent), True).send("BYE")
    assert (psap if is_silent else desk).expect("BYE", bye).uri == psap.contact


def test_every_role_keeps_the_names_in_its_settings(lab, phone, dns):
    psap, core, desk = lab.peer(), lab.peer(), lab.peer()
    server = dns({"all.test": "127.0.0.1"})
    web = lab.enter_context(WebServer(lambda e: e.answer(mapping(psap.uri))))
    lrf = lab.ecscf(lab.peer(), role="lrf", LOST_URL=f"http://all.test:{web.server_port}/")
    ecscf = lab.ecscf(lab.peer(), LRF=f"sip:all.test:{lrf.port}")
    edge = Edge(lab, core=core, ECSCF_LIST=lab.file(f"1 sip:all.test:{ecscf.port}\n"),
                CORE=f"sip:all.test:{core.port}", WORKERS=1)
    gateway = lab.kamailio("gateway", PCSCF=f"sip:all.test:{edge.pcscf.port}")
    for node, hop in ((ecscf, lrf), (edge.pcscf, ecscf), (gateway, edge.pcscf)):
        await_hop(node, hop)
    server.fall_silent()
    wait_for(lambda: all("DNS does not answer" in node.log for node in (lrf, ecscf, edge.pcscf, gateway)), "warnings")
    connect(core, edge.pcscf, edge.call_back(phone, edge.register(phone)), phone)
    assert ALICE in call(phone, edge.pcscf, psap)[1].invite.uris("P-Asserted-Identity")
    assert audit_of(ecscf, call(desk, gateway, psap)[0].invite)["source"] == "lrf"
