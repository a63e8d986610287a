"""ims_emerg.check, the stand-alone command, and tables that are too much."""

import re
import subprocess

import pytest
from lxml import etree

from lab.bodies import located
from lab.kamailio import MODULE_DIR, RpcError
from lab.sip import connect
from rig import SOS, area, audit_of, write_tables

ODD = '</title><script>"%s%n\r\nX-Evil: 1'


def command(*words):
    return subprocess.run([MODULE_DIR / "ims-emerg-check", *words], capture_output=True, text=True)


def findings(server, *words):
    return [line for line in server.kamcmd("ims_emerg.check", *words).splitlines() if re.match(r"\w+: ", line)]


def test_check_changes_nothing_and_agrees_with_the_command(lab):
    server = lab.ecscf(lab.peer(), lab.peer())
    before = server.rpc("tables")
    new = lab.tables(psaps=(server.tables / "psaps.csv").read_text() + "\nspare,sip:h",
                     areas=[area("p1", 0, 0, 2, 2), area("p0", 1, 1, 5, 5)],
                     cells="mcc,mnc,area,cell,lat,lon\n1,1,1,1,4,4")
    lines = findings(server, new)
    assert [line.split(":")[0] for line in lines] == ["warning"] * 2 + ["change"] * 2
    summary = server.rpc("check", new)
    assert (summary["errors"], summary["cells_changed"], summary["areas_changed"]) == (0, 1, 2)
    done = command("--live", server.tables, new)
    assert (done.returncode, done.stdout.splitlines()[:4]) == (0, lines)
    assert command("--strict", new).returncode == 1
    assert server.rpc("tables")["checksum"] == before["checksum"]
    assert str(before["checksum"]) in command(server.tables).stdout and findings(server) == []


def test_all_errors_come_before_the_warnings_and_fit_kamcmd(lab):
    server = lab.ecscf(lab.peer())
    write_tables(server.tables, numbers="number\n110\n110\n0\n", civic="a1,psap\nx,nobody\n")
    assert [line.split()[:2] for line in findings(server)] == [
        ["error:", "numbers.csv:4:"], ["error:", "civic.csv:2:"], ["warning:", "numbers.csv:3:"]]
    assert command(server.tables).returncode == 1
    write_tables(server.tables, numbers="number\n" + "0\n" * 5000)
    assert server.rpc("check")["errors"] == 5001 and "more" in findings(server)[-1]


def test_text_of_a_table_stays_text_in_svg_rpc_log_and_audit(lab, phone):
    psap, quoted = lab.peer(), ODD.replace('"', '""')
    server = lab.ecscf(tables=dict(psaps=f'id,name,uri,default\n"{quoted}","{quoted}",{psap.uri},sos',
                                   areas=[area(ODD, 0, 0, 2, 2, name=ODD), area(ODD, 1, 1, 3, 3)]))
    assert command("--svg", lab.directory / "map.svg", server.tables).returncode == 0
    drawing = etree.parse(lab.directory / "map.svg")
    assert not drawing.findall(".//{*}script") and len(drawing.findall(".//{*}path")) == 3
    assert sum("<script>" in title.text for title in drawing.findall(".//{*}title")) == 3
    sent = phone.invite(server, SOS, *located(0.5, 0.5))
    assert "Evil" not in repr(connect(phone, server, sent, psap)[1].invite)
    assert "<script>" in audit_of(server, sent)["row"]
    assert "\nX-Evil" not in server.log + "".join(server.kamcmd(f"ims_emerg.{name}")
                                                  for name in ("psaps", "calls", "check"))


def test_reload_that_does_not_fit_names_the_memory_and_leaves_calls_alone(lab, phone):
    psap = lab.peer()
    server = lab.ecscf(psap, memory=16)
    calling, called = connect(phone, server, phone.invite(server), psap)
    write_tables(server.tables, cells="mcc,mnc,area,cell,psap\n" + "".join(f"1,1,1,{n},p0\n" for n in range(400000)))
    with pytest.raises(RpcError, match=r"-m \d+") as refusal:
        server.rpc("reload")
    assert server.rpc("tables")["cells"] == 0
    calling.exchange("BYE", called)
    larger = lab.kamailio("ecscf", TABLES=server.tables, memory=int(re.search(r"-m (\d+)", str(refusal.value))[1]))
    assert [larger.rpc("reload")["cells"] for _ in range(5)] == [400000] * 5


def test_file_past_the_size_limit_is_refused_at_once(lab):
    tables = lab.tables()
    with (tables / "cells.csv").open("wb") as sparse:
        sparse.truncate(2001 << 20)
    assert "cells.csv: is larger than the limit of 2000 MiB" in command(tables).stdout
    (tables / "cells.csv").unlink()
