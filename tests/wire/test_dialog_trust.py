"""A dialog's requests go between its own two ends, and nothing crosses the trust boundary uncleaned."""

import hashlib
import hmac
import re
import struct
import time

import pytest

from ims import ALICE, Edge
from lab.kamailio import CONFIGURATIONS
from lab.sip import Leg, connect
from released import RELEASED
from rig import SOS
from test_pcscf_trust import CLAIMS, assert_cleaned
from test_released_state import legs, upgrade

DAY = 86400


def restart(*servers):
    for server in servers:
        server.kill()
        server.start()


def outcome(leg, method, *answerers, headers=()):
    """A request's final status, and the peers that it reached."""
    reached = set()
    for peer in answerers:
        peer.automatic = lambda m, peer=peer: m.method == method and not m.status and (
            reached.add(peer) or peer.reply(m, 481))
    status = leg.peer.response(leg.send(method, headers)).status
    for peer in answerers:
        peer.automatic = None
    return status, reached


@pytest.mark.parametrize("from_another_port", [False, True])
@pytest.mark.parametrize("has_the_networks_token", [False, True])
def test_phone_that_swaps_its_tags_moves_nothing(lab, phone, from_another_port, has_the_networks_token):
    edge, victim = Edge(lab), lab.peer()
    calling, called = edge.call(phone, SOS)
    swapped = Leg(lab.peer() if from_another_port else phone, edge.pcscf, called.invite, called.answer, False)
    swapped.routes = (called if has_the_networks_token else calling).routes
    status, _ = outcome(swapped, "UPDATE", phone, headers=[f"Contact: <{victim.contact}>"])
    assert status == (481 if from_another_port and has_the_networks_token else 403)
    assert outcome(calling, "INVITE", edge.ecscf, victim) == (481, {edge.ecscf})


def test_network_cannot_speak_as_the_phone(lab, phone):
    edge = Edge(lab)
    calling, _ = edge.call(phone, SOS)
    calling.peer = edge.ecscf
    assert edge.ecscf.response(calling.send("INFO")).status == 403


def test_phone_that_answers_itself_moves_nothing(lab, phone):
    edge, victim = Edge(lab), lab.peer()
    sent = phone.invite(edge.pcscf)
    phone.reply(edge.ecscf.expect("INVITE", sent), 200, [f"Contact: <{victim.contact}>"])
    assert outcome(Leg(phone, edge.pcscf, sent, phone.response(sent), True), "INVITE", victim) == (403, set())


@pytest.mark.parametrize("through_bgcf", [False, True])
@pytest.mark.parametrize("restarted", [["pcscf"], ["pcscf", "ecscf"], ["direct"]], ids="-".join)
def test_route_of_an_ended_call_leads_to_no_other_address(lab, phone, restarted, through_bgcf):
    psap, victim = lab.peer(), lab.peer()
    ecscf = lab.ecscf(f"tel:+1,{psap.uri}," if through_bgcf else psap)
    first = ecscf if restarted == ["direct"] else lab.pcscf(ecscf)
    calling, called = connect(phone, first, phone.invite(first), psap, ecscf)
    calling.exchange("BYE", called)
    restart(*[{"pcscf": first, "ecscf": ecscf}[name] for name in restarted if name != "direct"])
    own, target = calling.routes, calling.target
    stripped = [own[0], *(re.sub(r";emerg=\w+", "", route) for route in own[1:])]
    for calling.routes, calling.target in [(own, victim.contact), (own[:1], victim.contact), (stripped, victim.contact),
                                           ([*own, f"<{victim.uri};lr>"], target), (called.routes, victim.contact),
                                           ([route[:-3] + "00>" for route in own], victim.contact)]:
        assert outcome(calling, "INVITE", psap, victim) in [(403, set()), *[(481, {psap})] * (not through_bgcf)]
    called.target = victim.contact
    assert victim not in outcome(called, "INVITE", phone, victim)[1]


def test_psap_that_has_moved_is_reached_also_after_a_restart(lab, phone):
    psap, moved = lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap)
    pcscf = lab.pcscf(ecscf)
    calling, called = connect(phone, pcscf, phone.invite(pcscf), psap, ecscf)
    called.exchange("UPDATE", calling, [f"Contact: <{moved.contact}>"])
    calling.target = moved.contact
    assert outcome(calling, "INFO", psap, moved) == (481, {moved})
    restart(pcscf, ecscf)
    assert outcome(calling, "BYE", psap, moved) == (481, {psap})


def aged(route, key, invite, seconds):
    """The same token, signed that long ago. Its date follows the flow, which is IPv4, and a byte of flags."""
    def sign(found):
        plain = bytearray.fromhex(found[1])[:-12]
        plain[22:26] = struct.pack("!I", int(time.time()) - seconds)
        parts = (bytes(plain), invite.call_id.encode(), invite["From"].partition("tag=")[2].encode())
        signed = b"".join(struct.pack("!H", len(part)) + part for part in parts)
        return "emerg=" + (plain + hmac.digest(key, signed, hashlib.sha256)[:12]).hex()
    return re.sub(r"emerg=(\w+)", sign, route)


@pytest.mark.parametrize("role", ["pcscf", "ecscf"])
def test_token_lasts_a_day_and_then_serves_only_to_hang_up(lab, phone, role):
    hop = lab.peer()
    server = getattr(lab, role)(hop)
    calling, _ = connect(phone, server, phone.invite(server), hop)
    restart(server)
    key, [route] = (server.run_dir / "ims_emerg.key").read_bytes(), calling.routes
    for age, method, status in ((DAY - 600, "INVITE", 481), (DAY + 600, "INVITE", 403), (DAY + 600, "BYE", 481)):
        calling.routes = [aged(route, key, calling.invite, age)]
        assert outcome(calling, method, hop)[0] == status


def test_token_of_the_release_leads_to_no_other_address_and_ends_a_day_after_the_upgrade(lab):
    net, victim = upgrade(lab, False), lab.peer()
    calling, _ = legs(net, "emergency")
    assert outcome(calling, "INVITE", net.psap) == (481, {net.psap})
    calling.target = victim.contact
    assert outcome(calling, "INVITE", victim) == (403, set())
    key = lab.directory / "ims_emerg.key"
    assert key.read_bytes() == (RELEASED / "state/ims_emerg.key").read_bytes()
    date = key.with_suffix(".key.since")
    date.write_text(str(int(date.read_text()) - DAY - 600))
    restart(net.pcscf)
    assert outcome(legs(net, "emergency")[0], "INFO", net.psap) == (403, set())


def test_call_goes_on_at_an_ecscf_that_has_lost_its_key(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, KEY_FILE="")
    calling, called = connect(phone, ecscf, phone.invite(ecscf), psap)
    restart(ecscf)
    calling.exchange("INVITE", called)
    called.exchange("BYE", calling)


@pytest.mark.parametrize("status", [302, 422, 603])
def test_refusals_are_cleaned_both_ways(lab, phone, status):
    edge = Edge(lab)
    path = edge.register(phone)
    private = ["P-Charging-Vector: icid-value=1", "P-Charging-Function-Addresses: ccf=c", "Privacy: id",
               "P-Asserted-Identity: <sip:secret@x>"]
    calling, called = edge.call(phone, SOS)
    for send in (lambda: edge.call_back(phone, path), lambda: called.send("INFO")):
        sent = send()
        phone.reply(phone.expect(sent.method, sent), status, CLAIMS)
        assert_cleaned((edge.core if sent.method == "INVITE" else edge.ecscf).response(sent))
    for send, hop in [(lambda: phone.invite(edge.pcscf, "tel:+1"), edge.core),
                      (lambda: calling.send("INFO"), edge.ecscf),
                      *[(lambda: phone.invite(edge.pcscf), edge.ecscf)] * (status == 422)]:
        sent = send()
        hop.reply(hop.expect(sent.method, sent), status, private)
        answer = phone.response(sent)
        assert answer.status == status and not answer.copy_of(*(line.partition(":")[0] for line in private
                                                                if line.startswith("P-")))


def test_callers_refusal_is_cleaned_on_its_way_to_a_psap(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, HONOUR_PRIVACY=1)
    _, called = connect(phone, ecscf, phone.invite(ecscf, SOS, ["Privacy: id"]), psap)
    sent = called.send("INFO")
    phone.reply(phone.expect("INFO"), 488, ["P-Charging-Vector: icid-value=1", f"P-Asserted-Identity: <{ALICE}>"])
    assert not psap.response(sent).copy_of("P-Charging-Vector", "P-Asserted-Identity")


@pytest.mark.parametrize("status, header", [(401, "WWW-Authenticate"), (407, "Proxy-Authenticate")])
def test_aka_keys_do_not_reach_the_phone(lab, phone, status, header):
    edge = Edge(lab)
    sent = phone.request(edge.pcscf, "REGISTER", "sip:ims.example.org")
    edge.core.reply(edge.core.expect("REGISTER"), status, [
        f'{header}: Digest realm="ims", nonce="Y2s=", ck="00ff", algorithm=AKAv1-MD5, ik="11ee"',
        f'{header}: Digest IK=11ee,CK=00ff,nonce="n"'])
    assert phone.response(sent).headers(header) == ['Digest realm="ims", nonce="Y2s=", algorithm=AKAv1-MD5',
                                                    'Digest nonce="n"']


def test_dialog_that_the_operators_script_record_routed_goes_on(lab, phone):
    callee = lab.peer()
    ecscf = lab.ecscf(lab.peer(), role=lab.file(f"""#!KAMAILIO
include_file "{CONFIGURATIONS}/routes/server.cfg"
include_file "{CONFIGURATIONS}/routes/ecscf.cfg"
request_route {{
    route(EMERG_RECEIVE);
    route(EMERG_ANSWER_PING);
    if(has_totag())
        route(EMERG_ECSCF);
    record_route();
    dlg_manage();
    t_relay();
}}
"""))
    calling, called = connect(phone, ecscf, phone.invite(ecscf, callee.uri), callee)
    calling.exchange("INVITE", called)
    called.exchange("BYE", calling)


def test_call_takers_identity_is_not_in_a_refusal(lab, phone):
    psap = lab.peer()
    sent = phone.invite(lab.pcscf(lab.ecscf(psap)))
    psap.reply(psap.expect("INVITE", sent), 422, ["P-Asserted-Identity: <tel:+1999>", "P-Served-User: <tel:+1999>"])
    assert "+1999" not in repr(phone.response(sent, 422))
