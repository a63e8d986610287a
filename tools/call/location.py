"""A caller's location: from key=value words into a request, and out of a request into words."""

import re
from html import escape, unescape

from lab.bodies import SDP, SDP_TYPE, Content, circle, civic, pidf, with_document

# In the order of RFC 5139's schema.
CIVIC = "country A1 A2 A3 A4 A5 A6 PRD RD STS POD HNO HNS LMK LOC FLR NAM PC BLD UNIT ROOM".split()
KEYS = ["lat", "lon", "radius", "cell", "nr_cell", "pani", *map(str.lower, CIVIC)]


def _access(key: str, cell: str) -> str:
    """Its digits are those of TS 24.229 7.2A.4."""
    kind, area_digits, cell_digits = ("3GPP-E-UTRAN-FDD", 4, 7) if key == "cell" else ("3GPP-NR-FDD", 6, 9)
    number = r"(\d+|0x[0-9a-fA-F]+)"
    if found := re.fullmatch(rf"(\d{{3}})-(\d{{2,3}})-{number}-{number}", cell):
        area, identity = (int(text, 16 if "x" in text else 10) for text in found.groups()[2:])
        if area < 16 ** area_digits and identity < 16 ** cell_digits:
            return f"{kind};utran-cell-id-3gpp={found[1]}{found[2]}{area:0{area_digits}X}{identity:0{cell_digits}X}"
    raise ValueError(f"{key}={cell} is not MCC-MNC-TAC-CELL, such as 310-410-11009-10597059")


def _shape(items: dict[str, str]) -> str:
    try:
        lat, lon, radius = float(items["lat"]), float(items["lon"]), float(items.get("radius", 30))
    except (KeyError, ValueError) as error:
        raise ValueError("a position needs lat and lon in decimal degrees, and radius in metres if any") from error
    if not (abs(lat) <= 90 and abs(lon) <= 180 and 0 <= radius < 1e8):
        raise ValueError(f"lat={lat} lon={lon} radius={radius} is out of range")
    return circle(f"{lat:.7f}".rstrip("0").rstrip("."), f"{lon:.7f}".rstrip("0").rstrip("."), f"{radius:.10g}")


def content_for(words: list[str]) -> Content:
    items = {key.lower(): value for key, _, value in (word.partition("=") for word in words)}
    if wrong := [key for key, value in items.items() if key not in KEYS or not value or not value.isprintable()]:
        raise ValueError(f"{wrong[0]!r}: write KEY=VALUE, with one of: {' '.join(KEYS)}")
    headers = [f"P-Access-Network-Info: {items[key] if key == 'pani' else _access(key, items[key])}"
               for key in ("cell", "nr_cell", "pani") if key in items]
    address = {name: escape(items[name.lower()]) for name in CIVIC if name.lower() in items}
    place = (_shape(items) if items.keys() & {"lat", "lon", "radius"} else "") + (civic(**address) if address else "")
    return with_document(pidf(place), headers) if place else ([*headers, SDP_TYPE], SDP)


def location_in(text: str) -> str:
    facts = []
    if position := re.search(r"pos\b[^>]*>([^<]+)<.*?[rR]adius[^>]*>([^<]+)<", text, re.S):
        facts.append(f"position {position[1]}, within {position[2]} m")
    if address := re.findall(rf"<(?:\w+:)?(?:{'|'.join(CIVIC)})>([^<]+)<", text):
        facts.append("address " + unescape(", ".join(address)))
    if cell := re.search(r"(3GPP[\w-]+);.*cell-id-3gpp=(\w+)", text):
        facts.append(f"cell {cell[2]} ({cell[1]})")
    elif access := re.search(r"^P-Access-Network-Info: *(.*?)\r?$", text, re.M | re.I):
        facts.append(f"access {access[1]}")
    return "; ".join(facts) or "none"
