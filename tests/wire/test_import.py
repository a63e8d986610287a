"""ims-emerg-import, on files that GDAL and openpyxl have written."""

import gzip
import json
import shutil
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from osgeo import gdal

from lab.kamailio import MODULE_DIR
from rig import area, write_tables
from test_table_check import command

gdal.UseExceptions()
PSAPS = "id,uri,default\nlast,sip:last@127.0.0.1:9,sos\n7,sip:7@127.0.0.1:9,\nÖst,sip:e@127.0.0.1:9,\n"
WEST, EAST = ([[w, 47], [w + 1, 47], [w + 1, 48], [w, 48], [w, 47]] for w in (-123, -122))
ESRI = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkid": 4326},
        "fields": [{"name": "CENTRE", "type": "esriFieldTypeString"}],
        "features": [{"attributes": {"CENTRE": name}, "geometry": {"rings": [ring[::-1]]}}
                     for name, ring in (("7", WEST), ("Öst", EAST))]}
TOPOLOGY = {"type": "Topology", "arcs": [WEST, EAST], "objects": {"zones": {
    "type": "GeometryCollection",
    "geometries": [{"type": "Polygon", "arcs": [[index]], "properties": {"CENTRE": name}}
                   for index, name in enumerate(["7", "Öst"])]}}}


@pytest.fixture(scope="module")
def server(shared_lab):
    return shared_lab.ecscf("sip:127.0.0.1:9,,", PROBE_INTERVAL=0)


@pytest.fixture
def tables(server):
    shutil.rmtree(server.tables)
    server.tables.mkdir()
    write_tables(server.tables, psaps=PSAPS, areas=[area("last", 0, 0, 1, 1)], cells="mcc,mnc,psap\n1,1,last")
    return server.tables


def run(*words, python=()):
    done = subprocess.run([*python, MODULE_DIR / "ims-emerg-import", *words], stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True)
    assert "Traceback" not in done.stdout
    return done


def refused(tables, *words):
    before = {path.name: path.read_bytes() for path in tables.iterdir()}
    done = run(*words, "--into", tables)
    assert done.returncode == 1 and {path.name: path.read_bytes() for path in tables.iterdir()} == before
    return done.stdout


def imported(server, *words):
    done = run(*words, "--into", server.tables)
    assert done.returncode == 0, done.stdout
    server.rpc("reload")
    return done.stdout


def chosen(server, *questions):
    return [str(server.rpc("explain", *question.split())["psap"]) for question in questions]


def export(lab, name, crs="EPSG:4326", names=("7", "Öst"), **options):
    features = [{**area("", w, 47, w + 1, 48), "properties": {"CENTRE": psap, "LABEL": f"Zone {psap}"}}
                for psap, w in zip(names, (-123, -122))]
    source = lab.file(json.dumps({"type": "FeatureCollection", "features": features}), ".geojson")
    path = lab.directory / name
    path.parent.mkdir(exist_ok=True)
    gdal.VectorTranslate(str(path), str(source), dstSRS=crs, segmentizeMaxDist=0.02,
                         **{"layerName": "zones", **options})
    return path


def zipped(path):
    return shutil.make_archive(path.parent.with_name("download"), "zip", path.parent.parent, path.parent.name)


SOURCES = {
    "gpkg": lambda lab: export(lab, "a.gpkg", "EPSG:2926"), "kml": lambda lab: export(lab, "a.kml"),
    "shp": lambda lab: export(lab, "a/a.shp", "EPSG:32610"), "shp.zip": lambda lab: zipped(export(lab, "a/a.shp")),
    "gdb": lambda lab: export(lab, "a/a.gdb", "EPSG:6318", format="OpenFileGDB"),
    "gdb.zip": lambda lab: zipped(export(lab, "a/a.gdb", "EPSG:3857", format="OpenFileGDB")),
    "geojson": lambda lab: export(lab, "a.geojson", "EPSG:3857"),
    "esri": lambda lab: lab.file(json.dumps(ESRI), ".json"),
    "topojson": lambda lab: lab.file(json.dumps(TOPOLOGY), ".json")}


@pytest.mark.parametrize("kind", SOURCES)
def test_boundaries_go_live_in_one_command(lab, server, tables, kind):
    imported(server, "areas", SOURCES[kind](lab), "--psap", "centre")
    places = "lat=47.5 lon=-122.0001", "lat=47.5 lon=-121.9999", "lat=48.01 lon=-122"
    assert chosen(server, *places) == ["7", "Öst", "last"]


@pytest.mark.parametrize("kind, named", [("gpkg", "a GeoPackage"), ("shp", "a Shapefile"), ("kml", "KML"),
                                         ("shp.zip", "a zipped Shapefile"), ("gdb.zip", "a zipped File Geodatabase"),
                                         ("esri", "Esri JSON"), ("topojson", "TopoJSON")])
def test_check_names_another_format_and_the_command(lab, tables, kind, named):
    shutil.copy(SOURCES[kind](lab), tables / "areas.geojson")
    [error] = [line for line in command(tables).stdout.splitlines() if line.startswith("error")]
    assert f"is {named}" in error and "ims-emerg-import areas" in error


def test_layers_are_listed_and_chosen(lab, server, tables):
    export(lab, "a.gpkg")
    path = export(lab, "a.gpkg", names=("last",), layerName="Police", accessMode="update")
    listing = run("areas", path)
    assert listing.returncode == 0
    assert all(text in listing.stdout for text in ('"zones": 2', '"Police": 1', '"Zone Öst"'))
    imported(server, "areas", path, "--psap", "CENTRE", "--layer", "zones", "--name", "LABEL")
    for _ in range(2):
        imported(server, "areas", path, "--psap", "CENTRE", "--layer", "police", "--service", "police")
    assert chosen(server, "lat=47.5 lon=-122.5", "lat=47.5 lon=-122.5 uri=urn:service:sos.police") == ["7", "last"]
    assert server.rpc("tables")["areas"] == 3 and "Zone 7" in server.rpc("explain", "lat=47.5", "lon=-122.5")["row"]
    assert 'no layer "fire"' in refused(tables, "areas", path, "--psap", "CENTRE", "--layer", "fire")
    assert "LABEL" in refused(tables, "areas", path, "--psap", "nothing")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_missing_psaps_are_listed_or_added(lab, server, tables, encoding):
    (tables / "psaps.csv").write_bytes(old := PSAPS.replace(",", ";").strip().encode(encoding))
    words = ["areas", export(lab, "a.gpkg", names=("Öst", "Süd; 2")), "--psap", "CENTRE"]
    assert '\n"Süd; 2";;\n' in refused(tables, *words)
    imported(server, *words, "--uri", "sip:{id}@127.0.0.1:9")
    assert server.rpc("explain", "lat=47.5", "lon=-121.5")["uri"] == "sip:S%C3%BCd%3B%202@127.0.0.1:9"
    assert (tables / "psaps.csv").read_bytes().startswith(old)


def test_tables_can_be_made_from_nothing(lab):
    words = ["areas", export(lab, "a.gpkg"), "--psap", "CENTRE", "--uri", "sip:{id}@x", "--into", lab.directory / "new"]
    assert "--default" in run(*words).stdout and not (lab.directory / "new").exists()
    assert run(*words, "--default", "7").returncode == command("--strict", lab.directory / "new").returncode == 0


def test_projection_that_the_file_does_not_name_is_asked_for(lab, server, tables):
    path = export(lab, "a/a.shp", "EPSG:32610")
    path.with_suffix(".prj").unlink()
    assert "--crs" in refused(tables, "areas", path, "--psap", "CENTRE")
    imported(server, "areas", path, "--psap", "CENTRE", "--crs", "EPSG:32610")
    assert chosen(server, "lat=47.5 lon=-122.5") == ["7"]


def test_bad_source_changes_nothing(lab, tables):
    cut = export(lab, "a/a.shp")
    cut.write_bytes(cut.read_bytes()[:-500])
    for source, cause in [(cut, "read"), (lab.file("junk"), "cannot be read"), (lab.directory / "no", "not exist"),
                          (lab.file(json.dumps({**ESRI, "exceededTransferLimit": True}), ".json"), "exceededTransfer"),
                          (export(lab, "b.gpkg", names=("7", "")), "is empty")]:
        assert cause in refused(tables, "areas", source, "--psap", "CENTRE")
    assert "not an emergency service" in refused(tables, "areas", export(lab, "c.gpkg"), "--psap", "CENTRE",
                                                 "--service", "a b")


def test_nenas_fields_are_carried_over(lab, server, tables):
    features = [{**area("", 0, 0, 2, 2), "properties": {
        "ServiceURI": f"sip:{user}@127.0.0.1:9", "ServiceURN": "urn:emergency:service:responder.fire",
        "Expire": expire}}
        for user, expire in (("old", "2020-01-01T00:00:00Z"), ("e", None))]
    source = lab.file(json.dumps({"type": "FeatureCollection", "features": features}), ".geojson")
    gdal.VectorTranslate(str(lab.directory / "a.gpkg"), str(source))
    imported(server, "areas", lab.directory / "a.gpkg", "--psap", "ServiceURI")
    assert chosen(server, "lat=1.5 lon=1.5 uri=urn:service:sos.fire", "lat=1.5 lon=1.5") == ["Öst", "last"]


ROWS = [["Cells of Example Mobile"], [], ["Zelle", "TAC", "Latitude", "Longitude", "Site"],
        [1, 100, 47.5, -122.5, "Höhe"], [68719476735, 100, 47.5, -121.5, "b"]]
CELLS = [f"pani=3GPP-NR;utran-cell-id-3gpp=310410000064{cell:09x}" for cell in (1, 68719476735, 2)]


def save(path, kind):
    text = "\r\n".join(";".join(str(cell).replace(".", ",") for cell in row) for row in ROWS)
    if kind == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["Read me"])
        sheet = book.create_sheet("Cells")
        for row in ROWS:
            sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(gzip.compress(text.encode()) if kind == "gz" else text.encode(kind))
    return path


@pytest.mark.parametrize("kind", ["cp1252", "utf-16", "gz", "xlsx"])
def test_cells_go_live_and_never_as_one_row(lab, server, tables, kind):
    write_tables(tables, areas=[area("7", -123, 47, -122, 48), area("Öst", -122, 47, -121, 48)])
    words = ["cells", save(lab.directory / f"list.{kind}", kind), "--set", "mcc=310", "--set", "mnc=410"]
    assert "--column cell=NAME" in refused(tables, *words)
    assert "only: Zelle, TAC" in refused(tables, *words, "--column", "cell=ECellID")
    imported(server, *words, "--column", "cell=Zelle")
    assert chosen(server, *CELLS) == ["7", "Öst", "last"]


def test_cells_in_metres_and_with_no_header(lab, server, tables):
    write_tables(tables, areas=[area("7", -123, 47, -122, 48)])
    for text, more in (("NR,310,410,100,1,0,-122.5,47.5,1000,1,1,0,0,0", []),
                       ("mcc,mnc,tac,nci,X,Y\n310,410,100,1,537658,5260851",
                        ["--column", "lon=X", "lat=Y", "--crs", "EPSG:32610"])):
        imported(server, "cells", lab.file(text), *more)
        assert chosen(server, CELLS[0], CELLS[2]) == ["7", "last"]


def test_without_gdal_it_says_what_to_install_and_still_reads_csv(lab, tables):
    bare = [sys.executable, "-S"]
    assert "install python3-gdal" in run("areas", export(lab, "a.gpkg"), python=bare).stdout
    assert run("cells", lab.file("mcc,mnc,ci,psap\n1,1,1,7"), "--into", tables, python=bare).returncode == 0


@pytest.mark.parametrize("content, cause", [
    (b'mcc,mnc,cell,name,psap\n1,1,1,"Main St,7\n1,1,2,x,7\n1,1,3,"y",7\n', "line 2 has an unclosed quote"),
    (b'mcc,mnc,cell,psap,name\n1,1,1,7,x\n1,1,2,7,"y\n1,1,3,7,z\n', "line 3 has an unclosed quote"),
    (b"SQLite format 3\0", "GeoPackage"), (b"PK\3\4", "cut short")])
def test_a_broken_list_of_cells_is_refused_with_its_cause(lab, tables, content, cause):
    (source := lab.file("")).write_bytes(content)
    assert cause in refused(tables, "cells", source)


def test_sheets_are_joined_and_read_as_a_spreadsheet_shows_them(lab, server, tables):
    book, path = openpyxl.Workbook(), lab.directory / "two.xlsx"
    for title, rows in (("LTE", [["TAC", "ECI", "psap"], [100, 9, "last"]]),
                        ("NR", [["Title"], [], ["psap", "tac", "NCI"], ["7", 100, 1], [None, 100, 68719476735]])):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    sheet.merge_cells("A4:A5")
    book.save(path)
    words = ["cells", path, "--set", "mcc=310", "mnc=410", "--layer", "NR", "--layer", "LTE"]
    assert "cells 3," in imported(server, *words)
    assert chosen(server, *CELLS) == ["7", "7", "last"]
    sheet["C5"] = "=C4+1"
    book.save(path)
    assert "formula in C5 has no value" in refused(tables, *words)


def test_service_and_code_need_no_option_also_in_an_archive_within_another(lab, server, tables):
    def source(service):
        feature = {**area("", 0, 0, 2, 2), "properties": {"P": "7", "SERVICE": service, "CODE": "c1"}}
        with zipfile.ZipFile(inner := lab.file("", ".zip"), "w") as archive:
            archive.writestr("a.geojson", json.dumps({"type": "FeatureCollection", "features": [feature]}))
        with zipfile.ZipFile(outer := lab.file("", ".zip"), "w") as archive:
            archive.write(inner, "inner.zip")
        return outer

    assert '"Wireless", which is no emergency service' in refused(tables, "areas", source("Wireless"), "--psap", "P")
    imported(server, "areas", source("fire"), "--psap", "P")
    assert chosen(server, "lat=1.5 lon=1.5 uri=urn:service:sos.fire", "lat=1.5 lon=1.5") == ["7", "last"]
    assert '"code":"c1"' in (tables / "areas.geojson").read_text()


def test_a_linked_table_is_replaced_where_it_lies(lab, server, tables):
    (tables / "cells.csv").rename(real := lab.directory / "real.csv")
    (tables / "cells.csv").symlink_to(real)
    imported(server, "cells", lab.file("mcc,mnc,ci,psap\n1,1,4711,7"))
    assert (tables / "cells.csv").is_symlink() and "4711" in real.read_text()
