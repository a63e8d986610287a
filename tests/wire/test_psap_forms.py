"""The form in which each PSAP gets a call."""

import csv
import io
import subprocess

import pytest
from lxml import etree

from lab.bodies import PIDF_TYPE, SDP, SDP_TYPE, circle, civic, located, lte, multipart, pidf, with_document
from lab.sip import connect
from lab.system import ROOT, wait_for
from rig import SOS, area, attempts_of

ALICE = "P-Asserted-Identity: <sip:alice@ims.example.org>, <tel:+1-206-555-0123>"
NASTY = 'a "b" <c>;d@e,\r\nX-Evil: %'
TRUNK = "sip:{number}{code}@trunk.example.org;user=phone"


def sheet(*rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list({name: None for row in rows for name in row}))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def cell(number):
    return lte(f"3104100001000000{number}")


class Centres:
    """`first` has the form, and `second` backs it up with none."""

    def __init__(self, lab, form, **settings):
        self.first, self.second, self.phone = lab.peer(), lab.peer(), lab.peer()
        self.ecscf = lab.ecscf(tables=dict(
            psaps=sheet(dict(id="p0", uri=self.first.uri, backup="p1", **form),
                        dict(id="p1", uri=self.second.uri, default="sos")),
            areas=[area("p0", 0, 0, 2, 2, code="0815")], numbers="number,service\n110,police",
            civic="a3,psap,code\nTown,p0,55", access="id,psap,code\nline,p0,66",
            cells=sheet(*[dict(mcc=310, mnc=410, area=1, cell=number, **row) for number, row in enumerate([
                dict(psap="p0"), dict(lat=1.5, lon=1.25, code="007"), dict(lat=1, lon=1),
                dict(psap="p0", lat=1, lon=1), dict(psap="p0", code=NASTY)])])), **settings)

    def call(self, headers, body=b"", uri=SOS, psap=None):
        return connect(self.phone, self.ecscf, self.phone.invite(self.ecscf, uri, headers, body), psap or self.first)


@pytest.fixture(scope="module")
def trunk(shared_lab):
    return Centres(shared_lab, dict(sip_request_uri=TRUNK, sip_headers=(
        'User-to-User: {code};encoding=hex\nX-Who: "{code}" <tel:{caller}> | X-Service: {service}')))


@pytest.mark.parametrize("uri, content, user", [
    (SOS, located(1, 1), "1120815"), ("tel:911", ([cell(1)],), "911007"), (f"{SOS}.police", ([cell(2)],), "1100815"),
    (SOS, ([cell(3)],), "1120815"), (SOS, ([cell(0)],), "112"), (SOS, with_document(pidf(civic(A3="Town"))), "11255"),
    (SOS, (["P-Access-Network-Info: ADSL;dsl-location=line"],), "11266")])
def test_request_uri_has_the_number_and_the_code_of_the_row_or_its_area(trunk, uri, content, user):
    invite = trunk.call(*content, uri=uri)[1].invite
    assert (invite.uri, invite.uris("Route")) == (f"sip:{user}@trunk.example.org;user=phone", [f"{trunk.first.uri};lr"])


def test_headers_replace_the_callers_and_one_with_a_gap_is_left_out(trunk):
    forged = "User-to-User: 99"
    invite = trunk.call([cell(1), ALICE, forged], uri=f"{SOS}.fire")[1].invite
    assert invite.copy_of("User-to-User", "X-Who", "X-Service") == [
        "User-to-User: 007;encoding=hex", 'X-Who: "007" <tel:+12065550123>', "X-Service: sos.fire"]
    assert trunk.call([cell(0), forged])[1].invite.copy_of("User-to-User", "X-Who", "X-Service") == ["X-Service: sos"]


def test_what_goes_into_a_template_stays_text(trunk):
    invite = trunk.call([cell(4), "P-Asserted-Identity: <sip:+1%3E%0D%0AX:@x>, <sip:*31%23@x;user=phone>"])[1].invite
    escaped = "a%20%22b%22%20%3Cc%3E%3Bd%40e%2C%3FX-Evil%3A%20%25"
    assert (invite.uri, invite["User-to-User"]) == (f"sip:112{escaped}@trunk.example.org;user=phone",
                                                    f"{escaped};encoding=hex")
    assert invite["X-Who"] == r'"a \"b\" <c>;d@e,?X-Evil: %" <tel:*31%23>' and not invite["X-Evil"]


def test_explain_shows_what_the_psap_gets(trunk):
    invite = trunk.call([cell(1), ALICE], uri="tel:110")[1].invite
    shown = trunk.ecscf.kamcmd("ims_emerg.explain", "uri=110", "caller=+12065550123", "pani=" + cell(1).split(": ")[1])
    for line in (invite.first_line, *invite.copy_of("Route", "User-to-User", "X-Who", "X-Service")):
        assert line in shown
    assert f"INVITE {SOS} SIP/2.0" in trunk.ecscf.kamcmd("ims_emerg.explain", "lat=1", "lon=1", "psap=p1")


def test_each_attempt_has_its_own_form(lab):
    net = Centres(lab, dict(sip_request_uri="sip:{code}@x", sip_headers="X-Code: 1", sip_location="none"))
    sent = net.phone.invite(net.ecscf, SOS, *located(1, 1))
    net.first.reply(net.first.expect("INVITE"), 503)
    invite = connect(net.phone, net.ecscf, sent, net.second)[1].invite
    assert (invite.uri, invite["X-Code"], invite["Geolocation"], invite.body) == (SOS, None, sent["Geolocation"],
                                                                                  sent.body)
    net.ecscf.rpc("psap_state", "p0", "up")
    assert net.call([cell(0)])[1].invite.uri == net.first.uri


def test_withheld_caller_is_in_no_template(lab):
    net = Centres(lab, dict(sip_request_uri="sip:112@x;from={caller}", sip_headers="X-A: {caller}"), HONOUR_PRIVACY=1)
    assert "0123" not in repr(net.call([cell(1), ALICE, "Privacy: id"])[1].invite)


def test_trunks_redirection_is_followed_in_its_form(lab):
    net, other = Centres(lab, dict(sip_request_uri=TRUNK, sip_location="none")), lab.peer()
    sent = net.phone.invite(net.ecscf, SOS, *located(1, 1))
    net.first.reply(net.first.expect("INVITE"), 302, [f"Contact: <{other.contact}>"])
    invite = connect(net.phone, net.ecscf, sent, other)[1].invite
    assert (invite.uri, invite.body) == (other.contact, SDP)


@pytest.mark.parametrize("column, value, cause", [
    ("sip_request_uri", "sip:{nummer}@x", "a brace that is not part of"), ("sip_request_uri", "sip:{code@x", "brace"),
    ("sip_request_uri", "{number}@x", "does not make"), ("sip_request_uri", "sip:1 2@x", "does not make"),
    ("sip_headers", "{code}", "Name: value"), ("sip_headers", "X-A: 1\nVia: 2", "cannot be set"),
    ("sip_headers", "Content-Length: 0", "cannot be set"), ("sip_headers", 'X-A: "{code}', "unclosed"),
    ("sip_location", "yes", "pass, add, none"), ("sip_identity", "caller", "reference, both")])
def test_bad_form_is_refused_with_file_line_and_cause(lab, column, value, cause):
    tables = lab.tables(psaps=sheet({"id": "a", "uri": "sip:x", "default": "sos", column: value}))
    done = subprocess.run([ROOT / "build/ims-emerg-check", tables], capture_output=True, text=True)
    [line] = [line for line in (done.stdout + done.stderr).splitlines() if "psaps.csv:2: " + column in line]
    assert done.returncode == 1 and cause in line


def plain(message):
    return message.copy_of("Content-Type", "Geolocation", "Geolocation-Routing", "Call-Info"), message.body


def test_none_gets_the_sdp_alone_in_the_whole_dialog_and_a_text_keeps_its_words(lab):
    net = Centres(lab, dict(sip_location="none"))
    content = with_document(pidf(circle(1, 1)), ["Geolocation: <https://x/1>", "Call-Info: <cid:msd>"],
                            [(["Content-Type: x/y", "Content-ID: <msd>"], b"\0")])
    calling, called = net.call(*content)
    assert plain(called.invite) == plain(calling.exchange("INVITE", called, *content)) == ([SDP_TYPE], SDP)
    text = multipart([(["Content-Type: text/plain"], b"help"), ([PIDF_TYPE], pidf(circle(1, 1)))])
    net.phone.request(net.ecscf, "MESSAGE", SOS, ["Content-Type: multipart/mixed;boundary=part"], text)
    assert plain(net.first.expect("MESSAGE")) == (["Content-Type: text/plain"], b"help")


@pytest.mark.parametrize("content", [([cell(1), SDP_TYPE], SDP), ([cell(1)], b""),
                                     with_document(pidf(civic(country="US")), [cell(1)])], ids=range(3))
def test_add_gives_the_networks_location_to_a_call_with_none(lab, content):
    net = Centres(lab, dict(sip_location="add"))
    invite = net.call(*content)[1].invite
    name = invite.uris("Geolocation")[0].removeprefix("cid:")
    added = etree.fromstring(invite.body[invite.body.rindex(b"<?xml"):].partition(b"\r\n--")[0])
    assert [added.findtext(f".//{{*}}{tag}") for tag in ("pos", "method")] == ["1.5 1.25", "Cell"]
    assert f"Content-ID: <{name}>" in repr(invite) and invite.headers("Geolocation-Routing") == ["yes"]
    assert (SDP in invite.body) == bool(content[1]) and len(invite.headers("Content-Type")) == 1
    for headers, body in (located(1, 1, headers=[cell(1)]), with_document(pidf(civic(country="US")), [cell(0)])):
        assert net.call(headers, body)[1].invite.body == body


@pytest.mark.parametrize("identity, further",
                         [("", []), ("both", ["sip:alice@ims.example.org", "tel:+1-206-555-0123"])])
def test_reference_number_replaces_the_identities_or_joins_them(lab, identity, further):
    lrf = lab.peer()
    net = Centres(lab, dict(sip_identity=identity), LRF=lrf.uri)
    lrf.automatic = lambda m: m.method == "INVITE" and lrf.reply(m, 300, [
        f"Contact: <{net.first.uri}?P-Asserted-Identity=tel:+1999>"])
    calling, called = net.call([ALICE])
    assert called.invite.uris("P-Asserted-Identity") == ["tel:+1999", *further]
    assert calling.exchange("UPDATE", called, [ALICE]).uris("P-Asserted-Identity") == further


@pytest.mark.parametrize("again", [200, 415])
def test_415_to_a_multipart_body_is_followed_once_by_the_sdp_alone(lab, again):
    net = Centres(lab, {})
    sent = net.phone.invite(net.ecscf, SOS, *located(1, 1, headers=["Geolocation: <https://x/1>"]))
    net.first.reply(net.first.expect("INVITE"), 415)
    net.first.expect("ACK")
    second = net.first.expect("INVITE")
    assert (second["Content-Type"], second.body) == ("application/sdp", SDP)
    assert second.uris("Geolocation") == ["https://x/1"]
    if again == 200:
        calling, called = connect(net.phone, net.ecscf, sent, net.first, arrived=second)
        assert calling.exchange("UPDATE", called, *located(1, 1)).body == SDP
    else:
        net.first.reply(second, 415)
        assert connect(net.phone, net.ecscf, sent, net.second)[1].invite.body == sent.body
    assert attempts_of(net.ecscf, sent)[:2] == [("p0", "415"), ("p0", str(again))]


def test_415_to_a_location_that_we_added_is_followed_by_the_call_as_it_came(lab):
    net = Centres(lab, dict(sip_location="add"))
    sent = net.phone.invite(net.ecscf, SOS, [cell(1)])
    net.first.reply(net.first.expect("INVITE"), 415)
    assert plain(connect(net.phone, net.ecscf, sent, net.first)[1].invite) == ([], b"")


def test_415_to_a_plain_body_means_the_next_psap(trunk):
    sent = trunk.phone.invite(trunk.ecscf, SOS, [cell(1), SDP_TYPE], SDP)
    trunk.first.reply(trunk.first.expect("INVITE", sent), 415)
    connect(trunk.phone, trunk.ecscf, sent, trunk.second)
    assert attempts_of(trunk.ecscf, sent) == [("p0", "415"), ("p1", "200")]


def test_full_psap_comes_after_its_backup_and_refuses_nothing(lab):
    net = Centres(lab, dict(max_calls=2))

    def counts():
        return [psap["calls"] for psap in net.ecscf.rpc_list("psaps")[:2]]
    calling, called = net.call([cell(1)])
    ringing = net.phone.invite(net.ecscf, SOS, [cell(1)])
    net.first.reply(waiting := net.first.expect("INVITE", ringing), 180)
    net.call([cell(1)], psap=net.second)
    assert counts() == [2, 1]
    sent = net.phone.invite(net.ecscf, SOS, [cell(1)])
    net.second.reply(net.second.expect("INVITE", sent), 486)
    connect(net.phone, net.ecscf, sent, net.first)
    assert counts() == [3, 1]
    called.exchange("BYE", calling)
    net.first.reply(waiting, 603)
    wait_for(lambda: counts() == [1, 1], "the calls to be counted out")
    net.call([cell(1)])
