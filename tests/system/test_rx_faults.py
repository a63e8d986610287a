"""A PCRF that is down, silent, slow, refusing or sending nonsense."""

import os
import signal

import pytest

from lab.bodies import SDP, SDP_TYPE
from lab.diameter import (ABORT, GRANTED, NO_LOCATION, RE_AUTH, REFUSED, THREE_GPP, action, avp, location_report,
                          result)
from lab.system import wait_for
from rig import SOS
from rx import HOME_CELL, HOME_ENTRY, await_link, await_no_sessions, counted, with_pcrf


def flows(component, *numbers):
    return avp(510, b"".join([avp(518, component, THREE_GPP), *(avp(509, n, THREE_GPP) for n in numbers)]), THREE_GPP)


def assert_call_holds(edge, phone, uri=SOS):
    calling, called = edge.call(phone, uri, [SDP_TYPE], SDP)
    calling.exchange("UPDATE", called, [SDP_TYPE], SDP)
    called.exchange("BYE", calling)
    return called.invite


@pytest.mark.parametrize("avps, counter, spares_unmarked", [
    (REFUSED, "rx_refusals", False), (result(5012), "rx_refusals", False), (result(3004), "rx_unreachable", True),
    (b"", "rx_bad_messages", True), (avp(268, b"ok"), "rx_bad_messages", True), (result(77), "rx_bad_messages", True),
    (GRANTED + NO_LOCATION + avp(443, b"\0\0\1\xc2\x40\xff\xff\xff") + avp(22, b"\x82\x13", THREE_GPP),
     "rx_bad_messages", True)], ids=range(7))
def test_no_answer_refuses_a_marked_call(lab, phone, avps, counter, spares_unmarked):
    edge, pcrf = with_pcrf(lab)
    pcrf.on_aar = lambda aar: pcrf.reply(aar, avps)
    assert not assert_call_holds(edge, phone)["P-Access-Network-Info"] and counted(edge, counter) > 0
    assert edge.outcome(phone, "tel:112").status == (0 if spares_unmarked else 380)
    await_no_sessions(edge, pcrf)


def test_location_that_is_nonsense_ends_the_wait(lab, phone):
    edge, pcrf = with_pcrf(lab)
    for octets in ("82", "82 130014 0009 130014 00", "00 ffffff 0001 0002", "ff" * 300):
        pcrf.on_aar = lambda aar: pcrf.grant(aar, location=octets)
        assert not assert_call_holds(edge, phone, "tel:112")["P-Access-Network-Info"]
    assert counted(edge, "rx_bad_messages") == counted(edge, "rx_no_location") == 4


def test_pcrf_that_is_down_is_told_once_it_is_back(lab, phone):
    edge, pcrf = with_pcrf(lab)
    before = edge.call(phone, SOS, [SDP_TYPE], SDP)
    ended = pcrf.take("AAR").session
    pcrf.stop()
    await_link(edge.pcscf, False)
    before[0].exchange("BYE", before[1])
    assert_call_holds(edge, phone, "tel:112")
    calling, called = edge.call(phone, SOS, [SDP_TYPE], SDP)
    assert counted(edge, "rx_unreachable") >= 3 and "the PCRF cannot be reached" in edge.pcscf.log
    pcrf.start()
    pcrf.take("STR", ended)
    assert pcrf.take("AAR", wanted=lambda aar: aar.session != ended).components
    calling.exchange("BYE", called)
    await_no_sessions(edge, pcrf)


def test_pcrf_that_has_forgotten_the_session_is_asked_anew(lab, phone):
    edge, pcrf = with_pcrf(lab)
    calling, called = edge.call(phone, "tel:112")
    pcrf.take("AAR")
    pcrf.on_aar = lambda aar: pcrf.reply(aar, result(5002) if aar["Rx-Request-Type"] else GRANTED)
    calling.exchange("UPDATE", called, [SDP_TYPE], SDP)
    assert pcrf.take("AAR", wanted=lambda aar: aar["Rx-Request-Type"] == 0).components


def test_other_pcrfs_refusal_is_not_that_of_the_one_that_holds_the_session(lab, phone):
    edge, pcrf = with_pcrf(lab)
    sent = phone.invite(edge.pcscf, "tel:112", [SDP_TYPE], SDP)
    arrived = edge.ecscf.expect("INVITE")
    pcrf.host, pcrf.on_aar = "other", lambda aar: pcrf.reply(aar, result(5002))
    edge.ecscf.reply(arrived, 183, [SDP_TYPE], SDP)
    for _ in range(2):
        assert pcrf.take("AAR", wanted=lambda aar: aar["Rx-Request-Type"])["Destination-Host"] == "localhost"
    assert counted(edge, "rx_unreachable") > counted(edge, "rx_refusals") == 0
    edge.ecscf.reply(arrived, 200)
    assert phone.response(sent).status == 200


def test_text_needs_no_bearer(lab, phone):
    edge, pcrf = with_pcrf(lab)
    pcrf.on_aar = lambda aar: pcrf.reply(aar, REFUSED)
    edge.ecscf.expect("MESSAGE", phone.request(edge.pcscf, "MESSAGE", "tel:112"))


def test_silent_pcrf_is_waited_for_until_the_timeout(lab, phone):
    edge, pcrf = with_pcrf(lab, RX_TIMEOUT=100)
    pcrf.is_silent = True
    assert_call_holds(edge, phone, "tel:112")
    assert counted(edge, "rx_timeouts") > 0
    pcrf.take("STR")
    pcrf.is_silent = False
    await_no_sessions(edge, pcrf)


def test_call_goes_on_while_the_rx_process_is_held_up(lab, phone):
    edge, pcrf = with_pcrf(lab, RX_TIMEOUT=100)
    [pid] = [int(line.split()[0]) for line in edge.pcscf.kamcmd("ps").splitlines() if "ims_emerg Rx" in line]
    os.kill(pid, signal.SIGSTOP)
    calling, called = edge.call(phone, "tel:112")
    os.kill(pid, signal.SIGCONT)
    pcrf.take("RAA")
    calling.exchange("BYE", called)
    await_no_sessions(edge, pcrf)
    assert edge.ecscf.requests() == []


def test_stalled_calls_hold_up_no_other_and_can_be_cancelled(lab, phone):
    edge, pcrf = with_pcrf(lab)
    pcrf.on_aar = lambda aar: aar["Service-URN"] == "sos" and pcrf.grant(aar, location=HOME_CELL)
    stalled = [phone.invite(edge.pcscf, f"{SOS}.fire") for _ in range(20)]
    waiting = [pcrf.take("AAR") for _ in stalled]
    assert assert_call_holds(edge, phone)["P-Access-Network-Info"] == HOME_ENTRY
    for sent in stalled:
        phone.send(sent, sent.channel)
        phone.cancel(sent)
        assert phone.response(sent).status == 487
    for aar in waiting:
        pcrf.grant(aar, location=HOME_CELL)
    await_no_sessions(edge, pcrf)
    assert edge.ecscf.requests() == [] and counted(edge, "rx_opened") == 21


def test_grant_that_comes_after_the_end_is_ended_too(lab, phone):
    edge, pcrf = with_pcrf(lab, RX_TIMEOUT=100)
    pcrf.on_aar = bool
    edge.outcome(phone, SOS)
    aar = pcrf.take("AAR")
    pcrf.take("STR", aar.session)
    await_no_sessions(edge, pcrf)
    pcrf.grant(aar)
    pcrf.take("STR", aar.session)


def test_pcrf_that_reports_no_location_is_not_waited_for_until_it_does(lab, phone):
    edge, pcrf = with_pcrf(lab, RX_TIMEOUT=2000)
    pcrf.on_aar = pcrf.grant
    for missed in (1, 2, 2):
        edge.call(phone, SOS)
        assert counted(edge, "rx_no_location") == missed
        aar = pcrf.take("AAR")
    pcrf.send(RE_AUTH, aar.session, location_report(HOME_CELL))
    pcrf.take("RAA")
    sent = phone.invite(edge.pcscf)
    aar = pcrf.take("AAR")
    assert phone.ping(edge.pcscf)
    pcrf.send(RE_AUTH, aar.session, location_report(HOME_CELL))
    assert edge.ecscf.expect("INVITE", sent)["P-Access-Network-Info"] == HOME_ENTRY


@pytest.mark.parametrize("says", [
    lambda pcrf, aar: pcrf.grant(aar, NO_LOCATION),
    lambda pcrf, aar: pcrf.grant(aar, avp(628, avp(266, THREE_GPP) + avp(629, 1, THREE_GPP) + avp(630, 3, THREE_GPP),
                                          THREE_GPP)),
    lambda pcrf, aar: (pcrf.grant(aar), pcrf.send(RE_AUTH, aar.session, action(14) + NO_LOCATION))], ids=range(3))
def test_pcrf_that_says_it_has_no_location_is_not_waited_for(lab, phone, says):
    edge, pcrf = with_pcrf(lab)
    pcrf.on_aar = lambda aar: says(pcrf, aar)
    assert edge.outcome(phone, SOS).uri == SOS and counted(edge, "rx_no_location") == 1


LATE_REFUSALS = {
    "answer refused": lambda pcrf, aar: pcrf.reply(aar, REFUSED),
    "no resources": lambda pcrf, aar: (pcrf.grant(aar), pcrf.send(RE_AUTH, aar.session, action(9) + flows(1))),
    "aborted": lambda pcrf, aar: (pcrf.grant(aar), pcrf.send(ABORT, aar.session, avp(500, 2, THREE_GPP)))}


@pytest.mark.parametrize("refusal", LATE_REFUSALS)
def test_unmarked_call_that_rings_is_cancelled_and_gets_a_380(lab, phone, refusal):
    edge, pcrf = with_pcrf(lab)
    pcrf.on_aar = lambda aar: (LATE_REFUSALS[refusal](pcrf, aar) if aar["Rx-Request-Type"]
                               else pcrf.grant(aar, NO_LOCATION))
    marked, unmarked = (phone.invite(edge.pcscf, uri, [SDP_TYPE], SDP) for uri in (SOS, "tel:112"))
    edge.ecscf.reply(ringing := edge.ecscf.expect("INVITE", marked), 183, [SDP_TYPE], SDP)
    wait_for(lambda: counted(edge, "rx_refusals"), "the first refusal")
    edge.ecscf.reply(edge.ecscf.expect("INVITE", unmarked), 183, [SDP_TYPE], SDP)
    assert phone.response(unmarked).status == 380
    edge.ecscf.expect("CANCEL", unmarked)
    edge.ecscf.reply(ringing, 200)
    assert (phone.response(marked).status, edge.ecscf.requests()) == (200, [])


def test_unmarked_call_outlives_the_loss_of_video_or_rtcp_and_any_loss_once_answered(lab, phone):
    edge, pcrf = with_pcrf(lab)
    sent = phone.invite(edge.pcscf, "tel:112", [SDP_TYPE], SDP + b"m=video 4002 RTP/AVP 97\r\n")
    edge.ecscf.reply(arrived := edge.ecscf.expect("INVITE"), 180)
    session = pcrf.take("RAA").session
    pcrf.send(RE_AUTH, session, action(9) + flows(2) + flows(1, 2))
    pcrf.take("RAA")
    edge.ecscf.reply(arrived, 200)
    assert (phone.response(sent).status, counted(edge, "rx_refusals")) == (200, 0)
    pcrf.send(ABORT, session, avp(500, 0, THREE_GPP))
    pcrf.take("STR")
    assert edge.ecscf.requests() == phone.requests() == []
