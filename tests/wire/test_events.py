"""Event routes, in the cfg and in KEMI."""

import re

import pytest

from lab.bodies import located
from lab.kamailio import CONFIGURATIONS, RpcError
from lab.sip import connect
from lab.system import wait_for
from rig import SOS, await_hop

NAMES = "hop-down hop-up default-psap no-psap no-number reload-failed".split()
TOLD = "|".join(f"$emerg_event({member})" for member in "name hop psap call_id service cause".split())


def with_routes(lab, role="ecscf", more=""):
    routes = "".join(f'event_route[emerg:{name}] {{ xlog("L_NOTICE", "told {TOLD}\\n"); {more} }}\n'
                     for name in NAMES)
    return lab.file(f'#!KAMAILIO\ninclude_file "{CONFIGURATIONS}/{role}.cfg"\nloadmodule "cfgutils.so"\n{routes}')


def told(server, count):
    def events():
        found = [[part for part in line.split("|") if part != "<null>"] for line in re.findall("told (.*)", server.log)]
        return len(found) >= count and found
    return wait_for(events, f"{count} events")


def test_hop_goes_down_once_and_comes_up(lab):
    psap = lab.peer().answer_probes()
    ecscf = lab.ecscf(psap, role=with_routes(lab), PROBE_INTERVAL=1, HOP_TIMEOUT=300)
    await_hop(ecscf, psap, state="alive")
    psap.automatic = None
    told(ecscf, 1)
    psap.answer_probes()
    assert told(ecscf, 2) == [["hop-down", f"udp:{psap.address}", "p0", "it has stopped answering probes"],
                              ["hop-up", f"udp:{psap.address}", "p0"]]


def test_calls_that_go_to_the_default_or_find_no_psap(lab, phone):
    here, default = lab.peer(), lab.peer()
    ecscf = lab.ecscf(role=with_routes(lab), PROBE_INTERVAL=0, HOP_TIMEOUT=300, tables={
        "psaps": f"id,uri,default\np0,{here.uri},\nrest,{default.uri},sos"})
    connect(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), here)
    unlocated = phone.invite(ecscf)
    connect(phone, ecscf, unlocated, default)
    lost = phone.invite(ecscf, SOS, *located(1, 1))
    default.reply(default.expect("INVITE", lost), 486)
    assert told(ecscf, 4) == [["default-psap", "rest", unlocated.call_id, SOS, "no location that the tables cover"],
                              ["hop-down", f"udp:{here.address}", "p0", "it left a call unanswered"],
                              ["default-psap", "rest", lost.call_id, SOS, "its own PSAPs are out of reach"],
                              ["no-psap", lost.call_id, SOS]]


def test_empty_pool_and_refused_reload(lab, phone):
    lrf = lab.ecscf(role=with_routes(lab, "lrf"), PROBE_INTERVAL=0, tables={
        "psaps": "id,uri,default,keys\np0,sip:127.0.0.1:9,sos,+12065550100-+12065550100"})
    for _ in range(2):
        phone.response(phone.invite(lrf, SOS, *located(1, 1)))
    (lrf.tables / "psaps.csv").write_text("id,uri,default,backup\np0,sip:a,sos,north")
    with pytest.raises(RpcError):
        lrf.rpc("reload")
    assert told(lrf, 2) == [["no-number", "p0"],
                            ["reload-failed", 'psaps.csv:2: backup "north" is not an id in this file']]


def test_no_call_waits_for_an_event_route(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, role=with_routes(lab, more='sleep("600");'))
    for _ in range(5):
        connect(phone, ecscf, phone.invite(ecscf), psap)
    assert len(told(ecscf, 1)) == 1


def test_kemi_is_told_too(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, role=CONFIGURATIONS / "kemi/kamailio.cfg", SCRIPT=CONFIGURATIONS / "kemi/ecscf.py")
    connect(phone, ecscf, phone.invite(ecscf), psap)
    wait_for(lambda: "emerg:default-psap p0: no location" in ecscf.log, "the event")


def test_misspelt_event_is_named(lab):
    server = lab.script("exit;", "event_route[emerg:hop-dead] { exit; }")
    assert "event_route[emerg:hop-dead] will never run" in server.log
