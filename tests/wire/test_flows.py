"""The complete call flows of Rel-6, through P-CSCF and E-CSCF."""

import os
import signal
import subprocess

import pytest

from lab.bodies import SDP, SDP_TYPE, located
from lab.sip import connect
from lab.sipp import Sipp
from lab.system import Process, wait_for
from rig import SOS


def network(lab, centre, through_bgcf):
    # One worker each, since SIPp takes a 180 that overtakes a 200 for a failure.
    bgcf = f'loose_route(); if($tt == $null) {{ record_route(); $du = "{centre.uri}"; }} t_relay();'
    servers = [lab.script(bgcf, 'loadmodule "rr.so"')] if through_bgcf else []
    hop = f"tel:+12065550199,{servers[0].uri}," if through_bgcf else centre
    servers.insert(0, lab.ecscf(hop, lab.peer(), WORKERS=1, PROBE_INTERVAL=0))
    return [lab.pcscf(servers[0], WORKERS=1, PROBE_INTERVAL=0), *servers]


def run_flow(lab, servers, centre):
    phone = Sipp("phone-preconditions", lab.directory, "-m", 1, servers[0].address)
    lab.callback(phone.close)
    assert (phone.popen.wait(20), centre.popen.wait(20)) == (0, 0), phone.log + centre.log
    return centre.received()


@pytest.fixture
def centre(lab):
    started = Sipp("centre-preconditions", lab.directory, "-m", 1)
    lab.callback(started.close)
    return started


@pytest.mark.parametrize("through_bgcf, uri", [(False, SOS), (True, "tel:+12065550199")])
def test_rel6_flow_with_preconditions_completes(lab, centre, through_bgcf, uri):
    servers = network(lab, centre, through_bgcf)
    received = run_flow(lab, servers, centre)
    assert list(dict.fromkeys(message.method for message in received)) == ["INVITE", "PRACK", "UPDATE", "ACK", "BYE"]
    assert received[0].uri == uri
    assert {len(message.values("Via")) for message in received} == {len(servers) + 1}
    assert servers[1].rpc_list("calls") == [{"total": 0}]


@pytest.mark.skipif(os.geteuid() != 0, reason="capturing needs root")
def test_tshark_finds_nothing_malformed_in_a_flow(lab, centre, phone):
    servers = network(lab, centre, True)
    ports = [server.port for server in (*servers, centre)]
    capture = lab.directory / "flow.pcapng"
    tshark = Process(["tshark", "-i", "lo", "-l", "-P", "-w", capture,
                      "-f", " or ".join(f"udp port {port}" for port in ports)], lab.directory / "tshark.log")
    lab.callback(tshark.stop)

    def captured(marker):
        phone.response(phone.request(servers[0], "MESSAGE", f"sip:{marker}@x"))
        return f"sip:{marker}@x" in tshark.log
    wait_for(lambda: captured("start"), "the capture to start", 60)
    run_flow(lab, servers, centre)
    assert phone.response(phone.invite(servers[0], "tel:6800", [SDP_TYPE], b"c=PSTN E164 -\r\n")).status == 380
    wait_for(lambda: captured("end"), "the capture to catch up", 60)
    tshark.popen.send_signal(signal.SIGINT)
    tshark.popen.wait(20)

    def frames(display_filter):
        return subprocess.run(["tshark", "-r", capture, "-Y", display_filter,
                               *[word for port in ports for word in ("-d", f"udp.port=={port},sip")]],
                              check=True, capture_output=True, text=True).stdout.splitlines()
    assert len(frames("sip.Method == PRACK")) >= 4 and frames("sip.Status-Code == 380 && xml")
    assert frames("_ws.malformed || _ws.expert.severity == error || !sip") == []


@pytest.mark.parametrize("through_bgcf", [False, True])
@pytest.mark.parametrize("psap_hangs_up", [False, True])
def test_reinvite_info_and_bye_pass_from_either_end(lab, phone, through_bgcf, psap_hangs_up):
    psap = lab.peer()
    servers = network(lab, psap, through_bgcf)
    legs = connect(phone, servers[0], phone.invite(servers[0], SOS, *located(1, 1)), psap, servers[-1])
    for one, other in (legs, legs[::-1]):
        assert one.exchange("INVITE", other, [SDP_TYPE], SDP).body == SDP
        one.exchange("INFO", other)
    legs[psap_hangs_up].exchange("BYE", legs[not psap_hangs_up])


def test_message_reaches_the_next_psap_when_the_first_fails(lab, phone):
    first, second = lab.peer(), lab.peer()
    pcscf = lab.pcscf(lab.ecscf(first, second, HOP_TIMEOUT=1500), HOP_TIMEOUT=1500)
    sent = phone.request(pcscf, "MESSAGE", "sip:112@x", *located(1, 1))
    arrived = second.expect("MESSAGE")
    second.reply(arrived, 200)
    assert (phone.response(sent).status, arrived.uri, arrived.body) == (200, SOS, sent.body)
