"""Whose numbers count, and who is sent back to the network that it is in."""

import pytest

from ims import Edge
from lab.bodies import lte
from rig import SOS

NUMBERS = "number,service,mcc\n110,police,262\n133,police,232\n122,fire,232\n122,gas,\n"
WORLD = "number,service,mcc\n118,fire,228\n19222,ambulance,262\n"
GERMAN = "sip:262011234567890@ims.mnc001.mcc262.3gppnetwork.org"
AT_HOME, IN_AUSTRIA = lte("3104100001000A001"), lte("232010001000A001")
ON_WIFI = ["P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=00005e005301",
           "Cellular-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=232010001000A001;cell-info-age=60"]


def edge_with_numbers(lab, **settings):
    edge = Edge(lab, TABLES=lab.tables(**{"numbers": NUMBERS, "numbers-world": WORLD}), **settings)
    edge.core.automatic = lambda m: m.method == "INVITE" and edge.core.reply(m, 486)
    return edge


@pytest.fixture(scope="module")
def edge(shared_lab):
    return edge_with_numbers(shared_lab)


def result(edge, phone, number, headers=(AT_HOME,)):
    """The URN that is forwarded, or the status: 486 is the core's, for an ordinary call."""
    outcome = edge.outcome(phone, number if ":" in number else f"tel:{number}", headers)
    return outcome.status or outcome.uri


@pytest.mark.parametrize("sos, aor, identities", [
    (";sos", GERMAN, f"<{GERMAN}>"), ("", "sip:a@ims.example.org", f"<tel:+491>, <{GERMAN}>"),
    (";sos", GERMAN, "<sip:+491@example.de>")])
def test_inbound_roamer_has_its_home_numbers_too(edge, phone, sos, aor, identities):
    edge.register(phone, aor, identities, f"<{phone.contact}{sos}>")
    assert [result(edge, phone, number) for number in ("110", "19222", "122", "133")] == [
        f"{SOS}.police", f"{SOS}.ambulance", f"{SOS}.gas", 403 if sos else 486]


def test_unregistered_caller_has_all_of_the_operators_numbers(edge, phone):
    assert [result(edge, phone, number) for number in ("110", "133", "122", "118")] == [
        f"{SOS}.police", f"{SOS}.police", f"{SOS}.gas", 403]


def test_last_cell_names_the_network_of_a_wifi_caller(edge, phone):
    edge.register(phone)
    assert result(edge, phone, "133") == result(edge, phone, "133", ON_WIFI[:1]) == 486
    assert edge.outcome(phone, "tel:133", ON_WIFI).uris("Contact") == [f"{SOS}.police"]


def test_caller_of_unknown_origin_has_all_numbers_by_setting(lab, phone):
    edge = edge_with_numbers(lab, UNLOCATED_ALL_NUMBERS=1)
    edge.register(phone)
    assert (result(edge, phone, "133", []), result(edge, phone, "133")) == (f"{SOS}.police", 486)


def test_wider_lists_need_a_known_registration(lab, phone):
    tables = lab.tables(numbers=NUMBERS)
    server = lab.script("""
        if($hdr(X-Kind) != $null && !ims_emerg_detect()) pcscf_emerg_set_caller("$hdr(X-Kind)", "", "");
        if(ims_emerg_detect()) sl_send_reply("603", "Emergency"); else sl_send_reply("404", "Ordinary");""",
                        f'modparam("ims_emerg", "tables_dir", "{tables}")\nmodparam("ims_emerg", "plmn", "310-410")')
    assert [phone.response(phone.invite(server, "tel:133", headers)).status
            for headers in ([], ON_WIFI, ["X-Kind: normal"], ["X-Kind: none"])] == [404, 404, 404, 603]


def test_normal_registration_abroad_gets_380_also_for_the_urn(edge, phone):
    assert result(edge, phone, SOS, [IN_AUSTRIA]) == SOS
    edge.register(phone)
    assert [result(edge, phone, SOS, headers) for headers in ([IN_AUSTRIA], ON_WIFI, [AT_HOME])] == [380, 380, SOS]
    edge.register(phone, contacts=f"<{phone.contact};sos>")
    assert (result(edge, phone, SOS, [IN_AUSTRIA]), result(edge, phone, "112", [IN_AUSTRIA])) == (SOS, 380)


@pytest.mark.parametrize("method", ["INVITE", "MESSAGE"])
@pytest.mark.parametrize("status, seen", [(403, 380), (486, 380), (487, 380), (603, 380), (422, 422)])
def test_refusal_of_an_unmarked_call_becomes_a_380(edge, phone, method, status, seen):
    sent = phone.request(edge.pcscf, method, "tel:110")
    edge.ecscf.reply(edge.ecscf.expect(method, sent), status)
    assert phone.response(sent).status == seen


def test_answer_that_ends_a_call_becomes_a_380_only_if_that_is_unmarked(lab, phone):
    ecscf = lab.peer()
    pcscf = lab.pcscf(ecscf, FINAL_STATUSES="6xx")
    for uri, seen in (("tel:112", 380), (SOS, 603)):
        sent = phone.invite(pcscf, uri)
        ecscf.reply(ecscf.expect("INVITE", sent), 603)
        assert phone.response(sent).status == seen


def test_cancelled_unmarked_call_gets_487(edge, phone):
    sent = phone.invite(edge.pcscf, "tel:112")
    edge.ecscf.reply(arrived := edge.ecscf.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    phone.cancel(sent)
    edge.ecscf.reply(edge.ecscf.expect("CANCEL", sent), 200)
    edge.ecscf.reply(arrived, 487)
    assert phone.response(sent).status == 487
