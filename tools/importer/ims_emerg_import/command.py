"""The command line."""

import argparse
import io
import signal
import sys
import zipfile
import zlib
from pathlib import Path

from . import areas, cells
from .console import Refusal, printable


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ims-emerg-import",
        description="Brings boundaries or cells into a directory of tables. It runs the check, and replaces a file "
                    "only if all went well.")
    kinds = parser.add_subparsers(required=True, metavar="{areas,cells}")

    of_areas = kinds.add_parser("areas", help="GeoPackage, File Geodatabase, Shapefile, KML, Esri JSON, TopoJSON or "
                                              "GeoJSON, also zipped")
    of_areas.set_defaults(run=areas.run)
    of_areas.add_argument("source", type=Path, nargs="+", metavar="SOURCE")
    of_areas.add_argument("--psap", metavar="FIELD", help="the field with the PSAP's id or URI; without it, "
                                                          "the layers and fields are listed")
    of_areas.add_argument("--layer", metavar="NAME", action="append", default=[],
                          help="may be repeated; by default each layer of polygons that has that field")
    of_areas.add_argument("--name", metavar="FIELD", help="the field with the area's name")
    of_areas.add_argument("--code", metavar="FIELD", help="the field with its origin code")
    of_areas.add_argument("--service", metavar="NAME", help="such as police; the present areas of other services stay")

    of_cells = kinds.add_parser("cells", help="CSV, gzip or xlsx")
    of_cells.set_defaults(run=cells.run)
    of_cells.add_argument("source", type=Path, nargs="+", metavar="SOURCE")
    of_cells.add_argument("--column", metavar="NAME=FIELD", action="extend", nargs="+", default=[],
                          help="such as cell=ECellID, for a column whose name is not known")
    of_cells.add_argument("--set", metavar="NAME=VALUE", action="extend", nargs="+", default=[],
                          help="such as mcc=310, for all rows")
    of_cells.add_argument("--layer", metavar="NAME", action="append", default=[],
                          help="a sheet of a workbook; may be repeated")

    for kind in (of_areas, of_cells):
        kind.add_argument("--crs", metavar="EPSG:n", help="the projection, if the file names none or a wrong one")
        kind.add_argument("--uri", metavar="TEMPLATE", help="adds the rows that psaps.csv lacks, with a uri such as "
                                                            "sip:{id}@psap.example.org")
        kind.add_argument("--default", metavar="ID", help="which of those is the last resort, in a new psaps.csv")
        kind.add_argument("--into", metavar="DIR", type=Path, help="the directory of the tables")
    return parser


def main() -> int:
    options = make_parser().parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        options.run(options)
    except (Refusal, OSError) as error:
        print(printable(f"ims-emerg-import: {error}"), file=sys.stderr)
        return 1
    # GDAL's errors are RuntimeErrors.
    except (RuntimeError, EOFError, UnicodeError, zipfile.BadZipFile, zlib.error) as error:
        print(printable(f"ims-emerg-import: {', '.join(map(str, options.source))} is damaged or cut short. {error}"),
              file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
