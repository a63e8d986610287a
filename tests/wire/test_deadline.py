"""One deadline for each call, and how its time is shared."""

import time

import pytest

from lab.bodies import located
from lab.system import wait_for
from rig import SOS, attempts_of, await_hop

DEADLINE = 3000


def sends_only_100(peer):
    peer.automatic = lambda m: peer.answer_if_probe(m) or (m.method == "INVITE" and not peer.reply(m, 100))
    return peer


def start(lab, role, *hops, **settings):
    if role == "gateway":
        return lab.kamailio(role, PCSCF=hops[0].uri, OTHER_PCSCFS=",".join(hop.uri for hop in hops[1:]), **settings)
    return getattr(lab, role)(*hops, **settings)


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway"])
def test_last_resort_is_tried_and_then_the_caller_refused(lab, phone, role):
    """With no deadline, the first alone would take longer than this test waits."""
    first, last = sends_only_100(lab.peer()), sends_only_100(lab.peer())
    server = start(lab, role, first, last, CALL_DEADLINE=DEADLINE, PROGRESS_TIMEOUT=60000, SETUP_TIMEOUT=60000)
    sent = phone.invite(server, SOS, *located(1, 1))
    assert phone.response(sent).status == (380 if role == "pcscf" else 503)
    for hop in (first, last):
        hop.expect("CANCEL", sent)


def test_many_psaps_that_send_only_100_do_not_hide_the_default(lab, phone):
    stalling, default = [sends_only_100(lab.peer()) for _ in range(12)], lab.peer()
    server = lab.ecscf(*stalling, default, CALL_DEADLINE=DEADLINE)
    sent = phone.invite(server, SOS, *located(1, 1))
    default.reply(default.expect("INVITE", sent), 200)
    assert phone.response(sent).status == 200
    tried = attempts_of(server, sent)
    assert tried[0] == ("p0", "timeout") and tried[-1] == ("p12", "200") and len(tried) < 5


@pytest.mark.parametrize("fault", ["100", "silence"])
def test_psap_that_made_a_caller_wait_comes_after_the_default(lab, phone, fault):
    slow, default = lab.peer(), lab.peer().answer_probes()
    sends_only_100(slow) if fault == "100" else slow.answer_probes()
    server = lab.ecscf(slow, default, PROGRESS_TIMEOUT=700, HOP_TIMEOUT=700, PROBE_INTERVAL=1)
    await_hop(server, slow, state="alive")
    for tried in (["p0", "p1"], ["p1"]):
        sent = phone.invite(server, SOS, *located(1, 1))
        default.reply(default.expect("INVITE", sent), 200)
        assert [psap for psap, _ in attempts_of(server, sent)] == tried


def test_pcscf_tells_how_much_is_left_and_a_phone_cannot(lab, phone):
    ecscf = lab.peer()
    pcscf = lab.pcscf(ecscf, lab.peer())
    arrived = ecscf.expect("INVITE", phone.invite(pcscf, SOS, ["Emergency-Deadline: 1"]))
    [told] = arrived.headers("Emergency-Deadline")
    assert 5000 < int(told) < 9000


def test_ecscf_keeps_to_what_it_is_told_and_does_not_pass_that_on(lab, phone):
    psap = sends_only_100(lab.peer())
    server = lab.ecscf(psap, CALL_DEADLINE=60000, PROGRESS_TIMEOUT=60000)
    sent = phone.invite(server, SOS, ["Emergency-Deadline: 500"])
    assert phone.response(sent).status == 503
    assert psap.expect("INVITE", sent)["Emergency-Deadline"] is None


def test_raised_timer_outlasts_the_deadline(lab, phone):
    psap = sends_only_100(lab.peer().refuse_tcp())
    server = lab.ecscf(psap, lab.peer(), PROGRESS_TIMEOUT=60000)
    sent = phone.invite(server, SOS, *located(1, 1, headers=["Emergency-Deadline: 500"]))
    arrived, copies = psap.expect("INVITE", sent), []
    # The INVITE is repeated each second, which is the clock here.
    psap.automatic = lambda m: m.method == "INVITE" and not copies.append(m) and psap.reply(m, 100)
    wait_for(lambda: len(copies) >= 2, "two copies of the INVITE")
    psap.reply(arrived, 200)
    assert phone.response(sent).status == 200
    assert attempts_of(server, sent) == [("p0", "200")]


def test_pcscf_waits_for_an_ecscf_whose_timer_is_raised(lab, phone):
    default = lab.peer()
    pcscf = lab.pcscf(lab.ecscf(sends_only_100(lab.peer()), default, PROGRESS_TIMEOUT=9500), lab.peer())
    sent = phone.invite(pcscf, SOS, *located(1, 1))
    default.reply(default.expect("INVITE", sent), 200)
    assert phone.response(sent).status == 200


@pytest.mark.parametrize("role", ["ecscf", "gateway"])
def test_slow_last_resort_comes_first_for_the_next_caller(lab, phone, role):
    stalling, slow = sends_only_100(lab.peer()), sends_only_100(lab.peer())
    server = start(lab, role, stalling, slow, CALL_DEADLINE=DEADLINE)
    assert phone.response(phone.invite(server, SOS, *located(1, 1))).status == 503
    slow.automatic = stalling.automatic = None
    sent = phone.invite(server, SOS, *located(1, 1))
    slow.expect("INVITE", sent)
    assert not stalling.requests(sent)


def test_shortest_deadline_still_tries_the_right_psap_first(lab, phone):
    right = lab.peer()
    right.expect("INVITE", phone.invite(lab.ecscf(right, lab.peer(), CALL_DEADLINE=1000), SOS, *located(1, 1)))


def test_time_begins_anew_when_a_psap_that_rang_fails(lab, phone):
    first, second = lab.peer(), lab.peer()
    server = lab.ecscf(first, second, CALL_DEADLINE=2000, RING_TIMEOUT=2000)
    sent = phone.invite(server, SOS, *located(1, 1))
    first.reply(first.expect("INVITE", sent), 180)
    second.reply(second.expect("INVITE", sent), 200)
    assert phone.response(sent).status == 200


@pytest.mark.parametrize("role", ["ecscf", "pcscf", "gateway"])
def test_hop_that_misses_its_probes_too_is_given_up_before_its_timeout(lab, phone, role):
    first, second = lab.peer().answer_probes(), lab.peer().answer_probes()
    server = start(lab, role, first, second, HOP_TIMEOUT=60000, PROBE_INTERVAL=1)
    await_hop(server, first, state="alive")
    first.automatic = lambda message: True
    second.expect("INVITE", phone.invite(server, SOS, *located(1, 1)))


def test_slow_psap_that_answers_probes_keeps_its_call(lab, phone):
    slow, copies = lab.peer().refuse_tcp().answer_probes(), []
    server = lab.ecscf(slow, lab.peer(), HOP_TIMEOUT=60000, PROBE_INTERVAL=1)
    await_hop(server, slow, state="alive")

    def answer_late(message):
        if message.method == "INVITE":
            copies.append(time.monotonic())
            return copies[-1] - copies[0] < 1.2 or slow.reply(message, 200)
        return slow.answer_if_probe(message)
    slow.automatic = answer_late
    sent = phone.invite(server, SOS, *located(1, 1))
    assert attempts_of(server, sent) == [("p0", "200")]


@pytest.mark.parametrize("setting, value", [("CALL_DEADLINE", 999), ("FINAL_STATUSES", "6xx;200")])
def test_bad_value_stops_start_up(lab, setting, value):
    with pytest.raises(RuntimeError, match=f"parameter {setting.lower()} is .* but must be"):
        lab.ecscf(lab.peer(), **{setting: value})
