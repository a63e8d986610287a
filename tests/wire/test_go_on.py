"""Which answers end a call, and when refusals count against a hop."""

import pytest

from lab.bodies import located
from rig import SOS, attempts_of
from test_deadline import start

ROLES = ["ecscf", "pcscf", "gateway"]


@pytest.mark.parametrize("role", ROLES)
def test_all_but_the_listed_answers_mean_the_next_way(lab, phone, role):
    first, second = lab.peer(), lab.peer()
    server = start(lab, role, first, second, FINAL_STATUSES="486,606", FAILURE_HOLD=0)
    for status in (401, 403, 404, 425, 487, 499, 600, 603, 699):
        sent = phone.invite(server, SOS, *located(1, 1))
        first.reply(first.expect("INVITE", sent), status)
        second.reply(second.expect("INVITE", sent), 200)
        assert phone.response(sent).status == 200
    for status in (422, 486, 606):
        sent = phone.invite(server, SOS, *located(1, 1))
        first.reply(first.expect("INVITE", sent), status)
        assert phone.response(sent).status == status
    sent = phone.request(server, "MESSAGE", SOS, *located(1, 1))
    first.reply(first.expect("MESSAGE", sent), 425)
    assert phone.response(sent).status == 425


@pytest.mark.parametrize("role", ROLES)
def test_hop_that_refuses_three_callers_in_a_row_comes_last(lab, role):
    first, second = lab.peer().answer_probes(), lab.peer().answer_probes()
    hops = (first, second, lab.peer()) if role == "ecscf" else (first, second)
    server = start(lab, role, *hops)

    def call(host, status):
        phone = lab.peer(f"127.0.0.{host}")
        sent = phone.invite(server, SOS, *located(1, 1))
        if status:
            first.reply(first.expect("INVITE", sent), status)
        if status != 200:
            second.reply(second.expect("INVITE", sent), 200)
        assert phone.response(sent).status == 200 and "INVITE" not in first.requests(sent)

    for host, status in [(2, 403)] * 5 + [(3, 404), (3, 200), (2, 403), (3, 603), (4, 488), (5, None)]:
        call(host, status)


def test_183_that_tells_of_a_failure_means_the_next_psap(lab, phone):
    trunk, backup = lab.peer(), lab.peer()
    server = lab.ecscf(trunk, backup)
    sent = phone.invite(server, SOS, *located(1, 1))
    trunk.reply(trunk.expect("INVITE", sent), 183, ["Reason: Q.850;cause=34"])
    backup.reply(backup.expect("INVITE", sent), 200)
    trunk.expect("CANCEL", sent)
    assert attempts_of(server, sent) == [("p0", "183"), ("p1", "200")]


def test_caller_who_cancels_during_a_lookup_gets_487(lab, phone):
    lrf, psap = lab.peer(), lab.peer()
    server = lab.ecscf(psap, LRF=lrf.uri, LOOKUP_TIMEOUT=10000)
    sent = phone.invite(server, SOS)
    asked = lrf.expect("INVITE", sent)
    phone.response(phone.cancel(sent))
    lrf.reply(asked, 300, [f"Contact: <{psap.uri}>"])
    answer = phone.response(sent)
    assert (answer.status, answer["Contact"]) == (487, None)


@pytest.mark.parametrize("role", ROLES)
def test_any_token_is_a_headers_name(lab, phone, role):
    hop = lab.peer()
    names = [f"{character}X{character}" for character in "-.!%*_+`'~"]
    sent = phone.invite(start(lab, role, hop), SOS, [f"{name}: 1" for name in names])
    arrived = hop.expect("INVITE", sent)
    assert all(arrived[name] == "1" for name in names)
