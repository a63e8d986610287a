"""A fault is known before a caller meets it."""

import pytest

from lab.bodies import located
from lab.sip import connect
from lab.system import wait_for
from lab.web import WebServer
from rig import SOS, attempts_of, audit_of, await_hop
from test_gateway import Site
from test_lookups import HERE as DOCUMENT, by_reference, mapping, reach

HERE = located(1, 1)


def probes_at(peer):
    return [m for m in list(peer.inbox) if m.method == "OPTIONS" and "/UDP " in m["Via"]]


def die(server, peer):
    """It answers probes, and then stops."""
    await_hop(server, peer.answer_probes(), state="alive")
    peer.automatic = None
    await_hop(server, peer, state="dead")


@pytest.mark.parametrize("role", ["ecscf", "lrf"])
def test_each_distinct_next_hop_is_probed_and_any_answer_means_alive(lab, role):
    psap, bgcf, ibcf, behind, stream = (lab.peer(transport=kind) for kind in ["udp"] * 4 + ["tcp"])
    hops = [psap, bgcf, ibcf, stream] + [lrf := lab.peer()] * (role == "ecscf")
    for hop, status in zip(hops, (200, 404, 503, 405, 100)):
        hop.automatic = lambda m, hop=hop, status=status: hop.reply(m, status)
    server = lab.ecscf(psap, f"sip:twin@{psap.address},,", f"tel:+1,{bgcf.uri},", f"{behind.uri},,{ibcf.uri}", stream,
                       role=role, LRF=lrf.uri, PROBE_INTERVAL=1)
    for hop in hops:
        await_hop(server, hop, state="alive")
    assert server.rpc_list("hops")[-1]["total"] == len(hops) and not behind.inbox


def test_probes_take_turns_and_follow_a_reload(lab):
    psaps, added, order = [lab.peer() for _ in range(4)], lab.peer().answer_probes(), []
    for psap in psaps:
        psap.automatic = lambda m, psap=psap: "/UDP " in m["Via"] and order.append(psap)
    ecscf = lab.ecscf(*psaps, PROBE_INTERVAL=1)
    wait_for(lambda: len(order) >= 8, "two rounds")
    assert set(order[:4]) == set(order[4:8]) == set(psaps)
    (ecscf.tables / "psaps.csv").write_text(f"id,uri,default\np0,{added.uri},sos")
    ecscf.rpc("reload")
    await_hop(ecscf, added, state="alive")
    assert ecscf.rpc_list("hops")[-1]["total"] == 1


def test_dead_psap_comes_after_its_backups_and_is_back_with_its_first_answer(lab, phone):
    psap, backup = lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap, backup, PROBE_INTERVAL=1)
    die(ecscf, psap)
    assert ecscf.rpc("psaps")["state"] == "failed"
    sent = phone.invite(ecscf, SOS, *HERE)
    backup.reply(backup.expect("INVITE", sent), 486)
    psap.reply(psap.expect("INVITE", sent), 603)
    assert attempts_of(ecscf, sent) == [("p1", "486"), ("p0", "603")]
    die(ecscf, psap)
    await_hop(ecscf, psap.answer_probes(), state="alive")
    assert not backup.requests(connect(phone, ecscf, phone.invite(ecscf, SOS, *HERE), psap)[0].invite)


def test_hop_that_never_answered_a_probe_is_judged_by_calls(lab, phone):
    psap, backup, clock = lab.peer(), lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap, backup, clock, PROBE_INTERVAL=1, HOP_TIMEOUT=1000, FAILURE_HOLD=3600)
    ringing = phone.invite(ecscf, SOS, *HERE)
    psap.reply(arrived := psap.expect("INVITE", ringing), 180)
    die(ecscf, clock)
    connect(phone, ecscf, ringing, psap, arrived=arrived)
    connect(phone, ecscf, phone.invite(ecscf, SOS, *HERE), backup)
    assert ecscf.rpc("psaps")["state"] == "failed" and not backup.requests(ringing)
    psap.answer_probes()
    wait_for(lambda: ecscf.rpc("psaps")["state"] == "up", "its first answer to end the hold")


def test_psap_that_a_server_names_comes_after_its_backups_too(lab, phone):
    psap, backup = lab.peer(), lab.peer()
    web = lab.enter_context(WebServer(lambda e: e.answer(mapping(psap.uri))))
    ecscf = lab.ecscf(psap, backup, PROBE_INTERVAL=1, LOST_URL=web.url)
    die(ecscf, psap)
    assert [attempt["psap"] for attempt in reach(phone, ecscf, backup, *HERE)["attempts"]] == ["p1"]


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway"])
def test_call_that_rings_at_a_dead_hop_moves_on_and_the_next_avoids_it(lab, phone, role):
    first, second = lab.peer().answer_probes(), lab.peer().answer_probes()
    server = (lab.kamailio(role, PCSCF=first.uri, OTHER_PCSCFS=second.uri, PROBE_INTERVAL=1) if role == "gateway"
              else getattr(lab, role)(first, second, PROBE_INTERVAL=1))
    await_hop(server, first, state="alive")
    sent = phone.invite(server, SOS, *HERE)
    first.reply(first.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    first.automatic = None
    connect(phone, server, sent, second)
    first.expect("CANCEL", sent)
    if role == "pcscf":
        wait_for(lambda: "FLAGS: I" in server.kamcmd("dispatcher.list"), "the dispatcher to be told")
    assert not first.requests(connect(phone, server, phone.invite(server, SOS, *HERE), second)[0].invite)


def test_gateway_leaves_by_the_trunk_at_once_after_a_silent_call(lab, phone):
    site = Site(lab, HOP_TIMEOUT=500, PROBE_INTERVAL=0)
    for tries_ims in (True, False):
        calling, _ = connect(phone, site.gateway, phone.invite(site.gateway, "tel:112"), site.trunk)
        assert bool(site.pcscf.requests(calling.invite)) == tries_ims
    assert not probes_at(site.pcscf)


@pytest.mark.parametrize("method, answers, is_blamed", [
    ("MESSAGE", [501], False), ("MESSAGE", [503], False), ("MESSAGE", [], False), ("INVITE", [500], False),
    ("INVITE", [501], False), ("INVITE", [513], False), ("INVITE", [180, 480], False), ("INVITE", [503], True),
    ("INVITE", [], True), ("INVITE", [100], True)])
def test_only_what_shows_a_psap_to_be_down_is_held_against_it(lab, phone, method, answers, is_blamed):
    psap, backup = lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap, backup, HOP_TIMEOUT=700, PROGRESS_TIMEOUT=700, WORKERS=1)
    sent = phone.request(ecscf, method, SOS, *HERE)
    arrived = psap.expect(method, sent)
    for status in answers:
        psap.reply(arrived, status)
    backup.expect(method, sent)
    assert ecscf.rpc("psaps")["state"] == ("failed" if is_blamed else "up")


def test_invite_that_is_too_long_to_send_is_not_held_against_the_psap(lab):
    psap, phone = lab.peer(), lab.peer(transport="tcp")
    ecscf = lab.ecscf(psap, PROBE_INTERVAL=0)
    assert phone.response(phone.invite(ecscf, SOS, ["Content-Type: a/b"], b"x" * 65000)).status == 503
    assert ecscf.rpc("psaps")["state"] == "up" and not psap.requests()


@pytest.mark.parametrize("status", [None, 500])
def test_lrf_that_failed_three_calls_is_skipped_until_it_answers_a_probe(lab, phone, status):
    lrf, local, named = lab.peer(), lab.peer(), lab.peer()
    lrf.automatic = lambda m: status and m.method == "INVITE" and lrf.reply(m, status)
    ecscf = lab.ecscf(local, LRF=lrf.uri, LOOKUP_TIMEOUT=500, PROBE_INTERVAL=1)
    assert ["lookups" in reach(phone, ecscf, local, *HERE) for _ in range(4)] == [True, True, True, False]
    lrf.automatic = lambda m: lrf.answer_if_probe(m) or m.method == "INVITE" and lrf.reply(
        m, 300, [f"Contact: <{named.uri}>"])
    await_hop(ecscf, lrf, state="alive")
    reach(phone, ecscf, named, *HERE)


def test_lrf_that_stopped_answering_probes_is_skipped(lab, phone):
    lrf, local = lab.peer(), lab.peer()
    ecscf = lab.ecscf(local, LRF=lrf.uri, PROBE_INTERVAL=1)
    die(ecscf, lrf)
    assert "lookups" not in reach(phone, ecscf, local, *HERE) and ecscf.rpc("stats")["lookups_skipped"] == 1


@pytest.mark.parametrize("kind", ["LOST_URL", "LOCATION_HOSTS"])
def test_http_server_that_failed_three_calls_is_skipped_and_tried_in_the_background(lab, phone, kind):
    here, default = lab.peer(), lab.peer()
    web = lab.enter_context(WebServer(lambda e: e.stall()))
    ecscf = lab.ecscf(here, default, PROBE_INTERVAL=1, LOOKUP_TIMEOUT=500,
                      **{kind: web.url if kind == "LOST_URL" else web.address})
    content = located(9, 9) if kind == "LOST_URL" else (by_reference(f"{web.url}/caller"),)
    for skipped in (0, 0, 0, 1):
        reach(phone, ecscf, default, *content)
        assert ecscf.rpc("stats")["lookups_skipped"] == skipped
    web.behaviour = lambda e: e.answer(mapping(here.uri) if kind == "LOST_URL" else DOCUMENT)
    wait_for(lambda: "answers again" in ecscf.log, "the check in the background")
    assert len([path for _, path, body, _ in web.seen if path == "/caller" or b"findService" in body]) == 3
    reach(phone, ecscf, here, *content)


def test_unknown_locations_are_not_held_against_their_server(lab, phone):
    default, web = lab.peer(), lab.enter_context(WebServer(lambda e: e.answer(status=404)))
    ecscf = lab.ecscf(default, LOCATION_HOSTS=web.address)
    for _ in range(4):
        reach(phone, ecscf, default, by_reference(web.url))
    assert ecscf.rpc("stats")["lookups_skipped"] == 0


def test_lost_server_that_dies_is_skipped_before_any_call_meets_it(lab, phone):
    here, checks = lab.peer(), []
    with WebServer(None) as web:
        web.process_request = lambda *connection: checks.append(WebServer.process_request(web, *connection))
        ecscf = lab.ecscf(here, LOST_URL=web.url, PROBE_INTERVAL=1)
        wait_for(lambda: len(checks) > 1, "a check to be answered")
    wait_for(lambda: "is failing" in ecscf.log, "the next check")
    calling, _ = connect(phone, ecscf, phone.invite(ecscf, SOS, *HERE), here)
    assert audit_of(ecscf, calling.invite)["source"] == "geo" and ecscf.rpc("stats")["lookups_skipped"] == 1


def test_call_stays_with_a_hop_that_answers_no_more_probes_but_goes_on_ringing(lab, phone):
    psap, clock = lab.peer().answer_probes(), lab.peer()
    ecscf = lab.ecscf(psap, clock, PROBE_INTERVAL=1)
    await_hop(ecscf, psap, state="alive")
    sent = phone.invite(ecscf, SOS, *HERE)
    arrived = psap.expect("INVITE", sent)
    psap.automatic = lambda m: m.method == "OPTIONS" and psap.reply(arrived, 182)
    die(ecscf, clock)
    die(ecscf, clock)
    assert not psap.requests(sent) + clock.requests(sent)
