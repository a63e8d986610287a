"""ims-emerg-call."""

import re
import signal
import subprocess

import pytest

from lab.kamailio import MODULE_DIR
from lab.system import Process, reserve_port, wait_for

COMMAND = MODULE_DIR / "ims-emerg-call"


def start(lab, *words):
    started = Process([COMMAND, *words], lab.file(""))
    lab.callback(started.stop)
    return started


@pytest.mark.parametrize("words, seen", [
    (["lat=-1.5", "lon=1"], "position -1.5 1, within 30 m"), (["--tcp", "a3=A<&>B", "country=US"], "address US, A<&>B"),
    (["cell=310-410-1-0x1f"], "cell 3104100001000001F"), (["nr_cell=001-01-1-2"], "cell 00101000001000000002")])
def test_test_call_reaches_the_stand_in_psap(lab, words, seen):
    address = f"127.0.0.1:{reserve_port()}"
    psap = start(lab, "--answer", address)
    wait_for(lambda: "Answering" in psap.log, "the PSAP")
    ecscf = lab.ecscf(tables={"psaps": f"id,uri,default\np0,sip:127.0.0.1:9,sos\nt,sip:t@{address},test.sos"})
    pcscf = lab.pcscf(ecscf)
    call = start(lab, pcscf.address, *words)
    assert call.popen.wait() == 0
    assert f"phone > {pcscf.address} > {ecscf.address} > sip:t@{address}\n" in call.log
    assert re.search(r"ringing +after \d+ ms\n +answer +200 OK.*\n +ended +BYE got 200", call.log)
    assert seen in psap.log and "urn:service:test.sos" in psap.log


def test_only_the_explicit_option_dials_for_real(lab):
    pcscf = lab.kamailio("pcscf", POLICY="redirect-all")
    assert start(lab, pcscf.address, "--expect", 404).popen.wait() == 0
    real = start(lab, pcscf.address, "--real-emergency-call", "tel:112")
    assert real.popen.wait() == 1 and "380 Alternative Service" in real.log and "<type>emergency" in real.log


@pytest.mark.parametrize("words, cause", [
    (["--real", "tel:112"], "unrecognized"), (["tel:112"], "write KEY=VALUE"), (["lat=1"], "needs lat and lon"),
    (["lat=91", "lon=1"], "out of range"), (["cell=1"], "MCC-MNC-TAC-CELL"), (["pani=a\r\nX: 1"], "write KEY=VALUE"),
    (["--service", "a b"], "such as police"), (["--hold", "inf"], "a day at most")])
def test_mistake_is_named_and_nothing_is_sent(lab, words, cause):
    server = lab.peer()
    done = subprocess.run([COMMAND, server.address, *words], capture_output=True, text=True)
    assert done.returncode == 2 and cause in done.stderr and not server.inbox


def test_lost_invite_is_repeated_and_an_interrupted_call_is_cancelled(lab):
    server, lost = lab.peer(), []
    server.automatic = lambda message: not lost and not lost.append(message)
    call = start(lab, server.address)
    server.reply(invite := server.expect("INVITE"), 180)
    call.popen.send_signal(signal.SIGTERM)
    server.reply(server.expect("CANCEL"), 200)
    server.reply(invite, 487)
    assert server.expect("ACK") and call.popen.wait() == 1


def test_call_is_ended_though_nobody_reads_its_output_and_nonsense_comes(lab):
    server = lab.peer()
    with subprocess.Popen([COMMAND, server.address, "--service", "sos.fire"], stdout=subprocess.PIPE) as call:
        call.stdout.close()
        server.send(b"SIP/2.0 abc\r\n\r\n", (invite := server.expect("INVITE")).channel)
        server.reply(invite, 200)
        server.reply(server.expect("BYE"), 200)
    assert (call.returncode, invite.uri) == (0, "urn:service:test.sos.fire")
