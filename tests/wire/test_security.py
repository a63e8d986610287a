"""What phones and strangers may not bring about. docs/security.md names these tests."""

import http.client
import re
import resource
import socket
import ssl

import pytest

from ims import ALICE, Edge
from lab.bodies import SMS_TYPE, circle, located, pidf, with_document
from lab.kamailio import SOURCE, Kamailio, Raw
from lab.sip import connect
from lab.system import reserve_port, wait_for
from lab.web import fetch, make_certificate
from rig import SOS, area, audit_of
from test_ecscf_subscriptions import Watcher
from test_least_cfg import BODY, HEAD
from test_loss import await_no_transactions, copies

FORGED = "P-Asserted-Identity: <sip:forged@x>"
NAMES = """Remote-Party-ID P-Visited-Network-ID P-Called-Party-ID P-Associated-URI P-Profile-Key P-User-Database
    P-Private-Network-Indication P-Media-Authorization P-Early-Media P-DCS-Billing-Info P-Unheard-Of Path Service-Route
    Restoration-Info Relayed-Charge Resource-Share Response-Source Service-Interact-Info Priority-Share
    Emergency-Call Emergency-Deadline""".split()
TRICKS = {"names": [f"{name}: <sip:forged@x>" for name in NAMES], "bare CR": [f"Subject: a\r{FORGED}"],
          "leading CR": [f"\r{FORGED}"], "no colon": ["broken", FORGED], "bad name": ["a b: c", FORGED],
          "blank line": [" ", FORGED], "bare LF": [f"\n{FORGED}"], "LF CRLF": ["Subject: a\n", FORGED],
          "other headers": ["Cellular-Network-Info: 3GPP-NR;forged;network-provided",
                            "P-Last-Access-Network-Info: 3GPP-NR;forged;network-provided"],
          "folded name": ["P-Asserted-Identity", " : <sip:forged@x>"]}
NUMBER = "+15550100"


@pytest.fixture(scope="module")
def edge(shared_lab):
    return Edge(shared_lab)


@pytest.mark.parametrize("trick", TRICKS)
def test_no_claim_passes_however_it_is_written(edge, phone, trick):
    lines = TRICKS[trick]
    sent = phone.invite(edge.pcscf, SOS, ["P-Preferred-Service: urn:x", *lines, "Organization: x"])
    calling, called = connect(phone, edge.pcscf, sent, edge.ecscf)
    assert called.invite["P-Preferred-Service"] == "urn:x" and "Organization: x" in repr(called.invite)
    calling.send("ACK", lines)
    asked = called.send("INFO")
    phone.reply(phone.expect("INFO", sent), 200, lines)
    arrived = [called.invite, edge.ecscf.expect("ACK", sent), edge.ecscf.response(asked),
               calling.exchange("BYE", called, lines)]
    assert "forged" not in repr(arrived)


def test_no_claim_hides_behind_a_header_that_kamailio_cannot_parse(edge, phone):
    calling, called = edge.call(phone, SOS)
    asked = called.send("INFO")
    arrived = phone.expect("INFO", asked)
    phone.reply(arrived, 200, ["Via: ?", FORGED])
    calling.send("ACK", ["To: <", FORGED])
    phone.reply(arrived, 200)
    assert "forged" not in repr([edge.ecscf.response(asked), calling.exchange("BYE", called), edge.ecscf.inbox])


@pytest.mark.parametrize("mark", ['integrity-protected="yes"', "INTEGRITY-PROTECTED = tls-yes"])
def test_phones_integrity_protected_does_not_reach_the_core(edge, phone, mark):
    for credentials in (f'Digest username="a", {mark}, realm="b"', f'Digest {mark}, username="a", realm="b"'):
        sent = phone.request(edge.pcscf, "REGISTER", "sip:ims.example.org", [f"Authorization: {credentials}"])
        assert edge.core.expect("REGISTER", sent)["Authorization"] == 'Digest username="a", realm="b"'


def test_report_passes_only_to_the_sender_of_a_text(edge, phone):
    path, centre = edge.register(phone, contacts=f"<{phone.contact};sos>;expires=600"), "sip:smsc.example.org"
    text = edge.core.request(edge.pcscf, "MESSAGE", phone.contact, [
        f"Route: <{path}>", f"To: <{ALICE}>", f"P-Asserted-Identity: <{centre}>", SMS_TYPE], b"\1\1\0\0\0")
    phone.reply(phone.expect("MESSAGE", text), 200)

    def report(uri, call_id):
        return phone.request(edge.pcscf, "MESSAGE", uri, [SMS_TYPE, f"In-Reply-To: {call_id}"], b"\2\1")
    assert phone.response(report("sip:bob@example.org", text.call_id)).status == 403
    assert phone.response(report(centre, "another")).status == 403
    edge.core.expect("MESSAGE", report(centre, text.call_id))


def test_phones_repeated_200_passes_as_cleaned_after_its_transaction(lab, phone):
    net = Edge(lab)
    answers = copies(net.core, lambda m: (m.status, m.method) == (200, "INVITE"))
    arrived = phone.expect("INVITE", net.call_back(phone, net.register(phone)))
    answer = phone.reply(arrived, 200, [FORGED])
    wait_for(lambda: answers, "the 200")
    await_no_transactions(net.pcscf)
    phone.send(answer, arrived.channel)
    wait_for(lambda: len(answers) == 2, "the copy")
    assert "forged" not in repr(answers)


def test_cfg_of_ones_own_still_forwards_its_responses(lab, phone):
    callee = lab.peer()
    server = lab.script(f"{BODY}\nforward();")
    sent = phone.invite(server, f"sip:bob@{callee.address}")
    callee.reply(callee.expect("INVITE", sent), 200, [FORGED])
    assert phone.response(sent).copy_of("P-Asserted-Identity") == [FORGED]


def test_readme_lines_in_kamailios_default_cfg_pass_no_strangers_identity(lab):
    psap, pcscf, stranger = lab.peer(), lab.peer("127.0.0.2"), lab.peer("127.0.0.3")
    tables = lab.tables(psaps=f"id,uri,default\np0,{psap.uri},sos")
    head = HEAD.replace("/etc/kamailio/emergency/tables", str(tables))
    text = re.sub(r"(?m)^(import_file|mpath).*", "", (SOURCE / "etc/kamailio.cfg").read_text())
    text = text.replace("request_route {", f'''listen=EMERG_LISTEN
loadmodule "ims_emerg.so"
{head}
modparam("ims_emerg", "trusted", "{pcscf.host}")
modparam("ims_emerg", "audit_personal", 1)
request_route {{
{BODY}''', 1)
    server = lab.kamailio(lab.file(text, ".cfg"), options=["-n", "1"])
    sent = stranger.invite(server, "sip:112@example.org", [FORGED, "Remote-Party-ID: <sip:forged@x>"])
    calling, called = connect(stranger, server, sent, psap)
    asked = called.send("UPDATE")
    stranger.reply(stranger.expect("UPDATE", sent), 200, [FORGED])
    assert "forged" not in repr(psap.response(asked))
    assert "forged" not in repr(calling.exchange("UPDATE", called, [FORGED, f"Route: <sip:{server.address};lr>"]))
    assert "forged" not in repr([called.invite, calling.exchange("BYE", called, [FORGED]), audit_of(server, sent)])
    assert psap.expect("INVITE", pcscf.invite(server, SOS, [FORGED])).copy_of("P-Asserted-Identity") == [FORGED]


def start_lrf(lab, phone, **settings):
    """It has leased NUMBER to a caller at 1.5 N."""
    tables = lab.tables(psaps=f"id,uri,default,keys\np0,sip:p0@127.0.0.1:9,,{NUMBER}-{NUMBER}\n"
                              "p1,sip:p1@127.0.0.1:9,sos,", areas=[area("p0", 0, 0, 2, 2)])
    lrf = lab.kamailio("lrf", TABLES=tables, **settings)
    assert NUMBER[1:] in phone.response(phone.invite(lrf, SOS, *located(1.5, 1)))["Contact"]
    return lrf


def status_of(connection, headers=()):
    connection.request("GET", f"/location/{NUMBER}", headers=dict(headers))
    return connection.getresponse().status


def test_proxys_address_is_not_trusted_by_default(lab, phone):
    plain = start_lrf(lab, phone)
    assert status_of(http.client.HTTPConnection(plain.address)) == 200
    assert status_of(http.client.HTTPConnection(plain.address), {"X-Forwarded-For": "192.0.2.1"}) == 404
    behind_tls = start_lrf(lab, phone, LOCATION_URL="https://lrf.example.org/location/")
    assert status_of(http.client.HTTPConnection(behind_tls.address)) == 404


def test_held_over_tls_trusts_only_the_listed_certificates(lab, phone):
    own, listed, unlisted = (make_certificate(lab.directory / f"{name}.pem") for name in ("lrf", "psap", "other"))
    (lab.directory / "false").mkdir()
    impostor, port = make_certificate(lab.directory / "false/psap.pem"), reserve_port()
    authorities = lab.file(listed.read_text() + unlisted.read_text())
    profile = lab.file(f"[server:default]\nmethod = TLSv1.2+\ncertificate = {own}\nprivate_key = {own}\n"
                       f"ca_list = {authorities}\nverify_certificate = yes\nrequire_certificate = no\n")
    start_lrf(lab, phone, TLS_CONFIG=profile, TLS_LISTEN=Raw(f"tls:127.0.0.1:{port}"), HELD_CLIENTS="fire,psap")

    def ask(certificate):
        context = ssl.create_default_context(cafile=own)
        if certificate:
            context.load_cert_chain(certificate)
        try:
            return status_of(http.client.HTTPSConnection("127.0.0.1", port, context=context, timeout=20))
        except (ssl.SSLError, ConnectionError):
            return 404
    assert [ask(each) for each in (listed, None, unlisted, impostor, listed)] == [200, 404, 404, 404, 200]


def test_caller_cannot_borrow_anothers_location(lab, phone):
    port = reserve_port()
    lrf = start_lrf(lab, phone, port=port, LOCATION_HOSTS=f"127.0.0.1:{port}", HELD_TRUSTED="127.0.0.1",
                    LOOKUP_TIMEOUT=10000)
    url = f"http://{lrf.address}/location/{NUMBER}"
    assert fetch(url)[0] == 200
    assert "sip:p1@" in phone.response(phone.invite(lrf, SOS, [f"Geolocation: <{url}>"]))["Contact"]


def test_idle_connections_cost_no_caller_its_call(lab, phone):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    ecscf = lab.peer(transport="tcp")
    pcscf = Kamailio("pcscf", ECSCF_LIST=lab.pool(ecscf), PROBE_INTERVAL=0, memory=256)
    pcscf.command[:0] = ["prlimit", "--nofile=1024:1024"]
    lab.callback(pcscf.close)
    pcscf.start()
    for _ in range(1100):
        lab.enter_context(socket.create_connection((pcscf.host, pcscf.port)))
    wait_for(lambda: "maximum number of connections" in pcscf.log, "the P-CSCF to be full")
    connect(phone, pcscf, phone.invite(pcscf, SOS, *located(1, 1)), ecscf)
    assert "Too many open files" not in pcscf.log


DENSE = {"attributes": "<a " + " ".join(f'a{n}=""' for n in range(3000)) + "/>", "elements": "<a/>" * 6000,
         "errors": "<a>" + "&" * 20000 + "</a>",
         "namespaces": '<a xmlns:a="urn:a-long-enough-name:for-a-namespace"/>' * 300}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_xml_that_would_take_long_is_no_location(lab, phone, encoding):
    psap = lab.peer()
    server = lab.ecscf(psap)
    for filling in ("", *DENSE.values()):
        document = pidf(circle(1, 1) + filling).decode().encode(encoding)
        sent = phone.invite(server, SOS, *with_document(document))
        psap.reply(psap.expect("INVITE", sent), 200)
        assert audit_of(server, sent)["source"] == ("default" if filling else "geo")
        assert not filling or re.search(f"{sent.call_id}.*too (many elements|large)", server.log)


@pytest.mark.parametrize("calls, state", [(100, "full"), (400, "partial")])
def test_full_notify_lists_every_call(lab, phone, calls, state):
    psap = lab.peer()
    server = lab.ecscf(psap, memory=256)
    psap.automatic = lambda m: m.method != "INVITE" or psap.reply(m, 200)
    for _ in range(calls):
        phone.response(phone.invite(server))
    watcher = Watcher(lab.peer(), server)
    listed = watcher.next()[1]
    assert watcher.document.get("state") == state
    while state == "partial" and len(listed) < calls:
        listed += watcher.next()[1]
    assert len(set(listed)) == calls
