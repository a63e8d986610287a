"""A release's event routes run, and $emerg_event() has what it had in each."""

import re

import pytest

from lab.kamailio import RpcError
from lab.system import wait_for
from released import assert_keeps, cfgs_of, each_release, extended, recorded, with_names, with_types
from rig import SOS

EVENTS = ["hop-down", "hop-up", "default-psap", "no-psap", "no-number", "reload-failed"]
MEMBERS = ["name", "hop", "psap", "call_id", "service", "cause"]


def first_told(server, event):
    line = wait_for(lambda: re.search(rf"told {event} (.*)\n", server.log), event)[1]
    return {member: value for member, value in zip(MEMBERS, line.split("|")) if value != "<null>"}


def observe_events(lab, cfgs):
    members = "|".join(f"$emerg_event({member})" for member in MEMBERS)
    routes = "\n".join(f'event_route[emerg:{event}] {{ xlog("L_NOTICE", "told {event} {members}\\n"); }}'
                       for event in EVENTS)
    phone, psap = lab.peer(), lab.peer()

    ecscf = lab.ecscf(psap, role=extended(lab, cfgs / "ecscf.cfg", routes), PROBE_INTERVAL=1, HOP_TIMEOUT=200)
    phone.response(phone.invite(ecscf, SOS, ["Call-ID: unanswered"]))
    told = {event: first_told(ecscf, event) for event in ("default-psap", "hop-down", "no-psap")}
    psap.answer_probes()

    lrf = lab.ecscf(role=extended(lab, cfgs / "lrf.cfg", routes), PROBE_INTERVAL=0, tables={
        "psaps": f"id,uri,default,keys\np0,{psap.uri},sos,+12065550100-+12065550100"})
    for _ in range(2):
        phone.response(phone.invite(lrf))
    (lrf.tables / "psaps.csv").write_text("id\np0")
    with pytest.raises(RpcError):
        lrf.rpc("reload")
    told |= {event: first_told(lrf, event) for event in ("no-number", "reload-failed")}

    told["hop-up"] = first_told(ecscf, "hop-up")
    # A cause is prose, and may be reworded.
    return with_types(with_names(told, psap=psap), "cause")


@each_release("events.json")
def test_each_event_route_runs_with_its_members(lab, release):
    assert_keeps(observe_events(lab, cfgs_of(lab, release, "today's routes")), recorded(release, "events"))
