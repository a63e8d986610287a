"""Operators' files, from tests/cases: each folder is laid over common/, and expected.tsv has the results."""

import csv
import datetime
import shutil
import time

import pytest
from lxml import etree

from lab.bodies import lte
from lab.system import ROOT, wait_for
from lab.web import fetch
from rig import SOS, area, write_tables
from test_table_check import command

CASES = ROOT / "tests/cases"
EXPECTED = list(csv.reader((CASES / "expected.tsv").read_text().splitlines()[1:], delimiter="\t"))


@pytest.fixture(scope="module")
def server(shared_lab):
    return shared_lab.ecscf("sip:127.0.0.1:9,,", PROBE_INTERVAL=0)


def lay(server, case):
    shutil.rmtree(server.tables)
    for folder in ("common", case):
        shutil.copytree(CASES / folder, server.tables, dirs_exist_ok=True)


@pytest.mark.parametrize("case, question, expected", EXPECTED)
def test_case(server, case, question, expected):
    lay(server, case)
    logged = len(server.log)
    answer = server.kamcmd("ims_emerg.reload")
    if question == "warning":
        done = command(server.tables)
        for text in (answer, server.log[logged:], done.stdout):
            assert [line for line in text.splitlines() if "warning" in line.lower() and expected in line]
        assert done.returncode == 0
    else:
        assert server.rpc("explain", *question.split())["psap"] == expected and "warning:" not in answer


def test_check_says_which_column_it_read_as_what(server):
    lay(server, "unknown-cell-column")
    for text in (command(server.tables).stdout, server.kamcmd("ims_emerg.check")):
        assert 'cells.csv: reads "mcc" as mcc, "mnc" as mnc, "lat" as lat' in text and 'ignores "Zelle"' in text


def test_dates_count_at_the_time_of_the_call(server):
    lay(server, "common")
    turn = datetime.datetime.fromtimestamp(int(time.time()) + 2, datetime.timezone.utc)
    write_tables(server.tables, areas=[area("west", 0, 0, 2, 2, Expire=turn.isoformat()),
                                       area("east", 0, 0, 2, 2, Effective=turn.isoformat())])
    assert server.rpc("reload")["warnings"] == 0 and "overlaps" not in command(server.tables).stdout
    first = server.rpc("explain", "lat=1", "lon=1")["psap"]
    assert first == "west" or time.time() >= turn.timestamp()
    wait_for(lambda: server.rpc("explain", "lat=1", "lon=1")["psap"] == "east", "the later area")
    write_tables(server.tables, areas=[area("west", 0, 0, 2, 2, Expire=turn.isoformat())])
    assert "no area holds lat 1.00000, lon 1.00000 after its Expire" in server.kamcmd("ims_emerg.reload")


def test_gap_has_its_size_and_place_and_slivers_are_summed_up(lab):
    frame = [area("a", 0, -1, 9, 0), area("a", 0, 1, 9, 2)]
    bars = [area("a", west, 0, west + 0.99999, 1) for west in range(5)] + [area("a", 5.99999, 0, 9, 1)]
    lines = command(lab.tables(psaps="id,uri,default\na,sip:a,sos", areas=frame + bars)).stdout.splitlines()
    gap, slivers = [line for line in lines if line.startswith("warning")]
    assert "(12363.7" in gap and "lat 0.50000, lon 5.4999" in gap and f"4 gaps of {SOS} are slivers" in slivers


def test_findings_of_one_kind_are_capped_and_hide_no_other(lab):
    done = command(lab.tables(psaps="id,uri,default\na,sip:a,sos", cells="mcc,mnc,Zelle,psap\n" + "".join(
        f"1,1,{number},a\n" for number in range(2000)), areas=[area("a", n / 1e3, 0, 1, 1) for n in range(800)]))
    assert len(done.stdout.splitlines()) < 100 and '"Zelle": ignored' in done.stdout and "overlaps" in done.stdout


def test_lrf_serves_a_sector_as_an_arcband(lab, phone):
    lrf = lab.ecscf(lab.peer(), role="lrf", tables=dict(
        cells="mcc,mnc,area,cell,lat,lon,azimuth,beam,range\n310,410,1,1,1.5,1.25,30,90,5000"))
    contact = phone.response(phone.invite(lrf, SOS, [lte("31041000010000001")]))["Contact"]
    token = contact.partition("location%2F")[2][:32]
    band = etree.fromstring(fetch(f"http://{lrf.address}/location/{token}")[1]).find(".//{*}ArcBand")
    assert [(etree.QName(part).localname, part.text) for part in band] == [
        ("pos", "1.5 1.25"), ("innerRadius", "0.0"), ("outerRadius", "5000.0"), ("startAngle", "345.0"),
        ("openingAngle", "90.0")]
