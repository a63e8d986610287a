"""The sheets of a workbook, as a spreadsheet shows them. GDAL gives the values, but not what it has left empty."""

import posixpath
import re
import zipfile
from pathlib import Path
from typing import Iterator
from xml.etree import ElementTree

from . import gdal_files
from .console import Refusal

MERGED = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b(?:[^>]*/>|[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')


def _column(letters: bytes) -> int:
    return sum((letter - 64) * int(26 ** place) for place, letter in enumerate(reversed(letters))) - 1


class Workbook:
    def __init__(self, path: Path) -> None:
        for kind in ("XLSX", "ODS"):
            gdal_files.osgeo("gdal").SetConfigOption(f"OGR_{kind}_HEADERS", "DISABLE")
            gdal_files.osgeo("gdal").SetConfigOption(f"OGR_{kind}_FIELD_TYPES", "STRING")
        prefix = "" if path.suffix.lower() in (".xlsx", ".ods") else "XLSX:"
        self._path, self._book = path, gdal_files.open_one(prefix + str(path.resolve()), path)
        layers = map(self._book.GetLayer, range(self._book.GetLayerCount()))
        self.titles: list[str] = [layer.GetName() for layer in layers if layer.GetFeatureCount()]

    def _xml(self, title: str) -> bytes:
        with zipfile.ZipFile(self._path) as archive:
            try:
                [link] = [value for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iter()
                          if sheet.tag.endswith("}sheet") and sheet.get("name") == title
                          for name, value in sheet.items() if name.endswith("}id")]
                [target] = [each.get("Target", "") for each in ElementTree.fromstring(
                    archive.read("xl/_rels/workbook.xml.rels")) if each.get("Id") == link]
                return archive.read(posixpath.join("/xl", target)[1:])
            except (KeyError, ValueError):
                return b""

    def rows(self, title: str) -> Iterator[list[str]]:
        """A cell that is merged over several rows counts in each."""
        xml = self._xml(title)
        if found := UNCALCULATED.search(xml):
            raise Refusal(f'sheet "{title}": the formula in {found[1].decode()} has no value; '
                          "open the workbook in a spreadsheet, and save it")
        merged: dict[int, list[tuple[int, int]]] = {}
        for letters, first, last in MERGED.findall(xml):
            merged.setdefault(int(first), []).append((_column(letters), int(last)))
        carried: list[tuple[int, int, str]] = []
        for feature in self._book.GetLayerByName(title):
            row, number = list(map(feature.GetFieldAsString, range(feature.GetFieldCount()))), feature.GetFID()
            carried = [each for each in carried if number <= each[1]]
            for column, _, value in carried if any(row) else []:
                row[column] = value
            carried += [(column, last, row[column]) for column, last in merged.get(number, []) if column < len(row)]
            yield row
