"""The E-CSCF as an LRF's client, and lrf.cfg."""

import re
from urllib.parse import quote

import pytest
from lxml import etree

from lab.bodies import PIDF_TYPE, SDP, SDP_TYPE, circle, civic, located, lte, multipart, pidf, with_document
from lab.sip import connect
from lab.system import wait_for
from lab.web import WebServer, fetch
from rig import SOS, audit_of
from test_lookups import mapping

ALICE = "P-Asserted-Identity: <sip:alice@ims.example.org>, <tel:+12065550123>"
CELLS = "mcc,mnc,area,cell,lat,lon\n310,410,1,1,1.5,1.25\n310,410,1,2,0.5,0.25"


@pytest.fixture
def client(lab):
    lrf, local = lab.peer(), lab.peer()
    return lab.ecscf(local, LRF=lrf.uri), lrf, local


def test_lrfs_contacts_go_by_q_with_their_reference_and_location(client, lab, phone):
    ecscf, lrf, local = client
    first, second = lab.peer(), lab.peer()
    sent = phone.invite(ecscf, "tel:112", *located(1, 1, headers=[ALICE]))
    asked = lrf.expect("INVITE", sent)
    assert (asked.uri, asked.uris("Route"), asked.body) == (SOS, [f"{lrf.uri};lr"], sent.body)
    embedded = (f"P-Asserted-Identity={quote('<tel:+12065550100>')}&body={'x' * 17000}"
                f"&Geolocation={quote('<https://lrf.example.org/1>')}&Route=%3Csip:evil%3E&Subject=x")
    lrf.reply(asked, 300, [f"Contact: <{second.uri}>;q=0.5, <{first.uri}?{embedded}>;q=0.9"])
    arrived = first.expect("INVITE")
    assert arrived.uris("P-Asserted-Identity") == ["tel:+12065550100"]
    assert arrived.uris("Geolocation") == ["cid:here@phone", "https://lrf.example.org/1"]
    assert (arrived.uris("Route"), arrived["Subject"]) == ([f"{first.uri};lr"], None)
    first.reply(arrived, 486)
    arrived = second.expect("INVITE")
    assert (arrived.copy_of("P-Asserted-Identity"), arrived.uris("Geolocation")) == ([ALICE], ["cid:here@phone"])
    second.reply(arrived, 486)
    connect(phone, ecscf, sent, local)
    assert audit_of(ecscf, sent)["source"] == "lrf"


@pytest.mark.parametrize("value",
                         ["<tel:+1>\r\nX-Evil: 1", "<tel:+1\r\nX-Evil: 1>", "tel:+1\nX-Evil:1", "<tel:+1\0X-Evil>"])
def test_no_line_break_from_an_lrf_gets_into_a_message(client, lab, phone, value):
    ecscf, lrf, _ = client
    psap = lab.peer()
    sent = phone.invite(ecscf)
    lrf.reply(lrf.expect("INVITE", sent), 300, [
        f"Contact: <{psap.uri}?P-Asserted-Identity={quote(value)}&Geolocation={quote(value.replace('tel', 'http'))}>"])
    assert "Evil" not in repr(connect(phone, ecscf, sent, psap)[1].invite)


@pytest.mark.parametrize("answer", [None, (100,), (500,), (603,), (300,), (300, ["Contact: <mailto:a@b>, <tel:+1>"])])
def test_silent_or_failing_lrf_means_the_tables(client, phone, answer):
    ecscf, lrf, local = client
    sent = phone.invite(ecscf, SOS, *located(1, 1))
    asked = lrf.expect("INVITE", sent)
    if answer:
        lrf.reply(asked, *answer)
    assert len(connect(phone, ecscf, sent, local)[1].invite.values("Route")) == 1
    assert audit_of(ecscf, sent)["source"] == "geo"


def test_call_can_be_cancelled_while_the_lrf_is_asked(client, phone):
    ecscf, lrf, local = client
    sent = phone.invite(ecscf)
    lrf.expect("INVITE", sent)
    phone.cancel(sent)
    assert phone.response(sent).status == 487 and not local.requests(sent)


class Network:
    def __init__(self, lab, keys="+12065550100-+12065550101", **settings):
        self.psap, self.backup, self.phone = lab.peer(), lab.peer(), lab.peer()
        rows = f"id,uri,default,keys\np0,{self.psap.uri},,{keys}\np1,{self.backup.uri},sos,+13605550100-+13605550199"
        self.lrf = lab.ecscf(role="lrf", tables=dict(psaps=rows, cells=CELLS), TRUSTED="127.0.0.1", **settings)
        self.ecscf = lab.ecscf(lab.peer(), LRF=self.lrf.uri)

    def call(self, headers, body=b"", psap=None):
        sent = self.phone.invite(self.ecscf, SOS, headers, body)
        calling, called = connect(self.phone, self.ecscf, sent, psap or self.psap)
        called.number = next((uri[4:] for uri in called.invite.uris("P-Asserted-Identity") if "555010" in uri), None)
        called.url = called.invite.uris("Geolocation")[-1]
        return calling, called

    def by_number(self, number):
        return f"http://{self.lrf.address}/location/{quote(number)}"


def position_at(url, **options):
    return etree.fromstring(fetch(url, **options)[1]).findtext(".//{*}pos")


def test_psap_gets_the_current_location_by_uri_and_by_number(lab):
    net = Network(lab)
    calling, called = net.call([lte("31041000010000001")])
    by_device = ('<locationRequest xmlns="urn:ietf:params:xml:ns:geopriv:held"><device '
                 f'xmlns="urn:ietf:params:xml:ns:geopriv:held:id"><uri>tel:{called.number}</uri></device>'
                 '</locationRequest>')
    assert {position_at(called.url), position_at(called.url, body=None), position_at(called.url, source="127.0.0.2"),
            position_at(net.by_number(called.number)),
            position_at(net.by_number(""), body=by_device.encode())} == {"1.5 1.25"}
    for update, position in ((([lte("31041000010000002")],), "0.5 0.25"), (located(7, 8), "7 8")):
        calling.exchange("UPDATE", called, *update)
        wait_for(lambda: position_at(called.url) == position, "the LRF to learn of the move")


def test_no_number_serves_two_calls_and_a_lease_ends_after_the_guard_time(lab):
    net = Network(lab, LEASE_GUARD=3)
    calls = [net.call(*located(1, 1)) for _ in range(3)]
    assert sorted(called.number or "" for _, called in calls) == ["", "+12065550100", "+12065550101"]
    assert len({called.url for _, called in calls}) == 3
    calling, called = calls[0]
    calling.exchange("BYE", called)
    assert position_at(called.url)
    wait_for(lambda: not position_at(net.by_number(called.number)), "the lease to end")
    assert not position_at(called.url) and position_at(calls[1][1].url)
    assert net.call(*located(1, 1))[1].number == called.number


def test_failed_call_frees_its_numbers_and_a_backup_has_its_own(lab):
    net = Network(lab, keys="+12065550100-+12065550100", LEASE_GUARD=0)
    sent = net.phone.invite(net.ecscf, SOS, *located(1, 1))
    net.psap.reply(net.psap.expect("INVITE"), 486)
    arrived = net.backup.expect("INVITE")
    assert arrived.uris("P-Asserted-Identity")[0].startswith("tel:+136055501")
    net.backup.reply(arrived, 603)
    net.phone.response(sent)
    wait_for(lambda: not position_at(net.by_number("+12065550100")), "the lease to end")
    assert net.call(*located(1, 1))[1].number == "+12065550100"


def test_unknown_reference_and_untrusted_peer_get_the_same_error(lab):
    net = Network(lab)
    _, called = net.call(*located(1, 1))
    answers = {fetch(net.by_number("+12065550177")), fetch(net.by_number("0" * 32)), fetch(net.by_number("")),
               fetch(net.by_number(called.number), source="127.0.0.2")}
    [(status, body)] = answers
    assert (status, etree.fromstring(body).attrib) == (200, {"code": "locationUnknown"})
    assert b"xmlError" in fetch(called.url, b"<junk")[1]
    outsider = lab.peer("127.0.0.2")
    assert outsider.response(outsider.invite(net.lrf)).status == 403


def test_what_the_lrf_sends_is_valid(lab, shared):
    net = Network(lab)
    _, called = net.call(*with_document(pidf(circle(1, 1) + civic(country="AT", A3="&lt;Wien&gt;", PC="1010")),
                                        [ALICE]))
    held = etree.XMLSchema(file=str(shared / "schemas/held.xsd"))
    presence = etree.XMLSchema(file=str(shared / "schemas/pidf-lo-all.xsd"))
    answer = etree.fromstring(fetch(called.url)[1])
    held.assertValid(answer)
    presence.assertValid(answer[0])
    assert (answer.findtext(".//{*}A3"), answer[0].get("entity")) == ("<Wien>", "sip:alice@ims.example.org")
    error = etree.fromstring(fetch(called.url,
                                   (shared / "corpus/lost-held/rfc5985-held-request-types.xml").read_bytes())[1])
    held.assertValid(error)
    assert error.get("code") == "cannotProvideLiType"


def test_stock_lost_module_fetches_a_location(lab, phone):
    _, called = Network(lab).call(*located(1.25, 0.5))
    client = lab.script('$var(result) = lost_held_dereference("$hdr(Url)", "emergencyDispatch", "any", '
                        '"$var(pidf)", "$var(error)");'
                        'set_reply_body("$var(pidf)", "text/xml"); sl_send_reply("200", "$var(result)");',
                        'loadmodule "textops.so"\nloadmodule "http_client.so"\nloadmodule "lost.so"')
    answer = phone.response(phone.request(client, "MESSAGE", "sip:x@x", [f"Url: {called.url}"]))
    assert answer.first_line.endswith(" 202") and b">1.25 0.5<" in answer.body


def test_lrf_fetches_the_location_and_asks_lost_itself(lab):
    mapped = lab.peer()
    web = lab.enter_context(WebServer(lambda e: e.answer(mapping(mapped.uri) if e.path == "/lost"
                                                         else pidf(circle(9, 9)))))
    net = Network(lab, LOCATION_HOSTS=web.address, LOST_URL=f"{web.url}/lost")
    _, called = net.call([f"Geolocation: <{web.url}/phone>"], psap=mapped)
    assert position_at(called.url) == "9 9" and b"9.0 9.0" in web.seen[1][2]


def test_request_to_the_lrf_has_our_ioi_and_the_number_made_from_the_imei(lab, phone):
    lrf, psap = lab.peer(), lab.peer()
    ecscf = lab.ecscf(psap, LRF=lrf.uri, IOI="here", IMEI_CALLBACK=1)
    sent = phone.invite(ecscf, SOS, [f'Contact: <{phone.contact}>;+sip.instance="<urn:gsma:imei:35209900-176148-0>"',
                                     "P-Charging-Vector: icid-value=abc;orig-ioi=visited;term-ioi=x"])
    asked = lrf.expect("INVITE")
    assert (asked["P-Charging-Vector"], asked.uris("P-Asserted-Identity")[0][:14]) == (
        "icid-value=abc;orig-ioi=here", "tel:9110176148")
    lrf.reply(asked, 300, [f"Contact: <{psap.uri}>", "P-Charging-Vector: icid-value=abc;orig-ioi=here;term-ioi=lrf"])
    calling, called = connect(phone, ecscf, sent, psap)
    assert ecscf.rpc("calls")["lrf_ioi"] == "lrf" and "ioi=lrf" not in repr([calling.answer, called.invite])


@pytest.mark.parametrize("is_silent", [False, True])
def test_other_vendors_lrf_gets_none_of_our_extensions(client, phone, is_silent):
    ecscf, lrf, local = client
    for _ in range(2):
        sent = phone.invite(ecscf)
        asked = lrf.expect("INVITE", sent)
        if not is_silent:
            lrf.reply(asked, 300, [f"Contact: <{local.uri}>"])
        calling, called = connect(phone, ecscf, sent, local)
        calling.exchange("BYE", called)
        assert not asked["Emergency-Call"]
    assert "PUBLISH" not in lrf.requests()


def routed_by(client, phone, content, embedded, headers=(), body=b""):
    ecscf, lrf, local = client
    sent = phone.invite(ecscf, SOS, *content)
    query = "&".join(f"{name}={quote(value, safe='')}" for name, value in embedded.items())
    lrf.reply(lrf.expect("INVITE", sent), 300, [f"Contact: <{local.uri}?{query}>", *headers], body)
    return connect(phone, ecscf, sent, local)[1].invite


def test_lrfs_reference_keeps_its_parameters_and_is_the_only_identity(client, phone):
    reference = "sip:+12065550100;cpc=emergency;user=phone"
    assert routed_by(client, phone, [[ALICE]], {"P-Asserted-Identity": reference}).headers(
        "P-Asserted-Identity") == [f"<{reference}>"]


@pytest.mark.parametrize("in_multipart", [False, True])
def test_lrfs_external_body_becomes_a_location_by_reference(client, phone, in_multipart):
    external = ['Content-Type: message/external-body; access-type="URL";\r\n URL="https://lrf.example.org/1?a=b"']
    inner = b"Content-Type: application/pidf+xml\r\n\r\n"
    answer = (["Content-Type: multipart/mixed;boundary=part"], multipart([(external, inner)])) if in_multipart else (
        external, inner)
    invite = routed_by(client, phone, ([SDP_TYPE], SDP), {"x": "y"}, *answer)
    assert (invite.uris("Geolocation"), invite["Geolocation-Routing"], invite.body) == (
        ["https://lrf.example.org/1?a=b"], "yes", SDP)


BY_VALUE = multipart([([SDP_TYPE], SDP + b"a=lrf\r\n"), (["Content-Type: a/b"], b"\0\xff"),
                      ([PIDF_TYPE, "Content-ID: <lrf@x>"], pidf(circle(2, 2)))], "lrf")


@pytest.mark.parametrize("content", [([SDP_TYPE], SDP), located(1, 1), ([], b"")], ids=range(3))
@pytest.mark.parametrize("named, sent", [(";boundary=lrf", ";boundary=lrf"), ("", ';boundary="lrf"')])
def test_lrfs_location_by_value_replaces_the_body(client, phone, content, named, sent):
    invite = routed_by(client, phone, content, {"Geolocation": "<cid:lrf@x>", "Geolocation-Routing": "yes",
                                                "Content-Type": f"multipart/mixed{named}", "body": BY_VALUE})
    assert (invite.headers("Content-Type"), invite.body, int(invite["Content-Length"])) == (
        [f"multipart/mixed{sent}"], BY_VALUE, len(BY_VALUE))
    assert (invite.uris("Geolocation"), invite.headers("Geolocation-Routing")) == (["cid:lrf@x"], ["yes"])


@pytest.mark.parametrize("change", [{"Geolocation-Routing": "no"}, {"Geolocation": ""}, {"body": "nonsense"},
                                    {"body": multipart([([PIDF_TYPE], pidf(circle(2, 2)))], "lrf")}], ids=range(4))
def test_lrfs_body_that_would_harm_the_call_or_lacks_its_headers_is_not_taken(client, phone, change):
    invite = routed_by(client, phone, ([SDP_TYPE], SDP), {
        "Geolocation": "<cid:lrf@x>", "Geolocation-Routing": "yes", "body": BY_VALUE, **change})
    assert (invite.copy_of("Content-Type", "Geolocation"), invite.body) == ([SDP_TYPE], SDP)


def test_lrfs_tel_contact_becomes_the_request_uri(lab, phone):
    lrf, bgcf = lab.peer(), lab.peer()
    phone.invite(lab.ecscf(lab.peer(), LRF=lrf.uri, BGCF=bgcf.uri))
    lrf.reply(lrf.expect("INVITE"), 300, ["Contact: <tel:+12065550199>"])
    assert bgcf.expect("INVITE").uri == "tel:+12065550199"


def test_privacy_withholds_the_lrfs_reference_and_location_too(lab, phone):
    lrf, psap = lab.peer(), lab.peer()
    client = lab.ecscf(psap, LRF=lrf.uri, HONOUR_PRIVACY=1), lrf, psap
    invite = routed_by(client, phone, ([ALICE, SDP_TYPE, "Privacy: id"], SDP), {
        "P-Asserted-Identity": "<tel:+12065550100>", "Geolocation": "<cid:lrf@x>,<https://lrf.example.org/1>",
        "Geolocation-Routing": "yes", "body": BY_VALUE})
    assert (invite.copy_of("P-Asserted-Identity", "Geolocation"), invite.body) == ([], SDP)


def test_lrfs_300_has_our_ioi_also_if_the_request_has_no_vector(lab, phone):
    lrf = lab.ecscf(lab.peer(), role="lrf", IOI="lrf")
    assert re.fullmatch(r"icid-value=\w+;term-ioi=lrf", phone.response(phone.invite(lrf))["P-Charging-Vector"])


@pytest.mark.parametrize("order", [("first", "second"), ("second", "first")])
def test_first_ecscfs_report_does_not_end_the_lease_of_the_seconds_call(lab, phone, order):
    psap, other = lab.peer(), lab.peer()
    tables = lab.tables(psaps=f"id,uri,default,keys\np0,{psap.uri},sos,+15550100-+15550109")
    lrf = lab.kamailio("lrf", TABLES=tables, LEASE_GUARD=0)
    first, second = (lab.ecscf(other, LRF=lrf.uri, FAILURE_HOLD=0) for _ in range(2))
    for ecscf in (first, second):
        # From its second call on, an E-CSCF reports by PUBLISH.
        calling, called = connect(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), psap)
        calling.exchange("BYE", called)
    # A P-CSCF that has restarted gives its next try the same branch.
    same = [f"Call-ID: {phone.tag}", "From: <sip:caller@ims.example.org>;tag=1",
            f"Via: SIP/2.0/UDP {phone.address};branch=z9hG4bK1"]
    sent, arrived = {}, {}
    for name in order:
        sent[name] = phone.invite(first if name == "first" else second, SOS, *located(1, 1, headers=same))
        psap.reply(arrived.setdefault(name, psap.expect("INVITE", sent[name])), 180)
    calling, called = connect(phone, second, sent["second"], psap, arrived=arrived["second"])
    reports = lrf.kamcmd("stats.get_statistics", "rcv_requests_publish")
    psap.reply(arrived["first"], 422)
    phone.response(sent["first"])
    wait_for(lambda: lrf.kamcmd("stats.get_statistics", "rcv_requests_publish") != reports, "the first one's report")
    url = arrived["second"].uris("Geolocation")[-1]
    assert lab.peer().ping(lrf) and fetch(url, None)[0] == 200
    calling.exchange("BYE", called)
    wait_for(lambda: fetch(url, None)[0] == 404, "the lease to end")
