"""A call's way through the shipped P-CSCF and E-CSCF, and the RPCs on the tables."""

import subprocess
import sys

import pytest

from rig import SOS, area, write_tables
from lab.bodies import SDP, SDP_TYPE, circle, civic, located, lte, pidf, with_document
from lab.kamailio import RpcError
from lab.sip import connect

CELL = lte("3104100001000A001")


@pytest.fixture(scope="module")
def net(shared_lab):
    lab = shared_lab
    lab.psap = lab.peer()
    rows = "".join(f"{name},sip:{name}@{lab.psap.address},,\n"
                   for name in ("north", "cell", "town", "wifi"))
    lab.e = lab.ecscf(tables=dict(
        psaps=f"id,uri,default,backup\nlast,sip:last@{lab.psap.address},sos,\n"
              f"south,sip:south@{lab.psap.address},,north\n{rows}",
        areas=[area("south", 0, 0, 2, 2), area("north", 0, 2, 2, 4)],
        cells="mcc,mnc,area,cell,psap\n310,410,1,0xA001,cell",
        access="id,psap\n00:00:5e:00:53:01,wifi", civic="country,a3,psap\nAT,Schärding,town"))
    lab.p = lab.pcscf(lab.e)
    return lab


def reached(net, phone, uri, headers, body):
    sent = phone.invite(net.p, uri, headers, body)
    calling, called = connect(phone, net.p, sent, net.psap, net.e)
    calling.exchange("BYE", called)
    return called.invite


def psap_of(invite):
    return invite.uris("Route")[0].partition(":")[2].partition("@")[0]


@pytest.mark.parametrize("content, psap", [
    (located(1, 1), "south"),
    (located(3, 1, headers=[CELL]), "north"),
    (([CELL, SDP_TYPE], SDP), "cell"),
    ((["P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=00005E005301"], b""), "wifi"),
    (with_document(pidf(civic(country="at", A3="SCHÄRDING"))), "town"),
    (with_document(b"<broken", [CELL]), "cell"),
])
def test_location_chooses_the_psap_and_goes_on_unchanged(net, phone, content, psap):
    headers, body = content
    arrived = reached(net, phone, "sip:112@ims.example.org", headers, body)
    assert arrived.values("Route") == [f"<sip:{psap}@{net.psap.address};lr>"]
    assert (arrived.uri, arrived.body) == (SOS, body)
    assert set(headers) <= set(arrived.lines)


def test_pcscf_and_ecscf_remove_their_own_route_and_record_route(net, phone):
    arrived = reached(net, phone, SOS, [f"Route: <{net.p.uri};lr>, <sip:scscf.invalid;lr>"], b"")
    assert len(arrived.values("Route")) == 1
    assert [uri.split(";")[0] for uri in arrived.uris("Record-Route")] == [net.e.uri, net.p.uri]


@pytest.mark.parametrize("uri", ["URN:SERVICE:SOS;phone-context=x@x;user=phone",
                                 "sip:urn:service:sos@host", "urn:emergency:service:sos"])
def test_odd_urn_is_normalised_and_relayed(net, phone, uri):
    assert reached(net, phone, uri, [], b"").uri == SOS


def test_location_is_used_though_geolocation_routing_says_no(net, phone):
    headers, body = located(1, 1)
    headers[1] = "Geolocation-Routing: no"
    assert psap_of(reached(net, phone, SOS, headers, body)) == "south"


@pytest.mark.parametrize("content, counter, cause", [
    (with_document(b"<presence"), "location_broken", "not well-formed"),
    (located(95, 1), "location_broken", "out of range"),
    (with_document(pidf(circle(1, 1) + " " * 50000)), "location_broken", "too large"),
    ((["Geolocation: <cid:x@y>", SDP_TYPE], SDP), "location_broken", "is not there"),
    (([SDP_TYPE], SDP), "location_absent", "no location"),
], ids=["broken", "range", "oversized", "missing-part", "absent"])
def test_bad_location_goes_to_the_default_with_a_count_and_one_line(net, phone, content,
                                                                    counter, cause):
    before, logged = net.e.rpc("stats")[counter], len(net.e.log)
    assert psap_of(reached(net, phone, SOS, *content)) == "last"
    assert net.e.rpc("stats")[counter] == before + 1
    lines = [line for line in net.e.log[logged:].splitlines() if "audit" not in line]
    assert len(lines) == 1 and cause in lines[0]


def test_ecscf_refuses_an_ordinary_request_and_logs_nothing(net, phone):
    for server in (net.e, net.p):
        logged, sent = len(server.log), phone.invite(server, "sip:1120@x")
        assert phone.response(sent).status == 403
        # An earlier test's audit line may still come.
        assert not [line for line in server.log[logged:].splitlines() if "audit" not in line or sent.call_id in line]


def test_explain_names_psap_source_row_and_fallbacks(net):
    answer = net.e.rpc("explain", "uri=tel:112", "lat=1", "lon=1", "radius=20")
    assert [answer[key] for key in ("psap", "source", "row", "fallbacks")] == [
        "south", "geo", "areas.geojson:1 feature 1", ["north", "last"]]
    assert net.e.rpc("explain", "pani=" + CELL.partition(": ")[2])["row"] == "cells.csv:2"
    assert net.e.rpc("explain", "country=AT", "a3=schärding")["psap"] == "town"
    assert net.e.rpc("explain", "uri=sip:alice@x") == {"emergency": 0}


@pytest.mark.parametrize("words, cause", [(["lat=1"], "needs lat"), (["lat=91", "lon=0"], "needs lat"),
                                          (["colour=red"], "one of the keys"), ([5], "key=value")])
def test_explain_refuses_bad_arguments(net, words, cause):
    with pytest.raises(RpcError, match=cause):
        net.e.rpc("explain", *words)


def test_reload_swaps_all_or_nothing(lab):
    server = lab.ecscf(lab.peer(), lab.peer())
    write_tables(server.tables, areas=[area("p1", 0, 0, 2, 2)], civic="a1,psap\n\nWA,nobody")
    with pytest.raises(RpcError, match='civic.csv:3: psap "nobody" is not an id'):
        server.rpc("reload")
    assert server.rpc("explain", "lat=1", "lon=1")["psap"] == "p0"
    (server.tables / "civic.csv").unlink()
    assert server.rpc("reload")["areas"] == 1
    assert server.rpc("explain", "lat=1", "lon=1")["psap"] == "p1"
    stats = server.rpc("stats")
    assert (stats["reloads"], stats["reload_failures"]) == (1, 1)


def test_bad_table_stops_start_up(lab):
    with pytest.raises(RuntimeError, match='psaps.csv:2: backup "north" is not an id'):
        lab.ecscf(tables=dict(psaps="id,uri,default,backup\np0,sip:h,sos,north"))


def test_demo_passes():
    done = subprocess.run([sys.executable, "-m", "demo"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "King County" in done.stdout and "<type>emergency</type>" in done.stdout
    assert "King County (timeout), Pierce County (200)" in done.stdout
    assert "tried     Pierce County (200)" in done.stdout
