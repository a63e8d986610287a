"""The bodies and headers that a caller sends."""

from typing import Sequence

SDP = (b"v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
       b"m=audio 4000 RTP/AVP 0\r\na=rtpmap:0 PCMU/8000\r\n")
SDP_TYPE = "Content-Type: application/sdp"
PIDF_TYPE = "Content-Type: application/pidf+xml"
OPTIONAL = b"Content-Disposition: render;handling=optional\r\n"
SMS_TYPE = "Content-Type: application/vnd.3gpp.sms"

Content = tuple[list[str], bytes]


def circle(lat: object, lon: object, radius: object = 30) -> str:
    return ('<gs:Circle srsName="urn:ogc:def:crs:EPSG::4326">'
            f'<gml:pos>{lat} {lon}</gml:pos>'
            f'<gs:radius uom="urn:ogc:def:uom:EPSG::9001">{radius}</gs:radius></gs:Circle>')


def civic(**fields: str) -> str:
    inner = "".join(f"<ca:{name}>{value}</ca:{name}>" for name, value in fields.items())
    return f"<ca:civicAddress>{inner}</ca:civicAddress>"


def pidf(location: str) -> bytes:
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model"
 xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:gml="http://www.opengis.net/gml"
 xmlns:gs="http://www.opengis.net/pidflo/1.0"
 xmlns:ca="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr" entity="pres:caller@ims.example.org">
<dm:device id="phone"><gp:geopriv><gp:location-info>{location}</gp:location-info>
<gp:usage-rules/><gp:method>GPS</gp:method></gp:geopriv>
<dm:deviceID>urn:gsma:imei:00000000-000000-0</dm:deviceID></dm:device></presence>""".encode()


def multipart(parts: Sequence[Content], boundary: str = "part") -> bytes:
    pieces = ["\r\n".join([f"--{boundary}", *headers, "", ""]).encode() + content + b"\r\n"
              for headers, content in parts]
    return b"".join(pieces) + f"--{boundary}--\r\n".encode()


def with_document(document: bytes, headers: Sequence[str] = (),
                  more: Sequence[Content] = ()) -> Content:
    """The headers and body of a call that carries SDP and this PIDF-LO."""
    return (["Geolocation: <cid:here@phone>", "Geolocation-Routing: yes",
             "Content-Type: multipart/mixed;boundary=part", *headers],
            multipart([([SDP_TYPE], SDP), ([PIDF_TYPE, "Content-ID: <here@phone>"], document),
                       *more]))


def located(lat: object, lon: object, radius: object = 30, headers: Sequence[str] = ()) -> Content:
    return with_document(pidf(circle(lat, lon, radius)), headers)


def lte(cell: str) -> str:
    return f"P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp={cell}"


def rp_data(digits: str, number_type: int = 0x81, kind: int = 0) -> bytes:
    """A text to a number, as a phone gives it to the SMS centre."""
    packed = bytes.fromhex((digits + "f" * (len(digits) % 2))[::-1])[::-1]
    submit = bytes([1, 7, len(digits), number_type]) + packed + bytes.fromhex("000004e832 1b0e")
    return bytes([kind, 1, 0, 3, 0x91, 0x21, 0x43, len(submit)]) + submit
