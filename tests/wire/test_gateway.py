"""The gateway, with no credentials, between a plain phone and peers that play the network."""

import email

import pytest
from lxml import etree

import softphone
from lab.bodies import OPTIONAL, SDP, SDP_TYPE, located, multipart
from lab.sip import Leg, connect
from lab.system import wait_for
from lab.web import WebServer
from rig import SOS, write_tables

PHONES = """user,address,lat,lon,radius,country,a3,rd,uri,access,equipment,callback
desk,,1.5,1.25,20,at,Schärding,A & <B>,,port 7,00-00-5E-00-53-02,+1 206 555 0123
far,,,,,,,,https://lis.example.org/far,"ADSL;dsl-location=x",352099001761481,
,127.0.0.2,,,,AT,Linz,,,,,
,127.0.0.0/30,,,,AT,Graz,,,,,
desk,127.0.0.3,,,,AT,Wels,,,,,
"""
DESK = 'From: "Front desk" <sip:desk@pbx.example.org>;tag=d1'
BODY_380 = ('<ims-3gpp version="1"><alternative-service>{}<reason>Why &amp; so</reason></alternative-service>'
            "</ims-3gpp>")


def send_380(hop, request, inner="<type>emergency</type>", identity=None, contact=None):
    headers = ["Content-Type: application/3gpp-ims+xml", f"P-Asserted-Identity: <{identity or hop.uri}>"]
    hop.reply(request, 380, headers + [f"Contact: <{contact}>"] * bool(contact), BODY_380.format(inner).encode())


class Site:
    def __init__(self, lab, **settings):
        self.pcscf, self.trunk = lab.peer(), lab.peer()
        self.tables = lab.tables(phones=PHONES, numbers="number,service\n110,police\n999,\n")
        self.gateway = lab.kamailio("gateway", TABLES=self.tables, PCSCF=self.pcscf.uri, CS_TRUNK=self.trunk.uri,
                                    TRUSTED="127.0.0.0/29", **settings)

    def dial(self, phone, number="112", headers=(DESK, SDP_TYPE), body=SDP):
        sent = phone.invite(self.gateway, f"sip:{number}@pbx.example.org", headers, body)
        return sent, self.pcscf.expect("INVITE", sent)

    def seen(self, *arguments, **options):
        arrived = self.dial(*arguments, **options)[1]
        self.pcscf.reply(arrived, 603)
        return arrived

    def again(self, sent):
        return self.pcscf.expect("INVITE", sent)


@pytest.fixture(scope="module")
def site(shared_lab):
    return Site(shared_lab, HOP_TIMEOUT=1500, FAILURE_HOLD=0)


def parts_of(message):
    parsed = email.message_from_bytes(f"Content-Type: {message['Content-Type']}\r\n\r\n".encode() + message.body)
    return [part for part in parsed.walk() if not part.is_multipart()]


def location_of(message):
    return parts_of(message)[-1].get_payload(decode=True)


@pytest.mark.parametrize("number, urn", [("112", SOS), ("110", f"{SOS}.police")])
def test_number_becomes_the_urn_of_an_anonymous_ue(site, phone, number, urn):
    gruu = 'Contact: <sip:desk@pbx.example.org;gr=1>;pub-gruu="sip:x";video'
    arrived = site.seen(phone, number, [DESK, gruu, "Route: <sip:elsewhere.invalid;lr>"], b"")
    assert (arrived.uri, arrived["To"], arrived.uris("Route")) == (urn, f"<{urn}>", [f"{site.pcscf.uri};lr"])
    assert arrived["From"] == '"Anonymous" <sip:anonymous@anonymous.invalid>;tag=d1'
    instance = "00000000-0000-1000-8000-00005e005302"
    assert arrived.uris("P-Preferred-Identity") == [f"sip:{instance}@127.0.0.1", "tel:+12065550123"]
    assert arrived["Contact"] == f'<{phone.uri};transport=udp>;+sip.instance="<urn:uuid:{instance}>";video'
    assert {"rport", "keep"} <= set(arrived.values("Via")[0].split(";"))


@pytest.mark.parametrize("content", [([SDP_TYPE], SDP), ([], b""), (
    ["Content-Type: multipart/mixed;boundary=part"],
    multipart([([SDP_TYPE], SDP), (["Content-Type: application/isup"], b"\0\1\r\xff")]))], ids=["sdp", "none", "mixed"])
def test_location_is_added_and_the_other_parts_stay_intact(site, phone, content):
    arrived = site.seen(phone, "112", [DESK, *content[0]], content[1])
    *others, added = parts_of(arrived)
    assert [part.get_payload(decode=True) for part in others] == [SDP, b"\0\1\r\xff"][:len(others)]
    assert len(others) == (content[1].count(b"Content-Type") or bool(content[1]))
    assert f"<{arrived.uris('Geolocation')[0][4:]}>" == (added["Content-ID"] or arrived["Content-ID"])
    assert (arrived["Geolocation-Routing"], arrived["P-Access-Network-Info"]) == (
        "yes", 'IEEE-802.3;eth-location="port 7"')
    assert (added["Content-Disposition"] or arrived["Content-Disposition"]) == "render;handling=optional"
    document = etree.fromstring(location_of(arrived))
    assert [document.findtext(f".//{{*}}{name}") for name in ("pos", "radius", "country", "A3", "RD")] == [
        "1.5 1.25", "20.0", "AT", "Schärding", "A & <B>"]


def test_gateways_pidf_is_valid(site, phone, shared):
    schema = etree.XMLSchema(file=str(shared / "schemas/pidf-lo-all.xsd"))
    schema.assertValid(etree.fromstring(location_of(site.seen(phone))))


def test_stock_lost_module_reads_our_pidf(site, lab, phone):
    web = lab.enter_context(WebServer(lambda exchange: exchange.answer(status=500)))
    reader = lab.script('lost_query("lost", "$var(uri)", "$var(name)", "$var(error)"); sl_send_reply("200", "OK");',
                        f'loadmodule "http_client.so"\nmodparam("http_client", "httpcon", "lost=>{web.url}")\n'
                        'loadmodule "lost.so"')
    arrived = site.seen(phone)
    phone.response(phone.request(reader, "MESSAGE", SOS, arrived.copy_of("Geolocation", "Content-Type"), arrived.body))
    assert b"1.5 1.25" in web.seen[0][2]


def test_gateway_sends_a_location_uri_or_the_phones_own_location_or_none(site, lab):
    phone = lab.peer("127.0.0.5")
    arrived = site.seen(phone, "112", ["From: <sip:FAR@x>;tag=1", SDP_TYPE])
    assert (arrived.uris("Geolocation"), arrived.body) == (["https://lis.example.org/far"], SDP)
    assert "urn:gsma:imei:35209900-176148-0" in arrived["Contact"]
    for caller in ([], [DESK]):
        headers, body = located(9, 9, headers=caller)
        arrived = site.seen(phone, "112", headers, body)
        assert (arrived.uris("Geolocation"), arrived.body.replace(OPTIONAL, b"")) == (["cid:here@phone"], body)
        assert OPTIONAL in arrived.body
    arrived = site.seen(phone, "112", [SDP_TYPE, "Geolocation: <cid:nothing@x>"])
    assert (arrived["Geolocation"], arrived["P-Access-Network-Info"], arrived.body) == (None, None, SDP)
    assert "urn:uuid:" in arrived["Contact"]


@pytest.mark.parametrize("host, caller, town", [("127.0.0.2", [], "Linz"), ("127.0.0.3", [], "Graz"),
                                                ("127.0.0.3", [DESK], "Wels"), ("127.0.0.2", [DESK], "Schärding")])
def test_phone_is_found_by_user_address_or_subnet(site, lab, host, caller, town):
    assert f">{town}<".encode() in location_of(site.seen(lab.peer(host), "112", caller, b""))


def test_phones_table_reloads(lab, phone):
    site = Site(lab)
    write_tables(site.tables, phones="user,lat,lon\ndesk,3,4")
    assert site.gateway.rpc("reload")["phones"] == 1
    assert b">3.0 4.0<" in location_of(site.seen(phone))


def test_gateway_serves_only_its_own_subnets(site, lab):
    outsider = lab.peer("127.0.0.9")
    for number in ("112", "5551234"):
        assert outsider.response(outsider.invite(site.gateway, f"sip:{number}@x")).status == 403


def test_phone_sees_its_own_from_and_to_throughout(site, phone):
    sent, arrived = site.dial(phone)
    site.pcscf.reply(arrived, 180)
    own = (sent["From"], f"{sent['To']};tag={site.pcscf.tag}")
    ringing = phone.response(sent, 180)
    calling, called = connect(phone, site.gateway, sent, site.pcscf, arrived=arrived)
    assert (ringing["From"], ringing["To"]) == (calling.answer["From"], calling.answer["To"]) == own
    info = calling.send("INFO")
    seen = site.pcscf.expect("INFO", sent)
    assert (seen["From"], seen["To"]) == (arrived["From"], called.answer["To"])
    site.pcscf.reply(seen, 200)
    assert phone.response(info)["From"] == own[0]
    bye = called.send("BYE")
    seen = phone.expect("BYE")
    assert (seen["To"], seen["From"]) == own
    phone.reply(seen, 200)
    assert site.pcscf.response(bye)["To"] == arrived["From"]


@pytest.mark.parametrize("transport, packet", [("udp", b"\0\1\0\0\x21\x12\xa4\x42"), ("tcp", b"\r\n")])
def test_gateway_sends_keep_alives_once_agreed(lab, phone, transport, packet):
    pcscf = lab.peer(transport=transport)
    gateway = lab.kamailio("gateway", PCSCF=pcscf.uri)
    sent = phone.invite(gateway, "sip:112@x")
    arrived = pcscf.expect("INVITE")
    arrived.lines = [line.replace(";keep", ";keep=1") for line in arrived.lines]
    connect(phone, gateway, sent, pcscf, arrived=arrived)
    wait_for(lambda: len(pcscf.other) > 2, "keep-alives")
    assert pcscf.other[0].startswith(packet)


@pytest.mark.parametrize("inner, contact, urn", [
    ("<type>emergency</type>", f"{SOS}.fire", f"{SOS}.fire"),
    ("<type><emergency/></type>", None, SOS),
    ("<type><ims-emergency/></type>", "sip:other@x", SOS),
    ("<type>emergency</type><action>emergency-registration</action>", None, SOS),
])
def test_380_from_our_pcscf_starts_an_emergency_call(site, phone, inner, contact, urn):
    sent, ordinary = site.dial(phone, "6800")
    assert (ordinary.uri, ordinary["From"], ordinary.body) == (sent.uri, sent["From"], SDP)
    send_380(site.pcscf, ordinary, inner, contact=contact)
    calling, called = connect(phone, site.gateway, sent, site.pcscf)
    assert called.invite.uri == urn and b"1.5 1.25" in called.invite.body
    assert f"{urn}: Why & so" in site.gateway.log
    calling.exchange("BYE", called)


@pytest.mark.parametrize("options", [dict(identity="sip:callee@example.org"), dict(inner="<type>restoration</type>"),
                                     dict(inner="<broken")])
def test_any_other_380_starts_no_emergency_call(site, phone, options):
    sent, ordinary = site.dial(phone, "5551234")
    send_380(site.pcscf, ordinary, contact=SOS, **options)
    assert phone.response(sent).status == 380
    assert "INVITE" not in site.pcscf.requests(sent) + site.trunk.requests(sent)


@pytest.mark.parametrize("dialled, contact, number", [("999", None, "999"), ("6800", f"{SOS}.police.x", "110"),
                                                      ("6800", f"{SOS}.fire", "112")])
def test_380s_cannot_loop_and_the_trunk_gets_a_number(site, phone, dialled, contact, number):
    sent, arrived = site.dial(phone, dialled)
    if dialled == "6800":
        send_380(site.pcscf, arrived, contact=contact)
        arrived = site.again(sent)
    send_380(site.pcscf, arrived, "<type>ims-emergency</type>", contact=contact)
    call = site.trunk.expect("INVITE", sent)
    assert call.uri == call.uris("To")[0] == f"sip:{number}@{site.trunk.address};user=phone"
    assert (call.uris("From"), call.body, call["Route"]) == (["sip:+12065550123@127.0.0.1;user=phone"], SDP, None)
    send_380(site.trunk, call, identity=site.pcscf.uri)
    assert phone.response(sent).status == 503
    assert "INVITE" not in site.pcscf.requests(sent) + site.trunk.requests(sent)


def test_with_ims_down_the_call_leaves_by_the_trunk(site, phone):
    sent, _ = site.dial(phone)
    calling, called = connect(phone, site.gateway, sent, site.trunk)
    assert called.invite.uri.startswith("sip:112@") and calling.answer["From"] == sent["From"]
    called.exchange("BYE", calling)


@pytest.mark.parametrize("settings, status, method, order", [
    ({}, 500, "INVITE", "ims trunk home"), ({}, 403, "INVITE", "ims home trunk"),
    (dict(CS_FIRST=1), 500, "INVITE", "trunk ims home"), (dict(CS_FIRST=1), 500, "MESSAGE", "ims home")])
def test_domains_are_tried_in_order_and_once(lab, phone, settings, status, method, order):
    home = lab.peer()
    site = Site(lab, OTHER_PCSCFS=home.uri, **settings)
    tried = []
    for name, peer in dict(ims=site.pcscf, trunk=site.trunk, home=home).items():
        peer.automatic = lambda m, n=name, p=peer: m.method == method and (tried.append((n, m["Via"])),
                                                                           p.reply(m, status))
    assert phone.response(phone.request(site.gateway, method, "sip:112@x")).status == 503
    assert " ".join(name for name, _ in dict.fromkeys(tried)) == order


@pytest.mark.parametrize("early", [False, True])
def test_asserted_emergency_number_gets_an_update_and_later_cseqs_make_room(site, phone, early):
    sent, arrived = site.dial(phone, "6800")
    asserted = ["P-Asserted-Identity: <tel:112>"]
    if early:
        site.pcscf.reply(arrived, 183, asserted)
        phone.response(sent, 183)
    calling, called = connect(phone, site.gateway, sent, site.pcscf, headers=asserted, arrived=arrived)
    update = site.pcscf.expect("UPDATE", sent)
    site.pcscf.reply(update, 200)
    assert (update.cseq, update["To"], update["Geolocation-Routing"]) == (2, called.answer["To"], "yes")
    assert b"1.5 1.25" in update.body and "+sip.instance" in update["Contact"] and update["P-Access-Network-Info"]
    assert [calling.exchange(method, called).cseq for method in ("INVITE", "BYE")] == [3, 4]
    assert not site.pcscf.requests(sent)


def test_ordinary_answer_gets_no_update(site, phone):
    sent, arrived = site.dial(phone, "5551234")
    calling, called = connect(phone, site.gateway, sent, site.pcscf, None, ["P-Asserted-Identity: <tel:+1112>"],
                              arrived)
    assert calling.exchange("BYE", called).cseq == 2 and not site.pcscf.requests(sent)


def test_psap_callback_reaches_the_phone_that_called(site, lab, phone):
    site.seen(phone)
    later = lab.peer("127.0.0.5")
    site.seen(later, "112", [])
    for headers, callee in ((["To: <tel:+12065550123>"], phone), (["Priority: psap-callback"], later)):
        sent = site.pcscf.invite(site.gateway, f"sip:site@{site.gateway.address}", headers)
        calling, called = connect(site.pcscf, site.gateway, sent, callee)
        called.exchange("BYE", calling)
    assert site.pcscf.response(site.pcscf.invite(site.gateway, "sip:site@x")).status == 480


def test_baresip_dials_a_number_that_only_the_network_knows(lab):
    police, other = lab.peer(), lab.peer()
    ecscf = lab.ecscf(tables=dict(psaps=f"id,uri,default\np0,{other.uri},sos\npolice,{police.uri},",
                                  civic="a3,psap,service\nSchärding,police,police"))
    pcscf = lab.pcscf(ecscf, POLICY="redirect-unmarked")
    gateway = lab.kamailio("gateway", TABLES=lab.tables(phones=PHONES), PCSCF=pcscf.uri)
    phone = softphone.dial(lab, gateway, "6800")
    arrived, answer = softphone.answer(lab, phone, police)
    assert arrived.uri == f"{SOS}.police" and b"1.5 1.25" in arrived.body
    assert pcscf.rpc("stats")["sent_380"] == 1
    assert police.response(Leg(police, ecscf, arrived, answer, False).send("BYE")).status == 200


def test_network_that_says_only_100_is_given_up_on(lab, phone):
    site = Site(lab, SETUP_TIMEOUT=300, HOP_TIMEOUT=60000)
    sent, arrived = site.dial(phone)
    site.pcscf.reply(arrived, 100)
    assert arrived.channel == (site.gateway.host, site.gateway.port)
    connect(phone, site.gateway, sent, site.trunk)
