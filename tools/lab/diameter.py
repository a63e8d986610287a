"""The AVPs that a PCRF sends, written without any of the product's code."""

import struct
from typing import Union

THREE_GPP = 10415
AA, RE_AUTH, ABORT = 265, 258, 274


def avp(code: int, value: Union[int, str, bytes], vendor: int = 0, mandatory: bool = True) -> bytes:
    data = struct.pack("!I", value) if isinstance(value, int) else value.encode() if isinstance(value, str) else value
    named = struct.pack("!I", vendor) if vendor else b""
    flags = 0x80 * bool(vendor) + 0x40 * mandatory
    return struct.pack("!II", code, flags << 24 | 8 + len(named) + len(data)) + named + data + bytes(-len(data) % 4)


def result(code: int) -> bytes:
    return avp(268, code)


def experimental_result(code: int) -> bytes:
    return avp(297, avp(266, THREE_GPP) + avp(298, code))


def action(number: int) -> bytes:
    return avp(513, number, THREE_GPP)


def location_report(octets: str) -> bytes:
    """`octets` are 3GPP-User-Location-Info in hex."""
    return action(12) + avp(22, bytes.fromhex(octets), THREE_GPP)


def subscriber(msisdn: str = "", imsi: str = "", imeisv: str = "") -> bytes:
    known = [avp(443, avp(450, kind) + avp(444, digits)) for kind, digits in enumerate((msisdn, imsi)) if digits]
    equipment = avp(458, avp(459, 0, mandatory=False) + avp(460, imeisv, mandatory=False), mandatory=False)
    return b"".join(known) + equipment * bool(imeisv)


GRANTED, REFUSED = result(2001), experimental_result(5063)
NO_LOCATION = avp(2824, 0, THREE_GPP, mandatory=False)
