"""With debug=3 the log tells why a call went where it did."""

import re

import pytest

from lab.bodies import located
from lab.sip import connect
from rig import SOS


def debug_lines(server, call):
    return re.findall(rf"DEBUG: .*call {call.call_id}: (.*)", server.log)


def test_log_gives_each_decision_with_the_call_id(lab, phone):
    busy, backup = lab.peer(), lab.peer()
    ecscf = lab.ecscf(busy, backup, LOG_LEVEL=3)
    pcscf = lab.pcscf(ecscf, LOG_LEVEL=3)
    sent = phone.invite(pcscf, "tel:112", *located(1, 1))
    busy.reply(busy.expect("INVITE", sent), 486)
    connect(phone, pcscf, sent, backup, last=ecscf)
    assert any(SOS in line for line in debug_lines(pcscf, sent))
    assert re.search("p0.*486.*p1", "\n".join(debug_lines(ecscf, sent)), re.DOTALL)


@pytest.mark.parametrize("settings, reason", [
    ({"POLICY": "redirect-all"}, "the policy is redirect-all"), ({"SERVICES_NOT_SERVED": "police"}, "service"),
    ({"UNREGISTERED": 0}, "not registered"), ({}, "no E-CSCF is left"),
    ({"UNREGISTERED": 0, "REGISTRATION_REQUIRED": 1}, "no emergency registration")])
def test_log_names_the_rule_behind_a_380(lab, phone, settings, reason):
    pcscf = lab.pcscf(LOG_LEVEL=3, **settings)
    sent = phone.invite(pcscf, f"{SOS}.police")
    assert phone.response(sent).status == 380
    assert any(reason in line for line in debug_lines(pcscf, sent))


def test_log_names_an_ecscf_that_is_passed_over(lab, phone):
    inactive, active = lab.peer(), lab.peer()
    pcscf = lab.pcscf(ECSCF_LIST=lab.file(f"1 {inactive.uri} 1\n1 {active.uri}\n"), LOG_LEVEL=3, PROBE_INTERVAL=0)
    sent = phone.invite(pcscf)
    active.expect("INVITE", sent)
    assert f"{inactive.uri} is marked inactive, and so comes last" in debug_lines(pcscf, sent)
