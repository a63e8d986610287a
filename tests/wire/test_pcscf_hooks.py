"""What a deployer's own routes and modules see of an emergency call at the P-CSCF."""

import re

import pytest

from lab.bodies import SDP, SDP_TYPE, located
from lab.kamailio import CONFIGURATIONS
from lab.sip import Leg, connect
from lab.system import wait_for
from rig import SOS

HOOKS = "".join(f'#!define EMERG_{name.upper()}_HOOK "{name}"\n' for name in ("offer", "answer", "end"))
ROUTES = "".join(f'route[{name}] {{ xlog("hook {name} $rm $ci\\n"); }}\n' for name in ("offer", "answer", "end"))


def own_pcscf(lab, *ecscfs, head="", first="", **settings):
    return lab.pcscf(*ecscfs, role=lab.file(f"""#!KAMAILIO
{HOOKS}
include_file "{CONFIGURATIONS}/routes/server.cfg"
{head}
include_file "{CONFIGURATIONS}/routes/pcscf.cfg"
request_route {{
    route(EMERG_RECEIVE);
    route(EMERG_PCSCF_DIALOG);
    route(EMERG_ANSWER_PING);
    {first}
    route(EMERG_PCSCF);
}}
{ROUTES}"""), TABLES="", **settings)


def hooks_of(pcscf, sent):
    return re.findall(rf"hook (\w+ \w+) {sent.call_id}", pcscf.log)


def test_hooks_run_once_for_each_offer_and_answer_and_at_the_end(lab, phone):
    first, second = lab.peer(), lab.peer()
    pcscf = own_pcscf(lab, first, second)
    sent = phone.invite(pcscf, SOS, *located(1, 1))
    first.reply(first.expect("INVITE", sent), 503, [SDP_TYPE], SDP)
    answer = second.reply(arrived := second.expect("INVITE", sent), 200, [SDP_TYPE], SDP)
    calling, called = Leg(phone, pcscf, sent, phone.response(sent), True), Leg(second, pcscf, arrived, answer, False)
    update = called.send("UPDATE", [SDP_TYPE], SDP)
    phone.reply(phone.expect("UPDATE"), 200, [SDP_TYPE], SDP)
    second.response(update)
    again = calling.send("INVITE")
    second.reply(second.expect("INVITE"), 200, [SDP_TYPE], SDP)
    phone.response(again)
    calling.send("ACK", [SDP_TYPE], SDP)
    second.take(lambda m: m.method == "ACK" and m.body, "the answer")
    calling.exchange("INFO", called)
    called.exchange("BYE", calling)
    assert hooks_of(pcscf, sent) == ["offer INVITE", "answer INVITE", "offer UPDATE", "answer UPDATE", "offer INVITE",
                                     "answer ACK", "end BYE"]


@pytest.mark.parametrize("refusal", [603, 503, None])
def test_end_hook_runs_when_the_call_fails(lab, phone, refusal):
    ecscf = lab.peer()
    pcscf = own_pcscf(lab, ecscf, HOP_TIMEOUT=500 if not refusal else 5000, ACCESS_NOT_SERVED="ADSL")
    sent = phone.invite(pcscf, SOS, *located(1, 1))
    if refusal:
        ecscf.reply(ecscf.expect("INVITE", sent), refusal)
    phone.response(sent)
    assert hooks_of(pcscf, sent) == ["offer INVITE", "end INVITE"]
    redirected = phone.invite(pcscf, SOS, *located(1, 1, headers=["P-Access-Network-Info: ADSL"]))
    assert phone.response(redirected).status == 380 and not hooks_of(pcscf, redirected)


@pytest.mark.parametrize("ender", [0, 1], ids=["phone", "psap"])
@pytest.mark.parametrize("fails_over", [False, True])
def test_dialog_module_sees_the_call_end(lab, phone, ender, fails_over):
    first, second = lab.peer(), lab.peer()
    pcscf = own_pcscf(lab, *[first] * fails_over, second, head='loadmodule "dialog.so"', first="dlg_manage();")
    sent = phone.invite(pcscf)
    if fails_over:
        first.reply(first.expect("INVITE", sent), 503)
    arrived = second.expect("INVITE", sent)
    arrived.lines.insert(0, f"Record-Route: <sip:strict@{second.address}>")
    legs = connect(phone, pcscf, sent, second, arrived=arrived)
    legs[1].routes.pop(0)
    wait_for(lambda: "state: 4" in pcscf.kamcmd("dlg.list"), "the ACK to be seen")
    bye = legs[ender].exchange("BYE", legs[1 - ender])
    assert "state: 4" not in pcscf.kamcmd("dlg.list")
    assert (bye.uri, len(bye.values("Route"))) == (legs[ender].target, 1 - ender)


@pytest.mark.parametrize("settings, is_replaced", [({}, True), ({"OWN_DISPATCHER": 1}, False)])
def test_dispatcher_list_is_not_replaced_without_a_word(lab, settings, is_replaced):
    theirs = lab.pool(sbc := lab.peer())
    head = f'loadmodule "dispatcher.so"\nmodparam("dispatcher", "list_file", "{theirs}")'
    pcscf = own_pcscf(lab, lab.peer(), head=head, **settings)
    assert (f"replaces your dispatcher list {theirs}" in pcscf.log) == is_replaced
    assert (sbc.uri in pcscf.kamcmd("dispatcher.list")) != is_replaced
