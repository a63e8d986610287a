"""The README's few lines, and other scripts that do little."""

import os
import re
import signal
import subprocess

import pytest

from lab.bodies import located
from lab.system import ROOT, wait_for
from rig import SOS, area, attempts_of, audit_of

HEAD, BODY = re.search(r'loadmodule "ims_emerg.so"\n(.*?)request_route \{\n(.*?)\n\}\n```',
                       (ROOT / "README.md").read_text(), re.S).groups()
AS_RELEASED = BODY.replace("ims_emerg_relay", "t_relay")


def start(lab, body, *uris, head=""):
    rows = [f"p{n},{uri},{f'p{n + 1}' * (n < len(uris) - 1)},{'sos' * (n == 0)}" for n, uri in enumerate(uris)]
    tables = lab.tables(psaps="\n".join(["id,uri,backup,default", *rows]), areas=[area("p0", 0, 0, 2, 2)])
    return lab.script(body, HEAD.replace("/etc/kamailio/emergency/tables", str(tables)) + head
                      + '\nmodparam("ims_emerg", "hop_timeout", 1000)')


def answer(phone, sent, psap):
    psap.reply(psap.expect("INVITE", sent), 200)
    assert phone.response(sent).status == 200


@pytest.mark.parametrize("body", [BODY, AS_RELEASED], ids=["readme", "t_relay"])
def test_readme_lines_fail_over_and_end_in_a_380(lab, phone, body):
    first, second = lab.peer(), lab.peer()
    server = start(lab, body, first.uri, second.uri)
    sent = phone.invite(server, "tel:112", *located(1, 1))
    arrived = first.expect("INVITE", sent)
    phone.send(sent, sent.channel)
    first.reply(arrived, 503)
    answer(phone, sent, second)
    assert attempts_of(server, sent) == [("p0", "503"), ("p1", "200")]
    sent = phone.invite(server, "tel:112", *located(1, 1))
    second.reply(second.expect("INVITE", sent), 486)
    assert phone.response(sent).status == audit_of(server, sent)["status"] == 380
    assert attempts_of(server, sent) == [("p0", "timeout"), ("p1", "486")]
    sent = phone.invite(server, "tel:112")
    first.reply(first.expect("INVITE", sent), 422)
    assert phone.response(sent).status == 422


@pytest.mark.parametrize("body", [
    BODY, AS_RELEASED, f"t_set_auto_inv_100(0); {BODY}", f"t_newtran(); t_set_auto_inv_100(0); {BODY}",
    'if(ims_emerg_detect()) $ru = "sip:127.0.0.1:9"; t_newtran(); t_set_auto_inv_100(0);',
], ids=["readme", "t_relay", "request", "transaction", "own"])
def test_emergency_invite_gets_100_where_the_cfg_turns_that_off(lab, phone, body):
    psap, callee = lab.peer(), lab.peer()
    server = start(lab, f"{body}\nt_relay();", psap.uri, head='modparam("tm", "auto_inv_100", 0)')
    ordinary = phone.invite(server, f"sip:bob@{callee.address}")
    callee.expect("INVITE", ordinary)
    phone.response(phone.invite(server, "tel:112"), 100)
    assert not [m for m in phone.inbox if m.call_id == ordinary.call_id]


def test_readme_lines_pass_over_a_psap_that_cannot_be_sent_to(lab, phone):
    closed, live = lab.peer(transport="tcp").refuse_tcp(), lab.peer()
    server = start(lab, BODY, closed.uri, "sip:[::1]:9", live.uri)
    answer(phone, sent := phone.invite(server), live)
    assert attempts_of(server, sent) == [("p0", "unreachable"), ("p1", "unreachable"), ("p2", "200")]


@pytest.mark.parametrize("body, refusal, status, attempts", [
    ('ecscf_route_psap(); t_on_failure("F"); t_relay();', 486, 486, [("p0", "486")]),
    ('ecscf_route_psap(); t_on_failure("F"); t_relay();', 503, 500, [("p0", "503")]),
    ('ecscf_route_psap(); t_on_failure("F"); t_relay();', None, 408, [("p0", "timeout")]),
    ('ecscf_route_psap(); sl_send_reply("488", "No");', None, 488, []),
    ('ecscf_route_psap(); t_newtran(); ims_send_380();', None, 380, []),
    ('ecscf_route_psap(); $du = "sip:[::1]:9"; if(!t_relay()) ims_send_380();', None, 380, [("p0", "unreachable")])])
def test_audit_line_is_true_with_any_script(lab, phone, body, refusal, status, attempts):
    psap = lab.peer()
    server = start(lab, body, psap.uri, lab.peer().uri, head="failure_route[F] { exit; }")
    sent = phone.invite(server)
    if refusal:
        psap.reply(psap.expect("INVITE", sent), refusal)
    assert phone.response(sent).status == audit_of(server, sent)["status"] == status
    assert attempts_of(server, sent) == attempts


@pytest.mark.parametrize("command", ["check", "reload"])
def test_slow_command_holds_up_no_other(lab, command):
    ecscf = lab.ecscf(lab.peer(), lab.peer(), memory=256)
    before = set(ecscf.process.members())
    (ecscf.tables / "cells.csv").write_text("mcc,mnc,area,cell,psap\n" + "".join(
        f"1,1,1,{n},p0\n" for n in range(1000000)))
    slow = subprocess.Popen(["kamcmd", "-s", ecscf.control, f"ims_emerg.{command}"], stdout=subprocess.PIPE, text=True)
    lab.callback(slow.kill)
    [loader] = wait_for(lambda: set(ecscf.process.members()) - before, "the command to begin")
    os.kill(loader, signal.SIGSTOP)
    assert ecscf.rpc("psap_state", "p0", "down")["state"] == "down" and slow.poll() is None
    os.kill(loader, signal.SIGCONT)
    assert re.search(r"(cells|cells_changed): 1000000\n", slow.communicate()[0])
    assert ecscf.rpc("tables")["cells"] == 1000000 * (command == "reload")


@pytest.mark.parametrize("uri, status", [("urn:service:test.sos", 404), ("urn:service:test.sos.fire", 404), (SOS, 380)])
def test_script_cannot_send_a_test_call_a_380(lab, phone, uri, status):
    server = lab.script("ims_send_380();")
    assert phone.response(phone.invite(server, uri)).status == status
