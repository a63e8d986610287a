"""The functions and variables in a cfg that loads only tm, sl and pv."""

import csv

import pytest
from lxml import etree

from rig import SOS
from lab.bodies import PIDF_TYPE, circle, civic, lte, pidf, with_document
from lab.system import ROOT

NAMES = ("urn number marked test roaming access access_id mcc mnc area cell shape lat lon radius "
         "country a1 a3 psap source row").split()
SHOW = "".join(f'append_to_reply("X-{name}: $emerg({name})\\r\\n");' for name in NAMES)
ROAMING = lte("232010001000A001")


@pytest.fixture(scope="module")
def show(shared_lab):
    server = shared_lab.script(
        SHOW + 'if(ims_emerg_detect()) sl_send_reply("299", "Yes"); else sl_send_reply("404", "No");',
        f'loadmodule "textops.so"\nmodparam("ims_emerg", "plmn", "310-410")\n'
        f'modparam("ims_emerg", "tables_dir", "{ROOT}/kamailio-cfg/tables")')
    phone = shared_lab.peer()

    def ask(uri=SOS, headers=(), body=b"", method="MESSAGE"):
        answer = phone.response(phone.request(server, method, uri, headers, body))
        values = {name: answer[f"X-{name}"] for name in NAMES}
        return {"emergency": answer.status == 299,
                **{name: None if text == "<null>" else text for name, text in values.items()}}
    return ask


@pytest.fixture(scope="module")
def redirector(shared_lab):
    return shared_lab.script("""
        if($hdr(Mode) != $null) ims_send_380("$hdr(Reason-Text)", "$hdr(Mode)");
        else if($hdr(Reason-Text) != $null) ims_send_380("say $hdr(Reason-Text)");
        else ims_send_380();""")


@pytest.mark.parametrize("uri, urn, number", [
    ("URN:Service:SOS.Police", f"{SOS}.police", None),
    ("urn:service:sos;phone-context=x@x;user=phone", SOS, None),
    ("sip:urn:service:sos@host", SOS, None),
    ("urn:emergency:service:sos", SOS, None),
    ("tel:1-1-2;phone-context=x", SOS, "112"),
    ("sips:%3911;phone-context=x@x;user=dialstring", SOS, "911"),
    ("sip:6800@x", f"{SOS}.police", "6800"),
    ("urn:service:sosx", None, None),
    ("sip:1120@x", None, None),
    ("tel:133", None, None),
])
@pytest.mark.parametrize("method", ["INVITE", "MESSAGE", "UNKNOWN"])
def test_request_uri_is_screened_for_emergency_numbers_and_urns(show, uri, urn, number, method):
    facts = show(uri, ["To: <sip:x@x>", "Route: <sip:elsewhere.invalid;lr>"], method=method)
    assert (facts["emergency"], facts["urn"], facts["number"]) == (bool(urn), urn, number)
    assert facts["marked"] == (urn and ("0" if number else "1"))


def test_request_in_a_dialog_and_register_are_not_screened(show):
    assert not show(SOS, [f"To: <{SOS}>;tag=1"])["emergency"]
    assert not show("sip:112@x", method="REGISTER")["emergency"]


def test_visited_network_has_its_own_numbers(show):
    facts = show("tel:133", ["p-access-network-info: IEEE-802.11", ROAMING])
    assert [facts[name] for name in ("urn", "roaming", "mcc", "mnc", "area", "cell")] == [
        f"{SOS}.police", "1", "232", "01", "1", "40961"]
    assert show("tel:112", [lte("3104100001000A001")])["roaming"] == "0"


def test_wifi_caller_is_routed_by_its_last_cell_and_is_no_roamer(show):
    facts = show(SOS, ["P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=000000000000;country=US",
                       "Cellular-Network-Info: 3GPP-E-UTRAN-FDD;"
                       "utran-cell-id-3gpp=3104102B010A1B2C3;cell-info-age=60"])
    assert (facts["psap"], facts["source"], facts["roaming"]) == ("spokane", "cell", "0")


def test_shape_and_address_are_both_kept(show):
    facts = show(SOS, *with_document(pidf(civic(country="US", A1="WA") + circle(47.6, -122.3, 25))))
    assert [facts[name] for name in ("shape", "lat", "lon", "radius", "country", "a1", "a3")] == [
        "Circle", "47.6", "-122.3", "25", "US", "WA", None]
    assert (facts["psap"], facts["source"]) == ("king", "geo")
    assert facts["row"].endswith("(King County)")


def test_corpus_documents_give_their_values_on_the_wire(show, shared):
    rows = list(csv.DictReader((shared / "corpus/pidf/expected.tsv").open(), delimiter="\t"))
    assert len(rows) == 37
    for row in rows:
        facts = show(SOS, [PIDF_TYPE], (shared / "corpus/pidf" / row["file"]).read_bytes())
        assert [facts["shape"] or "none", facts["country"] or "-", facts["a1"] or "-"] == [
            row["shape"], row["country"], row["A1"]], row["file"]
        if row["lat"] != "-":
            slack = 0.2 if row["shape"] in ("Polygon", "Prism", "ArcBand") else 1e-6
            for axis in ("lat", "lon"):
                assert float(facts[axis]) == pytest.approx(float(row[axis]), abs=slack)


MODES = [("emergency", "emergency", None), ("ims-emergency", "ims-emergency", None),
         ("emergency-registration", "emergency", "emergency-registration"),
         ("misspelt", "emergency", None)]


@pytest.mark.parametrize("mode, kind, action", MODES)
def test_380_body_is_valid_and_escaped(redirector, phone, mode, kind, action):
    answer = phone.response(phone.invite(redirector, SOS, [f"Mode: {mode}", "Reason-Text: <a> & é"]))
    body = etree.fromstring(answer.body)
    etree.XMLSchema(file=str(ROOT / "xml/ims-3gpp.xsd")).assertValid(body)
    assert (answer.status, answer["Content-Type"]) == (380, "application/3gpp-ims+xml")
    assert [body.findtext(f"*/{name}") for name in ("type", "reason", "action")] == [
        kind, "<a> & é", action]


@pytest.mark.parametrize("mode", [mode for mode, _, _ in MODES[:3]])
def test_380_body_is_the_sample_and_fits_the_3gpp_schema(redirector, phone, shared, mode):
    body = phone.response(phone.invite(redirector, SOS, [f"Mode: {mode}"])).body
    assert body == (ROOT / f"xml/{mode}.xml").read_bytes()
    etree.XMLSchema(file=str(shared / "schemas/3gpp-ims.xsd")).assertValid(etree.fromstring(body))


@pytest.mark.parametrize("accept", ["application/sdp", "application/3gpp-ims+xml;sv=2",
                                    'application/3gpp-ims+xml;sv="1";schemaversion="2"'])
def test_380_body_has_version_1_whatever_accept_says(redirector, phone, accept):
    answer = phone.response(phone.invite(redirector, SOS, [f"Accept: {accept}"]))
    assert (answer.status, etree.fromstring(answer.body).get("version")) == (380, "1")


def test_380_names_us_and_the_sub_service(redirector, phone):
    answer = phone.response(phone.invite(redirector, "URN:service:sos.Fire", ["Reason-Text: x"]))
    assert answer.uris("P-Asserted-Identity") == [redirector.uri]
    assert answer.uris("Contact") == [f"{SOS}.fire"]
    assert b"<reason>say x</reason>" in answer.body
    assert phone.response(phone.invite(redirector, "tel:112"))["Contact"] is None


def test_380_from_a_failure_route(lab, phone):
    hop = lab.peer()
    server = lab.script(f'$du = "{hop.uri}"; t_on_failure("F"); t_relay();',
                        'modparam("ims_emerg", "self_uri", "sip:term@pcscf.example.org")\n'
                        'failure_route[F] { ims_send_380("gone"); }')
    sent = phone.invite(server, f"{SOS}.police")
    hop.reply(hop.expect("INVITE"), 500)
    answer = phone.response(sent)
    assert (answer.status, answer.uris("Contact")) == (380, [f"{SOS}.police"])
    assert answer.uris("P-Asserted-Identity") == ["sip:term@pcscf.example.org"]


def test_routing_needs_no_branch_route_and_follows_a_rewritten_uri(lab, phone):
    first, second = lab.peer(), lab.peer()
    tables = lab.tables(psaps=f"id,uri,default\na,{first.uri},fire\nb,{second.uri},sos")
    server = lab.script(f'$ru = "{SOS}.fire"; ecscf_route_psap(); t_on_failure("F"); t_relay();',
                        f'modparam("ims_emerg", "tables_dir", "{tables}")\n'
                        'failure_route[F] { if(ecscf_next_psap()) t_relay(); }')
    phone.invite(server, "tel:112")
    first.reply(first.expect("INVITE"), 503)
    arrived = second.expect("INVITE")
    assert (arrived.uri, arrived.uris("Route")) == (f"{SOS}.fire", [f"{second.uri};lr"])


@pytest.mark.parametrize("head, message", [
    ('modparam("ims_emerg", "plmn", "31-41")', 'parameter plmn is "31-41"'),
    ('modparam("ims_emerg", "trusted", "10.0.0.0/33")', "parameter trusted"),
    ('modparam("ims_emerg", "tables_dir", "/nonexistent")', "cannot open the tables directory"),
    ('route[X] { $var(x) = $emerg(nothing); }', 'has no name "nothing"'),
])
def test_bad_configuration_stops_start_up(lab, head, message):
    with pytest.raises(RuntimeError, match=message):
        lab.script("exit;", head)
