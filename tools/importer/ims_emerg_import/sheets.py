"""Rows of CSV, gzip and xlsx, as people save them."""

import csv
import gzip
import io
import itertools
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Collection, Iterator, cast

from .console import Refusal
from .encoding import to_text, wide_encoding
from .workbook import Workbook

TITLE_LINES = 50
FOREIGN = {b"\xd0\xcf\x11\xe0": "an old workbook (xls)", b"SQLi": "a GeoPackage or another SQLite database",
           b"PK\3\4": "a workbook or archive that is cut short", b"\0\0\x27\x0a": "a Shapefile"}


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
    record: list[str] = []

    def noted() -> Iterator[str]:
        for line in lines:
            record.append("\n" if line.startswith("# ") and not record else line.rstrip("\x1a"))
            yield record[-1]

    reader = csv.reader(noted(), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        for row in reader:
            # Only a cell that is quoted by the rules may span lines: a stray quote would swallow rows.
            if len(record) > 1 or (row and row[-1].endswith("\n")):
                list(csv.reader(record, reader.dialect, strict=True))
            record.clear()
            yield row
    except csv.Error as error:
        raise Refusal(f"line {reader.line_num - len(record) + 1} has an unclosed quote: {error}") from error
    except (EOFError, OSError, UnicodeError) as error:
        raise Refusal(f"the file cannot be read near line {reader.line_num}: {error}") from error


def _read_csv(raw: IO[bytes], names: Collection[str]) -> Sheet:
    start = raw.read(4)
    raw.seek(0)
    if start in FOREIGN:
        raise Refusal(f"the file is {FOREIGN[start]}; save its table as xlsx or CSV")
    encoding = wide_encoding(start)
    text = io.TextIOWrapper(raw, encoding or "utf-8-sig", "strict" if encoding else "surrogateescape")
    opening = list(itertools.islice(text, 4 * TITLE_LINES))
    named = re.match(r'"?sep=(.)', opening[0]) if opening else None
    delimiter = named[1] if named else max(",;\t|", key=lambda each: max(
        ((_score(line.split(each), names), line.count(each)) for line in opening), default=(0, 0)))
    sheet = _from_rows(_csv_rows(itertools.chain(opening[bool(named):], text), delimiter), names)
    sheet.delimiter, sheet.encoding = delimiter, encoding or "utf-8"
    return sheet


def _read_workbook(path: Path, names: Collection[str], wanted: Collection[str]) -> list[Sheet]:
    book = Workbook(path)
    titles = ", ".join(book.titles)
    if unknown := [name for name in wanted if simple(name) not in map(simple, book.titles)]:
        raise Refusal(f'there is no sheet "{unknown[0]}" with rows, only: {titles}')
    sheets = [_from_rows(book.rows(title), names) for title in book.titles
              if not wanted or simple(title) in map(simple, wanted)]
    if wanted:
        return sheets
    if len(fitting := [sheet for sheet in sheets if _score(sheet.header, names) > 1] or sheets) != 1:
        raise Refusal(f"name each sheet that is wanted with --layer: {titles}")
    return fitting


def read(path: Path, names: Collection[str], layers: Collection[str] = ()) -> list[Sheet]:
    """`names` are those by which a header is known, as simple() gives them."""
    if not path.is_file():
        raise Refusal(f"{path} is not a file")
    if zipfile.is_zipfile(path):
        archive = zipfile.ZipFile(path)
        if {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            return _read_workbook(path, names, layers)
        if not (texts := [name for name in archive.namelist()
                          if re.search(r"\.(csv|tsv|txt)$", name, re.I) and "__MACOSX" not in name]):
            raise Refusal(f"{path} is no workbook, and holds no CSV file")
        return [_read_csv(archive.open(name), names) for name in texts]
    raw = path.open("rb")
    is_packed = raw.peek(2).startswith(b"\x1f\x8b")
    return [_read_csv(cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if is_packed else raw, names)]
