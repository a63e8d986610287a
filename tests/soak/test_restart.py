"""A stop or kill -9, and a restart, with calls up."""

import json
import os
import signal

import pytest

from database import InSqlite, dialog_database, new_database
from ims import ALICE, Edge
from lab.bodies import circle, located, pidf, with_document
from lab.sip import connect
from lab.system import wait_for
from lab.web import fetch
from rig import SOS, audit_of
from test_cluster import pair
from test_lrf import Network, position_at


def restart(*servers):
    for server in servers:
        server.kill()
        server.start()


@pytest.mark.parametrize("victims", [["pcscf"], ["ecscf"], ["pcscf", "ecscf"]])
def test_bye_from_either_end_passes_with_no_database(lab, phone, victims):
    psap = lab.peer()
    ecscf = lab.ecscf(psap)
    pcscf = lab.pcscf(ecscf)
    calls = [connect(phone, pcscf, phone.invite(pcscf), psap, ecscf) for _ in range(2)]
    restart(*[{"pcscf": pcscf, "ecscf": ecscf}[name] for name in victims])
    for sender, receiver in (calls[0], calls[1][::-1]):
        assert sender.exchange("BYE", receiver).call_id == sender.invite.call_id


def test_registrations_are_still_there(lab, phone):
    database, leaver = new_database(lab), lab.peer()
    edge = Edge(lab, **database.settings)
    edge.register(phone, identities=f"\"O'Doe \\\"; --\" <{ALICE}>")
    edge.register(leaver)
    database.await_records("emerg_regs", 2)
    edge.register(leaver, contacts=f"<{leaver.contact}>;expires=0")
    database.await_records("emerg_regs", 1)
    [before] = edge.bindings(phone)
    restart(edge.pcscf)
    [after] = edge.bindings(phone)
    assert after.pop("expires") <= before.pop("expires") and after == before
    assert not edge.bindings(leaver)
    assert edge.outcome(phone, SOS).uris("P-Asserted-Identity") == [ALICE]


def test_calls_and_psap_states_are_still_there(lab, phone):
    database, psap = new_database(lab), lab.peer()
    ecscf = lab.ecscf(lab.peer(), psap, **database.settings)
    ecscf.rpc("psap_state", "p0", "down")
    # More than one page of rows.
    calls = [connect(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), psap) for _ in range(210)]
    database.await_records("emerg_calls", 210)
    restart(ecscf)
    assert ecscf.rpc_list("calls")[-1]["total"] == 210
    assert ecscf.rpc("calls", f"call_id={calls[0][0].invite.call_id}")["psap"] == "p1"
    assert ecscf.rpc("psaps", "id=p0")["state"] == "down"
    for sender, receiver in (calls[0], calls[1][::-1]):
        sender.exchange("BYE", receiver)
    database.await_records("emerg_calls", 208)


def test_call_can_be_released_if_dialogs_are_stored_too(lab, phone):
    database, dialogs, psap = InSqlite(lab), dialog_database(lab), lab.peer()
    ecscf = lab.ecscf(psap, **database.settings, DIALOG_DB_URL=dialogs.url)
    calling, _ = connect(phone, ecscf, phone.invite(ecscf), psap)
    database.await_records("emerg_calls", 1)
    wait_for(lambda: dialogs.query("SELECT 1 FROM dialog WHERE state = 4"), "the dialog to be stored")
    restart(ecscf)
    ecscf.rpc("release", calling.invite.call_id)
    assert phone.expect("BYE", calling.invite) and psap.expect("BYE", calling.invite)
    database.await_records("emerg_calls", 0)


def test_leases_are_still_there(lab):
    database = new_database(lab)
    net = Network(lab, keys="+12065550100-+12065550100", **database.settings)
    _, called = net.call(*located(1, 1))
    # The call, its token, and the numbers of its PSAP and of the backup.
    database.await_records("emerg_leases", 4)
    restart(net.lrf)
    assert position_at(called.url) == position_at(net.by_number(called.number)) == "1 1"
    assert net.call(*located(1, 1))[1].number is None


def test_long_record_comes_back_whole(lab):
    database, note = new_database(lab), ('<x a="' + "\\" * 40 + '"/>') * 600
    net = Network(lab, **database.settings)
    _, called = net.call(*with_document(pidf(circle(1, 1) + note)))
    database.await_records("emerg_leases", 4)
    before = fetch(called.url)
    restart(net.lrf)
    assert fetch(called.url) == before and before[1].count(b"<x ") == 600


def test_no_number_is_leased_twice_with_no_database_and_the_calls_end_frees_it(lab):
    net = Network(lab, keys="+12065550100-+12065550101", LEASE_GUARD=0)
    calling, called = net.call(*located(1, 1))
    restart(net.lrf)
    assert {called.number, net.call(*located(1, 1))[1].number} == {"+12065550100", "+12065550101"}
    restart(net.lrf)
    assert net.call(*located(1, 1))[1].number is None
    calling.exchange("BYE", called)
    assert wait_for(lambda: net.call(*located(1, 1))[1].number, "the number to be free") == called.number


def test_clean_stop_loses_no_change_and_no_audit_line(lab, phone):
    database, psap = new_database(lab), lab.peer()
    ecscf = lab.ecscf(psap, **database.settings)
    writers = [ecscf.pid_of(f"ims_emerg {name}") for name in ("database", "audit")]
    for pid in writers:
        os.kill(pid, signal.SIGSTOP)
    calls = [connect(phone, ecscf, phone.invite(ecscf), psap)[0].invite for _ in range(50)]
    ecscf.process.popen.terminate()
    wait_for(lambda: {*ecscf.process.members()} == {ecscf.process.popen.pid, *writers}, "the others to stop")
    for pid in writers:
        os.kill(pid, signal.SIGCONT)
    ecscf.process.popen.wait()
    assert len(database.query("SELECT 1 FROM ims_emerg")) == 50
    assert [audit_of(ecscf, call)["status"] for call in calls] == [200] * 50


def test_database_does_not_undo_what_the_peer_was_told(lab):
    database = new_database(lab)
    first, second = pair(lab, lab.peer(), lab.peer(), first=database.settings)
    first.rpc("psap_state", "p0", "down")
    database.await_records("emerg_psaps", 1)
    wait_for(lambda: second.rpc("psaps", "id=p0")["state"] == "down", "the state to be shared")
    first.kill()
    second.rpc("psap_state", "p0", "up")
    first.start()
    wait_for(lambda: first.rpc("psaps", "id=p0")["state"] == "up", "the peer's state to win")


def test_calls_go_on_while_the_database_fails_and_it_catches_up(lab, phone):
    database, psap = new_database(lab), lab.peer()
    ecscf = lab.ecscf(psap, **database.settings)
    ended = connect(phone, ecscf, phone.invite(ecscf), psap)
    database.await_records("emerg_calls", 1)
    with database.failing():
        ended[0].exchange("BYE", ended[1])
        calling, _ = connect(phone, ecscf, phone.invite(ecscf), psap)
        wait_for(lambda: "cannot write to the table" in ecscf.log, "the error")
    wait_for(lambda: [json.loads(record)["call_id"] for record, in database.query("SELECT record FROM ims_emerg")]
             == [calling.invite.call_id], "the database to catch up")


def test_server_starts_and_routes_though_its_database_is_unusable(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, DB_URL=f"sqlite:///{lab.file('not a database' * 100)}")
    assert "starting without the stored state" in ecscf.log
    connect(phone, ecscf, phone.invite(ecscf), psap)
