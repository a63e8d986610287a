"""The record that acc writes of each call."""

import re
import time

import pytest

from database import InSqlite, dialog_database
from lab.bodies import located
from lab.sip import Leg, connect
from lab.system import wait_for
from rig import SOS

VECTOR = "P-Charging-Vector: icid-value=abc1;orig-ioi=visited.example.org"


def cdr_of(server, call):
    def records():
        found = [dict(part.split("=", 1) for part in line.split("; "))
                 for line in re.findall("start_time=.*", server.log)]
        return [record for record in found if record["call_id"] == getattr(call, "call_id", call)]
    [record] = wait_for(records, "the record")
    return record


@pytest.fixture(scope="module")
def net(shared_lab):
    lab = shared_lab
    lab.first, lab.second = lab.peer(), lab.peer()
    lab.server = lab.ecscf(lab.first, lab.second, CDR=1, IOI="home.example.org", FAILURE_HOLD=0)
    return lab


@pytest.mark.parametrize("ender", ["caller", "psap", "operator"])
def test_answered_call(net, phone, ender):
    began, sent = time.time(), phone.invite(net.server, SOS, *located(1, 1, headers=[VECTOR]))
    net.first.reply(net.first.expect("INVITE", sent), 503)
    arrived = net.second.expect("INVITE", sent)
    net.second.reply(arrived, 180)
    phone.response(sent, 180)
    calling, called = connect(phone, net.server, sent, net.second, arrived=arrived,
                              headers=["P-Charging-Vector: icid-value=abc1;term-ioi=psap.example.org"])
    if ender == "operator":
        net.server.rpc("release", sent.call_id)
        for peer in (phone, net.second):
            peer.reply(peer.expect("BYE", sent), 200)
    else:
        (calling if ender == "caller" else called).exchange("BYE", called if ender == "caller" else calling)
    record = cdr_of(net.server, sent)
    times = [float(record.pop(f"{name}_time")) for name in ("invite", "ring", "answer", "start", "end")]
    assert all(earlier - 0.003 <= later for earlier, later in zip([began, *times], [*times, time.time()]))
    assert float(record.pop("duration")) == pytest.approx(times[4] - times[3], abs=0.003)
    assert record == {"call_id": sent.call_id, "service": SOS, "psap": "p1", "status": "200", "ended_by": ender,
                      "icid": "abc1", "orig_ioi": "visited.example.org", "ioi": "home.example.org",
                      "term_ioi": "psap.example.org", "lrf_ioi": "-"}


@pytest.mark.parametrize("answers, status, ender", [([422], "422", "psap"), ([503, 486], "503", "network"),
                                                    ([180], "487", "caller")])
def test_call_that_was_not_answered(net, phone, answers, status, ender):
    sent = phone.invite(net.server, SOS, *located(1, 1))
    for psap, answer in zip((net.first, net.second), answers):
        psap.reply(arrived := psap.expect("INVITE", sent), answer)
    if ender == "caller":
        phone.response(sent, 180)
        phone.cancel(sent)
        psap.reply(psap.expect("CANCEL", sent), 200)
        psap.reply(arrived, 487)
    phone.response(sent)
    record = cdr_of(net.server, sent)
    assert (record["status"], record["ended_by"], record["answer_time"]) == (status, ender, "-")
    assert (record["psap"], float(record["duration"])) == (f"p{len(answers) - 1}", 0)


def test_cancel_of_a_silent_psap_is_the_callers(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, CDR=1)
    psap.expect("INVITE", sent := phone.invite(ecscf))
    phone.cancel(sent)
    assert cdr_of(ecscf, sent).items() >= {"status": "487", "ended_by": "caller"}.items()


def test_early_bye_ends_the_call_and_no_ioi_outlasts_its_psap(net, phone):
    sent = phone.invite(net.server, SOS, *located(1, 1))
    ringing = net.first.reply(arrived := net.first.expect("INVITE", sent), 180)
    Leg(phone, net.server, sent, phone.response(sent, 180), True).exchange(
        "BYE", Leg(net.first, net.server, arrived, ringing, False))
    net.first.reply(arrived, 487)
    assert phone.response(sent).status == 487 and not net.second.requests(sent)
    assert cdr_of(net.server, sent)["ended_by"] == "caller"
    sent = phone.invite(net.server, SOS, *located(1, 1))
    net.first.reply(arrived := net.first.expect("INVITE", sent), 180, ["P-Charging-Vector: icid-value=a;term-ioi=b"])
    phone.response(sent, 180)
    net.first.reply(arrived, 486)
    calling, called = connect(phone, net.server, sent, net.second)
    calling.exchange("BYE", called)
    assert cdr_of(net.server, sent)["term_ioi"] == "-"


def test_callers_text_stays_one_value(net, phone):
    calling, called = connect(phone, net.server, phone.invite(net.server, SOS, ["Call-ID: a; psap=b"]), net.second)
    calling.exchange("BYE", called)
    assert cdr_of(net.server, "a%3B psap%3Db")["psap"] == "p1"


def test_call_that_outlasts_its_time(lab, phone):
    psap = lab.peer()
    ecscf = lab.ecscf(psap, CDR=1, CALL_LIFETIME=1)
    record = cdr_of(ecscf, connect(phone, ecscf, phone.invite(ecscf), psap)[0].invite)
    assert (record["ended_by"], record["psap"]) == ("timeout", "p0")


def test_record_outlives_a_restart_if_dialogs_are_stored(lab, phone):
    psap, dialogs = lab.peer(), dialog_database(lab)
    ecscf = lab.ecscf(psap, CDR=1, DIALOG_DB_URL=dialogs.url, **InSqlite(lab).settings)
    calling, called = connect(phone, ecscf, phone.invite(ecscf), psap)
    wait_for(lambda: dialogs.query("SELECT 1 FROM dialog WHERE state = 4")
             and dialogs.query("SELECT 1 FROM dialog_vars WHERE dialog_value = 'p0'"), "the dialog to be stored")
    ecscf.kill()
    ecscf.start()
    called.exchange("BYE", calling)
    record = cdr_of(ecscf, calling.invite)
    assert (record["ended_by"], record["psap"]) == ("psap", "p0")
