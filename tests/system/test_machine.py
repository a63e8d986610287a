"""Faults of the machine: a stalled log or disk, a step of the wall clock, and no shared memory."""

import json
import mmap
import os
import socket
import threading
from contextlib import closing, suppress

import pytest

from lab.bodies import located
from lab.kamailio import CONFIGURATIONS, Kamailio
from lab.sip import Leg, connect
from lab.system import ROOT, wait_for
from lab.web import fetch
from rig import SOS, area

NUMBER = "+15550100"


class Machine:
    def __init__(self, lab):
        self.lab, self.file, self.slow_disk = lab, lab.directory / "machine", lab.directory / "slow-disk"
        self.slow_disk.mkdir()
        self.file.write_bytes(bytes(16))
        with self.file.open("r+b") as file:
            self.faults = memoryview(mmap.mmap(file.fileno(), 16)).cast("q")

    def server(self, role, psap, keys="", **settings):
        tables = self.lab.tables(psaps=f"id,uri,default,keys\np0,{psap.uri},sos,{keys}", areas=[area("p0", 0, 0, 2, 2)])
        server = self.lab.enter_context(closing(Kamailio(role, TABLES=tables, **settings)))
        server.command[:0] = ["env", f"LD_PRELOAD={ROOT}/build/machine.so", f"EMERG_MACHINE_FILE={self.file}"]
        return server

    def step_clock(self, seconds):
        self.faults[0] += seconds

    def stall_disk(self, is_stalled):
        self.faults[1] = is_stalled


@pytest.fixture
def machine(lab):
    return Machine(lab)


def place_calls(phone, server, psap, count, status=200):
    """Each has a Call-ID of 900 bytes, so that its lines are long."""
    psap.automatic = lambda m: m.method != "INVITE" or psap.reply(m, 422)
    for number in range(count):
        sent = phone.invite(server, SOS, [f"Call-ID: {number:0900}"])
        assert phone.response(sent).status == status
        phone.inbox.clear()


def test_calls_go_on_while_nobody_reads_the_log(machine, lab, phone):
    psap = lab.peer()
    server = machine.server("ecscf", psap, LOG_LEVEL=3, memory=256)
    os.mkfifo(server.run_dir / "log")
    with open(os.open(server.run_dir / "log", os.O_RDWR), "rb", buffering=0) as pipe:
        reads, text = threading.Event(), []
        reads.set()

        def read():
            while reads.wait() and (data := pipe.read(1 << 16)):
                text.append(data[-4096:] if b"dropped" not in data else data)
                if b"lines were dropped" in data:
                    return
        reader = threading.Thread(target=read, daemon=True)
        reader.start()
        server.start()
        reads.clear()
        place_calls(phone, server, psap, 300, 422)
        assert server.rpc("stats")["log_dropped"] > 0
        reads.set()
        wait_for(lambda: not reader.is_alive(), "the line on what was dropped")


def test_calls_go_on_while_syslog_is_stalled(machine, lab, phone):
    """The server gets a /dev of its own, whose log is the test's socket."""
    psap = lab.peer()
    server = machine.server("ecscf", psap, LOG_LEVEL=3, memory=256)
    server.command.remove("-E")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as syslog:
        syslog.bind(str(lab.directory / "log"))
        syslog.settimeout(0.2)
        script = ("mount -t tmpfs none /mnt; for name in null zero urandom; do touch /mnt/$name; "
                  f"mount --bind /dev/$name /mnt/$name; done; ln -s {lab.directory}/log /mnt; "
                  'mount --rbind /mnt /dev; exec "$@"')
        server.command[:0] = ["unshare", "--mount", "sh", "-ec", script, "-"]
        started = threading.Event()

        def read():
            while not started.is_set():
                with suppress(TimeoutError):
                    syslog.recv(1 << 16)
        reader = threading.Thread(target=read, daemon=True)
        reader.start()
        # In this thread, since a server ends with the thread that started it.
        server.start()
        assert phone.ping(server) and server.rpc("stats")
        started.set()
        reader.join()
        place_calls(phone, server, psap, 300, 422)
        assert server.rpc("stats")["log_dropped"] > 0
        syslog.settimeout(20)
        while b"lines were dropped" not in syslog.recv(1 << 16):
            pass


def test_audit_lines_go_to_the_log_while_their_disk_is_stalled(machine, lab, phone):
    psap, file = lab.peer(), machine.slow_disk / "audit"
    server = machine.server("ecscf", psap, AUDIT_FILE=file, memory=1024).start()
    machine.stall_disk(True)
    place_calls(phone, server, psap, 4500, 422)
    machine.stall_disk(False)
    wait_for(lambda: file.read_text().count("\n") + server.log.count(" audit {") == 4500, "every line")
    assert " audit {" in server.log and json.loads(file.read_text().splitlines()[-1])["status"] == 422


def test_lrf_answers_while_the_disk_of_its_lease_file_is_stalled(machine, lab, phone):
    lrf = machine.server("lrf", lab.peer(), f"{NUMBER}-+15550199", KEY_FILE=machine.slow_disk / "key").start()
    machine.stall_disk(True)
    for _ in range(5):
        assert "1555" in phone.response(phone.invite(lrf, SOS, *located(1, 1)))["Contact"]
    machine.stall_disk(False)
    wait_for(lambda: (machine.slow_disk / "key.leases").read_bytes().count(b"+15550") == 5, "the leases")


@pytest.mark.parametrize("step", [40 * 3600, -40 * 3600])
def test_step_of_the_wall_clock_ends_no_call_and_no_lease(machine, lab, phone, step):
    psap = lab.peer().answer_probes()
    lrf = machine.server("lrf", psap, f"{NUMBER}-{NUMBER}", LEASE_GUARD=0).start()
    ecscf = machine.server("ecscf", psap, LRF=lrf.uri).start()
    pcscf = machine.server("pcscf", psap, ECSCF_LIST=lab.pool(ecscf)).start()
    calling, called = connect(phone, pcscf, phone.invite(pcscf, SOS, *located(1, 1)), psap, ecscf)
    ringing = phone.invite(pcscf, SOS, *located(1, 1))
    arrived = psap.expect("INVITE", ringing)
    psap.reply(arrived, 180)
    phone.response(ringing, 180)
    machine.step_clock(step)
    # Kamailio looks at the wall clock every 5 s. The 18x is repeated after 0.5, 1.5, 3.5 and 7.5 s.
    repeats = []
    phone.automatic = lambda m: m.status == 180 and repeats.append(m)
    wait_for(lambda: len(repeats) >= 4, "Kamailio to see the step")
    assert psap.requests(ringing) == []
    connect(phone, pcscf, ringing, psap, ecscf, arrived=arrived)
    assert NUMBER not in repr(psap.expect("INVITE", phone.invite(pcscf, SOS, *located(1, 1))))
    assert fetch(f"http://{lrf.address}/location/{NUMBER}", None)[0] == 200
    assert calling.invite.call_id in ecscf.kamcmd("ims_emerg.calls")
    calling.exchange("UPDATE", called)
    called.exchange("INFO", calling)
    calling.exchange("BYE", called)
    wait_for(lambda: fetch(f"http://{lrf.address}/location/{NUMBER}", None)[0] == 404, "the lease to end")


FILLING = """
modparam("htable", "htable", "fill=>size=12")
max_while_loops=0
route[FILL] {
    $var(text) = "x";
    while($(var(text){s.len}) < 2000) $var(text) = $var(text) + $var(text);
    $var(n) = 0;
    while($var(text) != "") {
        $var(n) = $var(n) + 1;
        if(!sht_setxs("fill", "$var(n)", "$var(text)", 0)) $var(text) = $(var(text){s.strip,128});
    }
    sl_send_reply("200", "Full");
    exit;
}
"""


@pytest.mark.parametrize("role", ["pcscf", "ecscf"])
def test_bye_ack_and_cancel_pass_with_no_shared_memory(lab, phone, role):
    callee = lab.peer()
    text = (CONFIGURATIONS / f"{role}.cfg").read_text().replace('"routes/', f'"{CONFIGURATIONS}/routes/')
    cfg = lab.file(text.replace("request_route {", FILLING + 'request_route {\nif($rm == "FILL") route(FILL);'), ".cfg")
    server = getattr(lab, role)(callee, role=cfg, memory=16, **({"TABLES": ""} if role == "pcscf" else {}))
    answered, ringing = phone.invite(server, SOS), phone.invite(server, SOS)
    callee.reply(callee.expect("INVITE", answered), 200)
    callee.reply(callee.expect("INVITE", ringing), 180)
    calling = Leg(phone, server, answered, phone.response(answered), True)
    phone.response(ringing, 180)
    assert phone.response(phone.request(server, "FILL", server.uri)).status == 200
    calling.send("ACK")
    callee.expect("ACK", answered)
    assert phone.response(calling.send("BYE")).status == 200
    callee.expect("BYE", answered)
    assert phone.response(phone.cancel(ringing)).status == 200
    callee.expect("CANCEL", ringing)
