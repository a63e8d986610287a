"""The rows that psaps.csv lacks for what is imported."""

import csv
import io
import re
import string
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional
from urllib.parse import quote

from . import sheets
from .console import Refusal, say

COLUMNS = ["id", "name", "uri", "default"]


@dataclass
class Psap:
    id: str
    name: str = ""
    uri: str = ""


def key_of(name: str) -> str:
    """As the module compares ids."""
    bare = re.sub(r'^="(.*)"$|^\'', r"\1", name.strip())
    return " ".join(unicodedata.normalize("NFKC", re.sub(r"^(\d+)[.,]00?$", r"\1", bare)).casefold().split())


def make_uri(template: Optional[str], psap_id: str, fields: Mapping[str, str]) -> str:
    """A template that is one field alone gives that field as it is."""
    values = {**{name.casefold(): value for name, value in fields.items()}, "id": psap_id}
    try:
        parts = list(string.Formatter().parse(template or ""))
        if len(parts) == 1 and not parts[0][0] and parts[0][1]:
            return values[parts[0][1].casefold()]
        return "".join(text + (quote(values[name.casefold()], "+") if name else "") for text, name, _, _ in parts)
    except (KeyError, ValueError) as error:
        raise Refusal(f"--uri {template}: {error} is not {{id}} or one of the fields") from error


def _as_csv(rows: list[list[str]], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _append(old: bytes, text: str, encoding: str) -> bytes:
    """The file's own bytes stay."""
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if old.startswith(b"\xff\xfe") else "-be"
    elif encoding == "utf-8" and "\ufffd" in old.decode(errors="replace"):
        encoding = "cp1252"
    ends = old.endswith(("\n".encode(encoding), "\r".encode(encoding)))
    try:
        return old + (("" if ends else "\n") + text).encode(encoding)
    except UnicodeEncodeError as error:
        raise Refusal(f'psaps.csv is in a code page that has no "{error.object[error.start]}"; '
                      "save it as UTF-8") from error


def complete(path: Path, used: Mapping[str, Psap], default: Optional[str]) -> Optional[bytes]:
    """The file with a row for each PSAP that it lacks, or None if it lacks none."""
    sheet = sheets.read(path, COLUMNS)[0] if path.exists() else sheets.Sheet(COLUMNS, iter(()))
    columns = [sheets.simple(name) for name in sheet.header]
    if "id" not in columns:
        raise Refusal(f'{path} has no column "id"')
    known = {key_of(sheets.decoded(cell)) for row in sheet.rows for cell in row[columns.index("id"):][:1]}
    missing = [psap for key, psap in used.items() if key not in known]
    rows = [[{"id": psap.id, "name": psap.name, "uri": psap.uri,
              "default": "sos" if key_of(psap.id) == key_of(default or "") else ""}.get(column, "")
             for column in columns] for psap in missing]
    if not missing:
        return None
    if not all(psap.uri for psap in missing):
        say(f"{path} lacks these rows:", *_as_csv([sheet.header, *rows], sheet.delimiter).splitlines())
        raise Refusal(f"{len(missing)} PSAPs are missing; add them with their uri, or give a template such as "
                      "--uri 'sip:{id}@psap.example.org'")
    if not path.exists() and key_of(default or "") not in used:
        raise Refusal("a new psaps.csv needs a last resort; name one of the PSAPs with --default ID")
    say(f"adding {len(missing)} PSAPs to psaps.csv, such as {missing[0].id} at {missing[0].uri}")
    if not path.exists():
        return _as_csv([COLUMNS, *rows], ",").encode()
    return _append(path.read_bytes(), _as_csv(rows, sheet.delimiter), sheet.encoding)
