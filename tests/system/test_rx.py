"""What a PCRF is asked, and what becomes of its answers."""

import re
import signal
import subprocess

import pytest

from database import new_database
from ims import ALICE, Edge, StockEdge
from lab.bodies import SDP_TYPE, located, multipart
from lab.diameter import ABORT, NO_LOCATION, RE_AUTH, REFUSED, THREE_GPP, action, avp, subscriber
from lab.load import Call
from lab.media import Media, Rtpengine
from lab.pcrf import value_of
from lab.sip import Leg, connect
from lab.system import Process, wait_for
from rig import SOS, attempts_of
from rx import ABROAD, HOME_CELL, HOME_ENTRY, IMSI, MSISDN, ROAMER, await_link, await_no_sessions, counted, with_pcrf


def sdp(host, *lines):
    return "\r\n".join(["v=0", f"c=IN IP{6 if ':' in host else 4} {host}", *lines, ""]).encode()


def is_final(aar):
    return aar["Service-Info-Status"] == 0


def answer(edge, phone, sent, body):
    arrived = edge.ecscf.expect("INVITE", sent)
    ok = edge.ecscf.reply(arrived, 200, [SDP_TYPE], body)
    calling = Leg(phone, edge.pcscf, sent, phone.response(sent, 200), True)
    calling.send("ACK")
    return calling, Leg(edge.ecscf, edge.pcscf, arrived, ok, False)


@pytest.mark.parametrize("kind, announces", [(Edge, "vendor"), (Edge, "plain"), (StockEdge, "vendor")])
def test_caller_with_no_sim_gets_a_bearer_a_cell_and_a_number(lab, kind, announces):
    edge, pcrf = with_pcrf(lab, kind, announces, RX_PRIORITY=7)
    phone = lab.peer("127.0.0.9")
    forged = ["P-Preferred-Identity: <sip:boss@x>", "P-Asserted-Identity: <sip:boss@x>",
              "P-Access-Network-Info: 3GPP-NR;utran-cell-id-3gpp=31041000000100000000B;network-provided"]
    calling, called = edge.call(phone, f"{SOS}.fire", *located(1, 1, headers=forged))
    aar = pcrf.take("AAR")
    assert [aar[name] for name in ("Framed-IP-Address", "Service-URN", "Reservation-Priority", "Required-Access-Info",
                                   "AF-Requested-Data", "Destination-Realm", "Rx-Request-Type")] == [
        "\x7f\0\0\x09", "sos.fire", 7, 0, 1, "example.org", 0]
    assert 12 in aar.avps["Specific-Action"]
    assert called.invite["P-Charging-Vector"] == f"icid-value={aar['AF-Charging-Identifier']}"
    assert called.invite.headers("P-Access-Network-Info") == [HOME_ENTRY]
    assert called.invite.uris("P-Asserted-Identity") == [f"tel:+{MSISDN}", ROAMER]
    assert "boss" not in repr(called.invite) and called.invite.body == calling.invite.body
    assert pcrf.take("RAA", aar.session)["Result-Code"] == 2001
    called.exchange("BYE", calling)
    assert pcrf.take("STR", aar.session)["Destination-Host"] == "localhost"
    await_no_sessions(edge, pcrf)


def test_registered_caller_keeps_its_identity(lab, phone):
    edge, pcrf = with_pcrf(lab)
    edge.register(phone)
    assert edge.outcome(phone, "tel:112").uris("P-Asserted-Identity") == [ALICE, "tel:+12065550123"]
    assert pcrf.take("AAR")["AF-Requested-Data"] is None


def test_identity_is_what_the_pcrf_has_of_it_and_another_imei_is_only_logged(lab, phone):
    edge, pcrf = with_pcrf(lab)
    headers = [f'Contact: <{phone.contact}>;+sip.instance="<urn:gsma:imei:35209900-176148-0>"',
               "P-Preferred-Identity: <sip:mine@x>"]
    for known, asserted in ((subscriber(MSISDN, imeisv="3520990017614823"), [f"tel:+{MSISDN}"]),
                            (subscriber(imsi=IMSI), [ROAMER]), (subscriber("1>\r\nX: 12345"), []), (b"", [])):
        pcrf.on_aar = lambda aar: pcrf.grant(aar, known + NO_LOCATION)
        invite = edge.outcome(phone, SOS, headers)
        assert (invite.uris("P-Asserted-Identity"), bool(invite["P-Preferred-Identity"])) == (asserted, not asserted)
    assert "IMEI" not in edge.pcscf.log
    pcrf.on_aar = lambda aar: pcrf.grant(aar, subscriber(MSISDN, imeisv="3520990099999923") + NO_LOCATION)
    assert edge.outcome(phone, SOS, headers).uri == SOS and "IMEI is not the one" in edge.pcscf.log


def test_networks_cell_wins_for_the_roaming_check(lab, phone):
    edge, pcrf = with_pcrf(lab)
    for network, claimed, status in ((HOME_CELL, "2320100010000002", 0), (ABROAD, "3104100009000FFFF", 380)):
        pcrf.on_aar = lambda aar: pcrf.grant(aar, location=network)
        assert edge.outcome(
            phone, "tel:112",
            [f"P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp={claimed}"]).status == status
    await_no_sessions(edge, pcrf)


def test_each_kind_of_cell_wins_at_the_ecscf(lab, phone):
    psaps = [lab.peer(), lab.peer(), lab.peer()]
    ecscf = lab.ecscf(*psaps, tables={"cells": "mcc,mnc,area,cell,psap\n310,410,9,1,p0\n310,410,258,772,p1\n"})
    edge, pcrf = with_pcrf(lab, ecscf=ecscf)
    for octets, entry in (("00 130014 0102 0304", "3GPP-GERAN;cgi-3gpp=31041001020304"),
                          ("01 130014 0102 0304", "3GPP-UTRAN;utran-sai-3gpp=31041001020304"),
                          ("82 130014 0102 130014 00000304", "3GPP-E-UTRAN;utran-cell-id-3gpp=31041001020000304"),
                          ("89 130014 000102 130014 0000000304", "3GPP-NR;utran-cell-id-3gpp=310410000102000000304"),
                          ("89 134001 000102 134001 0000000304", "3GPP-NR;utran-cell-id-3gpp=310410000102000000304")):
        pcrf.on_aar = lambda aar: pcrf.grant(aar, location=octets)
        own = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=31041000090000001"
        sent = phone.invite(edge.pcscf, SOS, [f"P-Access-Network-Info: {own}"])
        calling, called = connect(phone, edge.pcscf, sent, psaps[1], ecscf)
        assert called.invite.values("P-Access-Network-Info") == [own, f"{entry};network-provided"]
        assert attempts_of(ecscf, sent) == [("p1", "200")]


def test_second_ecscf_gets_the_same_request(lab, phone):
    first, second, rtpengine = lab.peer().answer_probes(), lab.peer().answer_probes(), Rtpengine(lab.directory)
    lab.callback(rtpengine.stop)
    edge, pcrf = with_pcrf(lab, ecscf=first, ECSCF_LIST=lab.pool(first, second), RTPENGINE=rtpengine.url)
    sent = phone.invite(edge.pcscf, SOS, *located(1, 1, headers=["Resource-Priority: wps.0"]))
    first.reply(tried := first.expect("INVITE"), 503)
    again = second.expect("INVITE")
    own = ("Via", "Route", "Record-Route", "Emergency-Deadline")
    assert (again.without(*own), again.body) == (tried.without(*own), tried.body)
    assert again["P-Access-Network-Info"] == HOME_ENTRY and not again["Resource-Priority"]
    assert rtpengine.host.encode() in again.body
    second.reply(again, 422)
    assert phone.response(sent).status == 422
    assert (counted(edge, "forwarded"), counted(edge, "ecscf_failovers"), counted(edge, "rx_opened")) == (1, 1, 1)


def test_flows_are_as_the_phone_sees_them(lab, phone):
    rtpengine = Rtpengine(lab.directory)
    lab.callback(rtpengine.stop)
    edge, pcrf = with_pcrf(lab, RTPENGINE=rtpengine.url)
    near, far, moved = (lab.enter_context(Media(f"127.0.0.{host}")) for host in (21, 22, 23))

    def assert_told(media, seen):
        aar = pcrf.take("AAR", wanted=is_final)
        for index, kind in enumerate(("audio", "text")):
            own = f"{media.host} {media.sockets[kind].getsockname()[1]}"
            relay = f"{rtpengine.host} {int(re.findall(rf'm={kind} ([0-9]+)'.encode(), seen)[0])}"
            assert aar.filters(index)[:2] == [f"permit out 17 from {relay} to {own}",
                                              f"permit in 17 from {own} to {relay}"]
        assert [value_of(component, "Media-Type") for component in aar.components] == [0, 5]

    calling, called = answer(edge, phone, phone.invite(edge.pcscf, SOS, [SDP_TYPE], near.sdp), far.sdp)
    assert_told(near, calling.answer.body)
    offer = called.send("INVITE", ["Content-Type: multipart/mixed;boundary=part"], multipart([([SDP_TYPE], far.sdp)]))
    phone.reply(arrived := phone.expect("INVITE"), 200, [SDP_TYPE], moved.sdp)
    edge.ecscf.response(offer, 200)
    assert_told(moved, arrived.body)


def test_each_offer_and_answer_updates_the_bearer(lab, phone):
    edge, pcrf = with_pcrf(lab)
    voice, video = "m=audio 4000 RTP/AVP 96", "m=video 4002 RTP/AVP 97"

    def told():
        aar = pcrf.take("AAR")
        return is_final(aar), [value_of(component, "Flow-Status") for component in aar.components]

    sent = phone.invite(edge.pcscf, SOS, [SDP_TYPE], sdp("10.0.0.1", voice, "a=inactive"))
    assert told() == (False, [3])
    arrived = edge.ecscf.expect("INVITE")
    early = edge.ecscf.reply(arrived, 183, [SDP_TYPE], sdp("10.0.0.2", voice, "a=inactive"))
    calling = Leg(phone, edge.pcscf, sent, phone.response(sent, 183), True)
    called = Leg(edge.ecscf, edge.pcscf, arrived, early, False)
    assert told() == (True, [3])
    for leg, other, method, offered, status, answered, first, then in (
            (calling, called, "UPDATE", [voice], 200, [voice], [3], [2]),
            (called, calling, "UPDATE", [voice, video], 488, [], [2, 2], [2, 4]),
            (called, calling, "UPDATE", [voice, "a=sendonly", video], 200, [voice, "m=video 0 RTP/AVP 97"],
             [1, 2], [1, 4])):
        request = leg.send(method, [SDP_TYPE], sdp("10.0.0.1" if leg is calling else "10.0.0.2", *offered))
        assert told() == (False, first)
        other.peer.reply(other.peer.expect(method), status, [SDP_TYPE],
                         sdp("10.0.0.2" if leg is calling else "10.0.0.1", *answered))
        assert (leg.peer.response(request).status, told()) == (status, (True, then))


def test_bearer_is_that_of_the_callee_who_answers(lab, phone):
    edge, pcrf = with_pcrf(lab)

    def voice(port):
        return [SDP_TYPE], sdp("10.0.0.2", f"m=audio {port} RTP/AVP 8")

    def far_port():
        return int(pcrf.take("AAR", wanted=is_final).filters()[1].split()[-1])

    sent = phone.invite(edge.pcscf, SOS, *voice(4000))
    arrived, legs = edge.ecscf.expect("INVITE"), {}
    for edge.ecscf.tag, port in (("a", 5000), ("b", 6000)):
        edge.ecscf.reply(arrived, 183, *voice(port))
        legs[port] = Leg(phone, edge.pcscf, sent, phone.response(sent, 183), True)
        assert far_port() == port
        if port == 5000:
            update = legs[port].send("UPDATE", *voice(4000))
            pcrf.take("AAR", wanted=lambda aar: aar["Rx-Request-Type"])
            edge.ecscf.reply(edge.ecscf.expect("UPDATE"), 200, *voice(5004))
            assert (phone.response(update).status, far_port()) == (200, 5004)
    legs[6000].send("BYE")
    edge.ecscf.expect("BYE")
    edge.ecscf.tag = "a"
    edge.ecscf.reply(arrived, 200, *voice(5000))
    assert far_port() == 5004


def test_offer_of_the_psap_is_answered_in_the_ack(lab):
    edge, pcrf = with_pcrf(lab, host="::1", ecscf=lab.peer("::1").answer_probes())
    phone = lab.peer("::1")
    sent = phone.invite(edge.pcscf)
    aar = pcrf.take("AAR")
    assert (aar["Framed-IPv6-Prefix"], aar.components) == ("\0\x80" + "\0" * 15 + "\1", [])
    edge.ecscf.reply(edge.ecscf.expect("INVITE"), 200, [SDP_TYPE], sdp("2001:db8::2", "m=audio 5000 RTP/AVP 8"))
    Leg(phone, edge.pcscf, sent, phone.response(sent, 200), True).send(
        "ACK", [SDP_TYPE], sdp("2001:db8::1", "m=audio 4000 RTP/AVP 8"))
    assert "permit in 17 from 2001:db8::1 4000 to 2001:db8::2 5000" in pcrf.take("AAR", wanted=is_final).filters()


def test_refused_text_is_asked_again_as_voice_alone(lab, phone):
    edge, pcrf = with_pcrf(lab)
    pcrf.on_aar = lambda aar: (pcrf.reply(aar, REFUSED) if len(aar.components) > 1
                               else pcrf.grant(aar, subscriber(MSISDN), HOME_CELL))
    both = sdp("10.0.0.1", "m=text 4002 RTP/AVP 98", "m=audio 4000 RTP/AVP 8")
    calling, called = answer(edge, phone, phone.invite(edge.pcscf, "tel:112", [SDP_TYPE], both), both)
    assert (called.invite["P-Access-Network-Info"], called.invite.body) == (HOME_ENTRY, both)
    assert [component["Media-Component-Number"] for component in pcrf.take("AAR", wanted=is_final).components] == [2]
    assert (counted(edge, "rx_voice_only"), counted(edge, "rx_refusals")) == (1, 0)


def test_every_rar_and_asr_is_answered(lab, phone):
    edge, pcrf = with_pcrf(lab)
    calling, called = edge.call(phone, SOS)
    session = pcrf.take("RAA").session
    proxy = avp(284, avp(280, "dra.example.org") + avp(33, "state"))
    for command, name, of, avps, result in (
            (RE_AUTH, "RAA", session, action(2), 2001), (RE_AUTH, "RAA", session, action(9) + proxy, 2001),
            (RE_AUTH, "RAA", "pcscf.ims.example.org;1;2", action(2), 5002),
            (ABORT, "ASA", "pcscf.ims.example.org;1;2;emerg1", avp(500, 0, THREE_GPP), 5002),
            (ABORT, "ASA", session, avp(500, 0, THREE_GPP) + proxy, 2001)):
        pcrf.send(command, of, avps)
        answered = pcrf.take(name, of)
        assert (answered["Result-Code"], bool(answered["Proxy-Info"])) == (result, proxy in avps)
    pcrf.take("STR", session)
    calling.exchange("INFO", called)
    calling.exchange("BYE", called)
    await_no_sessions(edge, pcrf)
    assert counted(edge, "rx_aborts") == counted(edge, "rx_opened") == 1


def test_each_way_of_ending_sends_an_str(lab, phone):
    edge, pcrf = with_pcrf(lab, HOP_TIMEOUT=300)
    for status in (422, 603, 503, None, 180):
        sent = phone.invite(edge.pcscf)
        arrived = edge.ecscf.expect("INVITE", sent)
        if status:
            edge.ecscf.reply(arrived, status)
        if status == 180:
            phone.response(sent, 180)
            phone.cancel(sent)
            edge.ecscf.reply(edge.ecscf.expect("CANCEL", sent), 200)
            edge.ecscf.reply(arrived, 487)
        assert phone.response(sent).status == {422: 422, 180: 487}.get(status, 380)
        pcrf.take("STR", pcrf.take("AAR").session)
    text = phone.request(edge.pcscf, "MESSAGE", SOS, ["Content-Type: text/plain"], b"help")
    edge.ecscf.reply(arrived := edge.ecscf.expect("MESSAGE"), 200)
    assert (phone.response(text).status, arrived["P-Access-Network-Info"]) == (200, HOME_ENTRY)
    await_no_sessions(edge, pcrf)


def test_session_of_a_call_from_before_a_restart_is_updated_and_ended(lab, phone):
    database = new_database(lab)
    edge, pcrf = with_pcrf(lab, **database.settings)
    voice = "m=audio 4000 RTP/AVP 8"
    calling, called = answer(edge, phone, phone.invite(edge.pcscf, SOS, [SDP_TYPE], sdp("10.0.0.1", voice)),
                             sdp("10.0.0.2", voice))
    session = pcrf.take("AAR", wanted=is_final).session
    wait_for(lambda: all(mark in str(database.query("SELECT record FROM ims_emerg")) for mark in (session, "legs")),
             "the call's records")
    edge.pcscf.kill()
    await_link(edge.pcscf.start())
    calling.exchange("UPDATE", called, [SDP_TYPE], sdp("10.0.0.3", voice))
    assert pcrf.take("AAR", session, lambda aar: "10.0.0.3" in aar.filters()[0])["Service-URN"] == "sos"
    called.exchange("BYE", calling)
    await_no_sessions(edge, pcrf)


def test_10000_mixed_calls_leave_no_session_and_no_memory(lab):
    decliner = lab.script('sl_send_reply("603", "No");')
    rows = ["id,uri,default", f"a,sip:a@{lab.sipp('psap').address},sos",
            f"b,sip:b@{lab.sipp('queue').address},sos.fire", f"c,{decliner.uri},sos.gas"]
    patient = {"memory": 512, "HOP_TIMEOUT": 20000, "PROBE_INTERVAL": 0, "FINAL_STATUSES": "603"}
    ecscf = lab.ecscf(tables={"areas": [], "psaps": "\n".join(rows)}, **patient)
    edge, pcrf = with_pcrf(lab, ecscf=ecscf, TABLES=lab.tables(numbers="number,service\n110,police\n133,marine"),
                           **patient)
    pcrf.on_aar = lambda aar: (pcrf.reply(aar, REFUSED) if aar["Service-URN"] == "sos.police" else
                               pcrf.grant(aar, location=ABROAD if aar["Service-URN"] == "sos.marine" else HOME_CELL))
    calls = [Call("a"), Call("a", "tel:112"), Call("a", f"{SOS}.police"), Call("487", f"{SOS}.fire"),
             Call("603", f"{SOS}.gas"), Call("380", "tel:110"), Call("380", "tel:133")]

    def memory_after(count):
        lab.load(edge.pcscf, calls, count, 250).finish()
        await_no_sessions(edge, pcrf)
        wait_for(lambda: not edge.pcscf.rpc("tm.stats")["current"], "all transactions to end", 90)
        return edge.pcscf.rpc("core.shmmem")["real_used"]

    before = memory_after(70)
    assert memory_after(10000) - before < 20000 and counted(edge, "rx_closed") == 10070


def test_tshark_decodes_each_kind_of_message_with_no_warning(lab, phone):
    edge, pcrf = with_pcrf(lab)
    capture, decode = lab.directory / "rx.pcapng", ["-d", f"tcp.port=={pcrf.port},diameter"]
    tshark = Process(["tshark", "-i", "lo", "-l", "-P", "-w", capture, "-f", f"tcp port {pcrf.port}", *decode],
                     lab.directory / "tshark.log")
    lab.callback(tshark.stop)
    wait_for(lambda: "Watchdog" in tshark.log, "the capture to start", 60)
    both = sdp("10.0.0.1", "m=audio 4000 RTP/AVP 8", "b=AS:41", "b=RS:512", "b=RR:1537", "m=text 4002 RTP/AVP 98")
    answer(edge, phone, phone.invite(edge.pcscf, SOS, [SDP_TYPE], both), both)
    pcrf.send(ABORT, pcrf.take("AAR", wanted=is_final).session, avp(500, 0, THREE_GPP))
    wait_for(lambda: "Session-Termination Answer" in tshark.log and "Abort-Session Answer" in tshark.log,
             "the capture to catch up", 60)
    tshark.popen.send_signal(signal.SIGINT)
    tshark.popen.wait(20)

    def shown(*options):
        return subprocess.run(["tshark", "-r", capture, *decode, *options],
                              check=True, capture_output=True, text=True).stdout
    text = shown("-O", "diameter", "-Y", "diameter.applicationId == 16777236")
    assert set(re.findall(r"Command Code: .*?(\d{3})", text)) == {"258", "265", "274", "275"}
    assert "Service-URN(525)" in text and "Reservation-Priority(458)" in text and "ECI" in text
    assert "Unknown" not in text and "Expert Info" not in text
