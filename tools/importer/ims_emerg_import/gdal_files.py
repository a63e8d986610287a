"""Opens local files with GDAL, which is loaded only when it is needed."""

import codecs
import importlib
import re
import zipfile
from pathlib import Path
from typing import Any, Iterator

from .console import Refusal, say
from .encoding import wide_encoding

# None of them reads another file's address out of its input.
DRIVERS = ["GPKG", "OpenFileGDB", "ESRI Shapefile", "LIBKML", "KML", "ESRIJSON", "TopoJSON", "GeoJSON", "GeoJSONSeq",
           "FlatGeobuf", "XLSX", "ODS"]
IN_ARCHIVE = re.compile(r".*?\.gdb(?=/)|.*\.(shp|gpkg|kml|(geo|topo)?json|fgb)$", re.I)
DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']((?!utf-)[\w-]+)["'][^>]*>""", re.I)
MAX_NESTING = 3
JSON_START = re.compile(r"\s*[{\x1e]")


def osgeo(name: str) -> Any:
    try:
        module = importlib.import_module(f"osgeo.{name}")
    except ImportError as error:
        raise Refusal(f"this needs GDAL ({error}); install python3-gdal") from error
    module.UseExceptions()
    return module


def _members(archive: zipfile.ZipFile, shown: str, depth: int = 0) -> Iterator[str]:
    names = [name for name in archive.namelist() if "__MACOSX" not in name]
    datasets = [found[0] for name in names if (found := IN_ARCHIVE.match(name))]
    # A File Geodatabase whose own folder was left out.
    yield from (f"/vsizip/{{{shown}}}/{name}" for name in dict.fromkeys(datasets + [""] * ("gdb" in names)))
    for name in (name for name in names if name.lower().endswith((".zip", ".kmz"))):
        if depth == MAX_NESTING:
            raise Refusal(f"{name} lies in too many archives; unpack it")
        yield from _members(zipfile.ZipFile(archive.open(name)), f"/vsizip/{{{shown}}}/{name}", depth + 1)


def _read(name: str, size: int, at_end: bool = False) -> bytes:
    gdal = osgeo("gdal")
    status = gdal.VSIStatL(name)
    if not status or status.IsDirectory():
        return b""
    file = gdal.VSIFOpenL(name, "rb")
    gdal.VSIFSeekL(file, max(0, status.size - size) if at_end else 0, 0)
    content = bytes(gdal.VSIFReadL(1, min(size, status.size), file) or b"")
    gdal.VSIFCloseL(file)
    return content


def _as_utf8(name: str) -> str:
    """GDAL reads JSON in no other encoding, and KML in few."""
    start = _read(name, 4096)
    if declared := DECLARED.match(start):
        try:
            text = codecs.decode(_read(name, 1 << 31)[declared.end():], declared[1].decode())
        except LookupError:
            return name
    elif (encoding := wide_encoding(start)) and JSON_START.match(start.decode(encoding, "ignore")):
        text = codecs.decode(_read(name, 1 << 31), encoding)
    else:
        return name
    copy = f"/vsimem/{abs(hash(name))}.{'kml' if declared else 'json'}"
    osgeo("gdal").FileFromMemBuffer(copy, text.encode())
    return copy


def is_truncated(name: str) -> bool:
    """Whether it is an ArcGIS server's answer that leaves features out."""
    return bool(re.search(rb'"exceededTransferLimit"\s*:\s*true', _read(name, 1 << 16) + _read(name, 1 << 16, True)))


def open_one(name: str, shown: object, *options: str) -> Any:
    gdal = osgeo("gdal")

    def warn(level: int, _: int, text: str) -> None:
        if level == gdal.CE_Warning and "open option" not in text:
            say(f"warning: {shown}: {text}")

    gdal.PushErrorHandler(warn)
    try:
        return gdal.OpenEx(name, gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR, DRIVERS, list(options))
    except RuntimeError as error:
        raise Refusal(f"{shown} cannot be read: {error}") from error


def open_all(source: Path) -> Iterator[tuple[str, Any]]:
    """Each dataset of a file, a folder or an archive, with the name by which GDAL knows it."""
    if not source.exists():
        raise Refusal(f"{source} does not exist")
    if source.is_file() and zipfile.is_zipfile(source):
        if not (names := list(_members(zipfile.ZipFile(source), str(source.resolve())))):
            raise Refusal(f"{source} holds no Shapefile, File Geodatabase, GeoPackage, KML or GeoJSON")
    else:
        names = [("/vsigzip/" if source.suffix.lower() == ".gz" else "") + str(source.resolve())]
    for name in map(_as_utf8, names):
        yield name, open_one(name, source, "FEATURE_SERVER_PAGING=NO")


def find_crs(name: str) -> Any:
    osr = osgeo("osr")
    crs = osr.SpatialReference()
    try:
        if not re.fullmatch(r"(\w+:)?\w+", name):
            raise RuntimeError("write it as EPSG:25832")
        crs.SetFromUserInput(name if ":" in name else f"EPSG:{name}")
    except RuntimeError as error:
        raise Refusal(f"--crs {name} is not known: {error}") from error
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def to_degrees(crs: Any) -> Any:
    """From that system to longitude and latitude in WGS 84."""
    return osgeo("osr").CoordinateTransformation(crs, find_crs("EPSG:4326"))
