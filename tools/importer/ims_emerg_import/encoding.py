"""How a text file's bytes are read."""

import codecs
from typing import Optional


def wide_encoding(start: bytes) -> Optional[str]:
    """By a byte-order mark, or by where the NULs of an ASCII first letter stand."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if len(start) > 3 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le" if start[2] else "utf-32-le"
    return None


def to_text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")
