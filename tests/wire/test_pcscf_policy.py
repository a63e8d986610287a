"""When the P-CSCF answers 380, and how it moves on from a failing E-CSCF."""

import csv
import subprocess
import sys

import pytest

from ims import Edge
from lab.bodies import SDP_TYPE, located, lte, multipart
from lab.sip import connect
from lab.system import wait_for
from rig import SOS

HOME, AUSTRIA = lte("3104100001000A001"), lte("232010001000A001")
WIFI = "P-Access-Network-Info: IEEE-802.11n"
CS = (["Content-Type: multipart/mixed;boundary=part"], multipart([([SDP_TYPE], b"v=0\r\nc=PSTN E164 +1\r\n")]))


@pytest.mark.parametrize("settings, redirected, forwarded", [
    ({}, [("tel:133", [AUSTRIA]), ("tel:112", [AUSTRIA]), (SOS, *CS)], [(SOS, [AUSTRIA]), ("tel:112", [HOME])]),
    (dict(REDIRECT_ROAMERS=0), [], [("tel:133", [AUSTRIA])]),
    (dict(POLICY="redirect-unmarked"), [("tel:112",)], [(SOS,)]),
    (dict(POLICY="redirect-all"), [("tel:112",), (SOS,)], []),
    (dict(SERVICES_NOT_SERVED="marine,ecall"), [(f"{SOS}.ecall.manual",)], [(SOS,), (f"{SOS}.marines",)]),
    (dict(ACCESS_NOT_SERVED="IEEE-802.11"), [(SOS, [WIFI])], [(SOS, [HOME]), (SOS,)]),
    (dict(NETWORKS_NOT_SERVED="262,232-01"), [(SOS, [AUSTRIA]), (SOS, [lte("262020001000A001")])],
     [(SOS, [lte("232050001000A001")])]),
    (dict(COVERED_ONLY=1), [(SOS, *located(1, 1)), (SOS,)], [(SOS, *located(47.6, -122.3))]),
    (dict(UNREGISTERED=0), [(SOS,)], []),
], ids=lambda value: "-".join(value) if isinstance(value, dict) else "")
def test_policy_decides_between_380_and_forwarding(lab, phone, settings, redirected, forwarded):
    edge = Edge(lab, **settings)
    assert [edge.outcome(phone, *call).status for call in redirected] == [380] * len(redirected)
    assert [edge.outcome(phone, *call).status for call in forwarded] == [0] * len(forwarded)


def test_misspelt_policy_stops_start_up(lab):
    with pytest.raises(RuntimeError, match="redirect-al"):
        Edge(lab, POLICY="redirect-al")


def test_policy_demands_an_emergency_registration(lab, phone):
    edge = Edge(lab, REGISTRATION_REQUIRED=1)
    assert edge.outcome(phone, SOS).status == 0
    edge.register(phone)
    assert b"<action>emergency-registration</action>" in edge.outcome(phone, SOS).body
    edge.register(phone, contacts=f"<{phone.contact};sos>")
    assert edge.outcome(phone, SOS).status == 0


def test_contact_reason_and_type_of_a_380_follow_the_settings(lab, phone):
    edge = Edge(lab, POLICY="redirect-all", NO_BEARER_ACCESS="3GPP-E-UTRAN,IEEE-802.11", CONTACT_PLAIN_SOS=1,
                REASON="Use 2G & redial", **{"380_MODE": "ims-emergency"})
    assert edge.outcome(phone, "tel:6800", [HOME])["Contact"] is None
    assert edge.outcome(phone, "tel:6800", [WIFI]).uris("Contact") == [f"{SOS}.police"]
    answer = edge.outcome(phone, "tel:112")
    assert answer.uris("Contact") == [SOS]
    assert b"Use 2G &amp; redial" in answer.body and b"<type>ims-emergency<" in answer.body
    assert edge.outcome(phone, "urn:service:test.sos").status == 404


@pytest.mark.parametrize("status", [None, 100, 302, 480, 500, 503])
def test_next_ecscf_is_tried_with_its_own_ibcf(lab, phone, status):
    first, second, ibcf = lab.peer(), lab.peer(), lab.peer()
    pcscf = lab.pcscf(first, (second, f"ibcf={ibcf.uri}"), HOP_TIMEOUT=600, SETUP_TIMEOUT=600)
    sent = phone.invite(pcscf, "tel:112")
    tried = first.expect("INVITE")
    if status:
        first.reply(tried, status)
    calling, called = connect(phone, pcscf, sent, ibcf)
    assert called.invite.uris("Route") == [f"{ibcf.uri};lr", f"{second.uri};lr"]
    for name in ("P-Charging-Vector", "Priority"):
        assert called.invite.headers(name) == tried.headers(name)
    calling.exchange("BYE", called)


def flags(pcscf):
    return [line.split()[1][0] for line in pcscf.kamcmd("dispatcher.list").splitlines() if "FLAGS" in line]


def test_ecscfs_marked_down_are_tried_before_the_380(lab, phone):
    first, second, disabled = lab.peer(), lab.peer(), lab.peer()
    pcscf = lab.pcscf(first, second, disabled, HOP_TIMEOUT=500, PROBE_INTERVAL=3600)
    pcscf.kamcmd("dispatcher.set_state", "d", 1, disabled.uri)
    answer = phone.response(phone.invite(pcscf, "tel:6800"))
    assert (answer.status, answer.uris("Contact")) == (380, [f"{SOS}.police"])
    assert flags(pcscf) == ["I", "I", "D"]
    sent = phone.invite(pcscf)
    connect(phone, pcscf, sent, second)
    assert first.requests(sent) == ["INVITE"] and not disabled.requests()


def test_probing_brings_an_ecscf_back(lab, phone):
    first, second = lab.peer(), lab.peer().answer_probes()
    pcscf = lab.pcscf(first, second, HOP_TIMEOUT=500, PROBE_INTERVAL=1)
    connect(phone, pcscf, phone.invite(pcscf), second)
    skipping = phone.invite(pcscf)
    connect(phone, pcscf, skipping, second)
    assert not first.requests(skipping)
    first.answer_probes()
    wait_for(lambda: flags(pcscf) == ["A", "A"], "the probe")
    connect(phone, pcscf, phone.invite(pcscf), first)


def test_one_prober_judges_the_ecscfs(lab):
    refusing, absent, senders = lab.peer(), lab.peer(), []

    def refuse(probe):
        senders.append(probe.uris("From")[0].partition("@")[0])
        return refusing.reply(probe, 503)
    refusing.automatic = refuse
    pcscf = lab.pcscf(refusing, absent, PROBE_INTERVAL=1)
    wait_for(lambda: len(senders) >= 4 and flags(pcscf) == ["A", "I"], "the one that never answers to be marked")
    assert len(set(senders)) == 1
    absent.answer_probes()
    wait_for(lambda: flags(pcscf) == ["A", "A"], "its first answer to bring it back")


def test_ecscf_that_cannot_be_sent_to_costs_nothing(lab, phone):
    live = lab.peer()
    pcscf = lab.pcscf(ECSCF_LIST=lab.file(f"1 sip:[::1]:9\n1 {live.uri}\n"))
    connect(phone, pcscf, phone.invite(pcscf), live)


def test_380_after_a_failed_attempt_has_no_contact_for_plain_sos(lab, phone):
    ecscf = lab.peer()
    sent = phone.invite(lab.pcscf(ecscf), "tel:112")
    ecscf.reply(ecscf.expect("INVITE"), 302, ["Contact: <sip:elsewhere@x>"])
    answer = phone.response(sent)
    assert (answer.status, answer["Contact"]) == (380, None)


def test_no_ecscf_at_all_gives_380(lab, phone):
    assert phone.response(phone.invite(lab.kamailio("pcscf"))).status == 380


def test_world_numbers_load_and_the_operators_rows_win(lab):
    tables = lab.tables(numbers="number,service,mcc\n133,mountain,232\n")
    subprocess.run([sys.executable, "-m", "world", tables / "numbers-world.csv"], check=True)
    pcscf = lab.pcscf(TABLES=tables)

    def service(number, network):
        pani = f"pani=3GPP-GERAN;cgi-3gpp={network}00010001"
        return pcscf.rpc("explain", f"uri={number}", pani).get("service")
    assert [service(*call) for call in [("133", "23201"), ("144", "23201"), ("110", "26201"), ("999", "23415"),
                                        ("000", "50501"), ("119", "44010"), ("999", "310410")]] == [
        f"{SOS}.mountain", f"{SOS}.ambulance", f"{SOS}.police", SOS, SOS, SOS, None]
    assert len({row[2] for row in csv.reader((tables / "numbers-world.csv").open()) if row[0].isdigit()}) > 220
    assert "numbers-world" not in pcscf.log
