"""The script's say in the choice of PSAP, and the shipped recipes."""

import sqlite3
import time

import pytest
from lxml import etree

from lab.bodies import SDP, SDP_TYPE, civic, located, lte, pidf, with_document
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from rig import SOS, area, attempts_of, audit_of

SCRIPT = f"""#!KAMAILIO
include_file "{CONFIGURATIONS}/routes/server.cfg"
include_file "{CONFIGURATIONS}/routes/ecscf.cfg"
request_route {{
    route(EMERG_RECEIVE);
    route(EMERG_ANSWER_PING);
    if(is_present_hf("X-Location")) ims_emerg_set_location("$hdr(X-Location)");
    if(is_present_hf("X-Add")) ecscf_add_psap("$hdr(X-Add)");
    if(is_present_hf("X-Add-Too")) ecscf_add_psap("$hdr(X-Add-Too)");
    if(is_present_hf("X-Defer")) ecscf_defer_psap("$hdr(X-Defer)");
    if(!has_totag()) append_hf("X-Seen: $emerg(psap) $emerg_calls($emerg(psap)) $emerg_calls(nobody)\\r\\n");
    route(EMERG_ECSCF);
}}
"""


def tables(psap):
    rows = [("area", "spare", ""), ("spare", "", ""), ("town", "spare", ""), ("cell", "", ""), ("own", "own2", ""),
            ("own2", "", ""), ("last", "", "sos"), ("tests", "", "test.sos")]
    return dict(psaps="id,uri,backup,default,sip_location\n" + "".join(
        f"{name},sip:{name}@{psap.address},{backup},{default},add\n" for name, backup, default in rows),
        areas=[area("area", 0, 0, 2, 2)], civic="a3,psap\nTown,town", cells="mcc,mnc,area,cell,psap\n310,410,1,1,cell")


@pytest.fixture(scope="module")
def net(shared_lab):
    lab = shared_lab
    lab.psap, lab.script_file = lab.peer(), lab.file(SCRIPT, ".cfg")
    lab.psap.automatic = lambda m: m.method == "INVITE" and not m["X-Answer"] and lab.psap.reply(m, 486)
    lab.e = lab.ecscf(role=lab.script_file, tables=tables(lab.psap), PROBE_INTERVAL=0)
    return lab


def tried(ecscf, phone, headers, body=b"", uri=SOS):
    sent = phone.invite(ecscf, uri, headers, body)
    phone.response(sent)
    return " ".join(psap for psap, _ in attempts_of(ecscf, sent)), audit_of(ecscf, sent)["source"]


@pytest.mark.parametrize("headers, psaps, source", [
    (["X-Add: OWN"], "own own2 area spare last", "script"),
    (["X-Add: cell", "X-Add-Too: own"], "cell own own2 area spare last", "script"),
    (["X-Add: spare"], "spare area last", "script"), (["X-Defer: area"], "spare area last", "geo"),
    (["X-Add: own", "X-Defer: own"], "own2 own area spare last", "script"),
    (["X-Defer: cell"], "area spare last", "geo"),
    (["X-Location: country=US; A3 = Town ;rd=;"], "town spare last", "civic"),
    (["X-Location: lat=50;lon=50;radius=30"], "last", "default"),
    (["X-Location: pani=3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=31041000010000001;lat=50;lon=50"], "cell last", "cell")])
def test_script_steers_the_choice(net, phone, headers, psaps, source):
    assert tried(net.e, phone, *located(1, 1, headers=[*headers, lte("31041000010000009")])) == (psaps, source)


@pytest.mark.parametrize("header, cause", [
    ("X-Add: nobody", "not an id"), ("X-Defer: ", "not an id"), ("X-Location: lat=91;lon=0", "from -90 to 90"),
    ("X-Location: a3=Town;lat=1", "from -90 to 90"), ("X-Location: town=Town", "a key is none of"),
    ("X-Location: Town", "not key=value"), ("X-Location: lat=0;lon=0", "0 0"), ("X-Location: pani=x", "no cell"),
    ("X-Location: lat=9;lon=9;radius=-1", "metres"), ("X-Location: country=USA;a3=Town", "two-letter")])
def test_bad_argument_is_logged_and_the_tables_decide(net, lab, phone, header, cause):
    ecscf = lab.ecscf(role=net.script_file, tables=tables(net.psap), WORKERS=1)
    assert tried(ecscf, phone, *located(1, 1, headers=[header])) == ("area spare last", "geo")
    [line] = [line for line in ecscf.log.splitlines() if "is ignored" in line]
    assert cause in line


def test_test_call_is_not_steered_to_a_real_centre(net, phone):
    assert tried(net.e, phone, ["X-Add: own"], uri="urn:service:test.sos") == ("tests", "default")


def test_script_sees_a_psaps_open_calls(net, phone):
    for count in range(2):
        sent = phone.invite(net.e, SOS, ["X-Add: own", "X-Answer: 1"])
        assert connect(phone, net.e, sent, net.psap)[1].invite["X-Seen"] == f"own {count} <null>"


def test_lrf_is_told_the_scripts_location_and_its_choice_comes_after_the_scripts(net, lab, phone):
    lrf = lab.peer()
    ecscf = lab.ecscf(role=net.script_file, tables=tables(net.psap), LRF=lrf.uri)
    sent = phone.invite(ecscf, SOS, ["X-Location: lat=1;lon=1", "X-Add: cell", "X-Defer: town", SDP_TYPE], SDP)
    asked = lrf.expect("INVITE")
    assert b">1.0 1.0<" in asked.body and SDP in asked.body and asked["Geolocation"].startswith("<cid:")
    lrf.reply(asked, 300, [f"Contact: <sip:town@{net.psap.address}>"])
    phone.response(sent)
    assert [psap for psap, _ in attempts_of(ecscf, sent)] == ["cell", "spare", "town", "area", "last"]


@pytest.mark.parametrize("hour, first", [(0, "spare"), (4, "spare"), (6, "area"), (20, "area"), (22, "spare")])
def test_recipe_centre_that_closes_at_night(net, lab, phone, monkeypatch, hour, first):
    """In a time zone where it is that hour now. It may turn into the next."""
    monkeypatch.setenv("TZ", f"ZONE{time.gmtime().tm_hour - hour:+}")
    ecscf = lab.ecscf(role="recipes/night", tables=tables(net.psap), DAY_PSAP="area")
    assert tried(ecscf, phone, *located(1, 1))[0].split()[0] == first


def test_recipe_address_from_a_database_goes_on_as_pidf_lo(net, lab, phone):
    road = "O'Neil; <Rue> 100% é&lat=5"
    with sqlite3.connect(lab.directory / "lines.db") as database:
        database.execute("CREATE TABLE addresses(number TEXT, country TEXT, a1 TEXT, a3 TEXT, rd TEXT, hno TEXT, "
                         "pc TEXT)")
        database.execute("INSERT INTO addresses VALUES('+12065550123', 'US', NULL, 'Town', ?, '7', '01234')", [road])
    ecscf = lab.ecscf(role="recipes/fixed_line", tables=tables(net.psap),
                      ADDRESSES=f"lines=>sqlite:///{lab.directory}/lines.db")
    sent = phone.invite(ecscf, SOS, *with_document(pidf(civic(country="US")), [
        "P-Asserted-Identity: <sip:a@x>, <tel:+1-206-555-0123;cpc=ordinary>", "X-Answer: 1"]))
    invite = connect(phone, ecscf, sent, net.psap)[1].invite
    document = etree.fromstring(invite.body[invite.body.rindex(b"<?xml"):].partition(b"\r\n--")[0])
    assert [part.text for part in document.find(".//{*}civicAddress")] == ["US", "Town", road, "7", "01234"]
    assert attempts_of(ecscf, sent) == [("town", "200")]
    for identity in ("tel:+12065550199", "sip:x'OR''='@x"):
        assert tried(ecscf, phone, [f"P-Asserted-Identity: <{identity}>"])[0] == "last"
    assert "is ignored" not in ecscf.log
