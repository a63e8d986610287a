"""Rows of CSV, gzip and xlsx, as people save them."""

import csv
import gzip
import io
import itertools
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Collection, Iterator, Optional, cast

from . import gdal_files
from .console import Refusal
from .encoding import to_text, wide_encoding

TITLE_LINES = 50


def simple(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def decoded(cell: str) -> str:
    return to_text(cell.encode(errors="surrogateescape")).strip()


@dataclass
class Sheet:
    header: list[str]
    rows: Iterator[list[str]]
    delimiter: str = ","
    # Bytes that are not UTF-8 are kept as they are, for the check to judge.
    encoding: str = "utf-8"


def _score(row: list[str], names: Collection[str]) -> int:
    return len({simple(re.split(r"[(\[]", cell)[0]) for cell in row if cell}.union(map(simple, row)) & set(names))


def _from_rows(rows: Iterator[list[str]], names: Collection[str]) -> Sheet:
    """The header is the first of the opening rows that has most of the names; with none, the first."""
    rows = (row for row in rows if any(cell.strip() for cell in row))
    opening = list(itertools.islice(rows, TITLE_LINES + 1))
    if not opening:
        raise Refusal("the file has no rows")
    place = max(range(len(opening)), key=lambda index: (_score(opening[index], names), -index))
    return Sheet(list(map(decoded, opening[place])), itertools.chain(opening[place + 1:], rows))


def _csv_rows(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader((line.rstrip("\x1a") for line in lines if not line.startswith("# ")), delimiter=delimiter,
                        skipinitialspace=delimiter != "\t")
    try:
        yield from reader
    except (csv.Error, EOFError, OSError, UnicodeError) as error:
        raise Refusal(f"the file cannot be read near line {reader.line_num}: {error}") from error


def _read_csv(raw: IO[bytes], names: Collection[str]) -> Sheet:
    start = raw.read(4)
    raw.seek(0)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal("the file is an old workbook (xls); save it as xlsx or CSV")
    encoding = wide_encoding(start)
    text = io.TextIOWrapper(raw, encoding or "utf-8-sig", "strict" if encoding else "surrogateescape")
    opening = list(itertools.islice(text, 4 * TITLE_LINES))
    named = re.match(r'"?sep=(.)', opening[0]) if opening else None
    delimiter = named[1] if named else max(",;\t|", key=lambda each: max(
        ((_score(line.split(each), names), line.count(each)) for line in opening), default=(0, 0)))
    sheet = _from_rows(_csv_rows(itertools.chain(opening[bool(named):], text), delimiter), names)
    sheet.delimiter, sheet.encoding = delimiter, encoding or "utf-8"
    return sheet


def _read_workbook(path: Path, names: Collection[str], wanted: Optional[str]) -> Sheet:
    for option in ("XLSX_HEADERS=DISABLE", "XLSX_FIELD_TYPES=STRING", "ODS_HEADERS=DISABLE", "ODS_FIELD_TYPES=STRING"):
        name, value = f"OGR_{option}".split("=")
        gdal_files.osgeo("gdal").SetConfigOption(name, value)
    prefix = "" if path.suffix.lower() in (".xlsx", ".ods") else "XLSX:"
    book = gdal_files.open_one(prefix + str(path.resolve()), path)

    def rows_of(index: int) -> Iterator[list[str]]:
        for feature in book.GetLayer(index):
            yield [feature.GetFieldAsString(field) for field in range(feature.GetFieldCount())]

    titles = [book.GetLayer(index).GetName() for index in range(book.GetLayerCount())]
    sheets = {title: _from_rows(rows_of(index), names) for index, title in enumerate(titles)
              if book.GetLayer(index).GetFeatureCount() and (not wanted or simple(wanted) == simple(title))}
    fitting = [sheet for sheet in sheets.values() if _score(sheet.header, names) > 1] or list(sheets.values())
    if len(fitting) != 1:
        raise Refusal(f"name one sheet with --layer: {', '.join(titles)}")
    return fitting[0]


def read(path: Path, names: Collection[str], layer: Optional[str] = None) -> Sheet:
    """`names` are those by which its header is known, as simple() gives them."""
    if not path.is_file():
        raise Refusal(f"{path} is not a file")
    if zipfile.is_zipfile(path):
        archive = zipfile.ZipFile(path)
        texts = [name for name in archive.namelist() if re.search(r"\.(csv|tsv|txt)$", name, re.I)]
        return _read_csv(archive.open(texts[0]), names) if len(texts) == 1 else _read_workbook(path, names, layer)
    raw = path.open("rb")
    is_packed = raw.peek(2).startswith(b"\x1f\x8b")
    return _read_csv(cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if is_packed else raw, names)
