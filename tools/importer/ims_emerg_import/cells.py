"""A list of cells, into cells.csv. The module knows the usual names of columns, so they pass as they are."""

import csv
import itertools
import re
from argparse import Namespace
from typing import Callable, Iterator, Optional

from . import gdal_files, psaps, sheets
from .console import Progress, Refusal, say
from .sheets import Sheet, simple
from .staging import stage

FILE = "cells.csv"
COLUMNS = ("radio mcc mnc area tac lac cell eci nci enodeb gnodeb gnodeb_bits rnc local_id psap service lat lon code "
           "azimuth beam range").split()
HEADER_NAMES = [*map(simple, COLUMNS), "net", "cellid", "ci", "ecellid", "latitude", "longitude"]
OPENCELLID = "radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal".split(",")
# Other columns that the module might take in place of one that is named.
RIVALS = {"cell": "eci nci ecellid eutrancellid ltecellid nrcellid nrcellidentity".split()}
NAMES_A_CELL = re.compile(rf"^{FILE}: reads .* as (cell|eci|nci|cid|local_id)\b", re.M)
LOSES_ROWS = re.compile(rf"^warning: {FILE}:\d+: .*: ignored, and ", re.M)


def pairs(option: str, given: list[str]) -> dict[str, str]:
    found = {name.strip().lower(): value for name, _, value in (each.partition("=") for each in given)}
    if (unknown := [name for name in found if name not in COLUMNS]) or not all("=" in each for each in given):
        raise Refusal(f"{option} {' '.join(unknown or given)}: write NAME=..., with one of: {' '.join(COLUMNS)}")
    return found


def stem(name: str) -> str:
    return simple(re.split(r"[(\[]", name)[0])


def place_of(header: list[str], name: str) -> Optional[int]:
    spellings: list[Callable[[str], str]] = [str, simple, stem]
    for same in spellings:
        if same(name) in (names := list(map(same, header))):
            return names.index(same(name))
    return None


def rename(header: list[str], renamed: dict[str, str], fixed: dict[str, str]) -> list[str]:
    """A unit or "hex" in a name stays."""
    taken = [simple(name) for column in [*renamed, *fixed] for name in [column, *RIVALS.get(column, [])]]
    names = [f"unused {name}" if stem(name) in taken else name for name in header]
    for column, source in renamed.items():
        if (place := place_of(header, source)) is None:
            raise Refusal(f'--column {column}={source}: the file has only: {", ".join(header)}')
        unit = re.search(r"[(\[].*", header[place])
        names[place] = column + (" (hex)" if "hex" in header[place].lower() else f" {unit[0]}" if unit else "")
    return names


def reproject(rows: Iterator[list[str]], header: list[str], crs: str) -> Iterator[list[str]]:
    transform, x, y = gdal_files.to_degrees(gdal_files.find_crs(crs)), place_of(header, "lon"), place_of(header, "lat")
    if x is None or y is None:
        raise Refusal("with --crs, name the easting with --column lon=..., and the northing with --column lat=...")
    for row in rows:
        if row[x].strip() or row[y].strip():
            try:
                lon, lat, _ = transform.TransformPoint(*(float(row[axis].replace(",", ".")) for axis in (x, y)))
            except ValueError as error:
                raise Refusal(f'"{row[x]}", "{row[y]}" is no position') from error
            row[x], row[y] = f"{lon:.7f}", f"{lat:.7f}"
        yield row


def full_rows(sheet: Sheet) -> Iterator[list[str]]:
    """Each as long as the header, and without a header that joined exports repeat."""
    width = len(sheet.header)
    for row in sheet.rows:
        if len(row) != width:
            if any(cell.strip() for cell in row[width:]):
                raise Refusal(f"this row has more cells than the header: {sheet.delimiter.join(row)[:200]}")
            row = (row + [""] * width)[:width]
        if row[0].strip() != sheet.header[0] or list(map(sheets.decoded, row)) != sheet.header:
            yield row


def with_header(sheet: Sheet) -> Sheet:
    if sheet.header[0] in ("GSM", "UMTS", "LTE", "NR", "CDMA") and len(sheet.header) == len(OPENCELLID):
        return Sheet(OPENCELLID, itertools.chain([sheet.header], sheet.rows))
    return sheet


def join(parts: list[Sheet]) -> Sheet:
    """One sheet with the columns of all."""
    if len(parts) == 1:
        return parts[0]
    names = {simple(name): name for part in parts for name in part.header if name}

    def rows() -> Iterator[list[str]]:
        for part in parts:
            places = [place_of(part.header, name) if key in map(simple, part.header) else None
                      for key, name in names.items()]
            yield from ([row[place] if place is not None else "" for place in places] for row in full_rows(part))

    return Sheet(list(names.values()), rows())


def describe(sheet: Sheet) -> None:
    rows = list(itertools.islice(full_rows(sheet), 3))
    for place, name in enumerate(sheet.header):
        say(f"  {name:{max(map(len, sheet.header))}}  " + ", ".join(f'"{row[place][:40]}"' for row in rows))
    say("Name the tables' directory with --into.")


def run(options: Namespace) -> None:
    renamed, fixed = pairs("--column", options.column), pairs("--set", options.set)
    sheet = join([with_header(each) for source in options.source
                  for each in sheets.read(source, [*HEADER_NAMES, *map(simple, renamed.values())], options.layer)])
    if not options.into:
        describe(sheet)
        return
    header, progress, values = [*rename(sheet.header, renamed, fixed), *fixed], Progress("rows"), list(fixed.values())
    rows = (row + values for row in full_rows(sheet))
    psap, used = place_of(header, "psap"), set()
    say(f"reading {', '.join(map(str, options.source))}")
    with stage(options.into) as staged:
        with (staged.directory / FILE).open("w", encoding="utf-8", errors="surrogateescape", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header)
            for row in reproject(rows, header, options.crs) if options.crs else rows:
                progress.step()
                writer.writerow(row if all(map(str.isascii, row)) else map(sheets.decoded, row))
                used.add(row[psap] if psap is not None else "")
        if not progress.count:
            raise Refusal("the file has no rows below its header")
        staged.add_psaps({psaps.key_of(name): psaps.Psap(name, "", psaps.make_uri(options.uri, name, {}))
                          for name in sorted(map(sheets.decoded, used)) if name}, options.default)
        findings = staged.check()
        if LOSES_ROWS.search(findings) and not NAMES_A_CELL.search(findings):
            raise Refusal("no column was read as the cell; name it with --column cell=NAME, "
                          "or give --set cell= if the rows are meant for whole areas")
        staged.commit()
