"""The script reads, inserts and removes the 3GPP IMS XML body."""

import email

import pytest

from lab.bodies import SDP, SDP_TYPE, multipart

TYPE = "application/3gpp-ims+xml"
OLD = (b'<ims-3gpp version="1"><alternative-service><type><emergency/></type><reason>a &amp; b</reason>'
       b"<action>emergency-registration</action></alternative-service><service-info>i</service-info></ims-3gpp>")
MIXED = "Content-Type: multipart/mixed;boundary=part"
BODIES = {
    "none": ([], b""),
    "alone": ([f"Content-Type: {TYPE}"], OLD),
    "sdp": ([SDP_TYPE, "Content-Disposition: session"], SDP),
    "mixed": ([MIXED], multipart([([SDP_TYPE], SDP), ([f"Content-Type: {TYPE}"], OLD)])),
}


@pytest.fixture(scope="module")
def relay(shared_lab):
    hop, phone = shared_lab.peer(), shared_lab.peer()
    server = shared_lab.script(f"""
        append_hf("X-Read: $emerg(3gpp_type)|$emerg(3gpp_reason)|$emerg(3gpp_action)|$emerg(3gpp_info)\\r\\n");
        if($rU =~ "remove") ims_3gpp_remove();
        if($rU =~ "info") ims_3gpp_insert_info("<new>");
        if($rU =~ "alternative") ims_3gpp_insert_alternative("<new>", "ims-emergency");
        $du = "{hop.uri}"; t_relay();""", 'loadmodule "textops.so"')

    def through(action, body):
        arrived = hop.expect("MESSAGE", phone.request(server, "MESSAGE", f"sip:{action}@x", *BODIES[body]))
        hop.reply(arrived, 200)
        assert int(arrived["Content-Length"]) == len(arrived.body)
        return arrived
    return through


def parts_of(message):
    parsed = email.message_from_bytes(f"Content-Type: {message['Content-Type']}\r\n\r\n".encode() + message.body)
    assert not parsed.defects and len(message.headers("Content-Type")) == bool(message.body)
    return [(part.get_content_type(), part.get_payload(decode=True)) for part in parsed.walk()
            if message.body and not part.is_multipart()]


@pytest.mark.parametrize("body", ["alone", "mixed"])
def test_script_reads_the_3gpp_body(relay, body):
    assert relay("read", body)["X-Read"] == "emergency|a & b|emergency-registration|i"


@pytest.mark.parametrize("body", BODIES)
def test_script_removes_the_3gpp_body(relay, body):
    assert parts_of(relay("remove", body)) == [("application/sdp", SDP)] * (body in ("sdp", "mixed"))


@pytest.mark.parametrize("action", ["info", "alternative", "remove-info"])
@pytest.mark.parametrize("body", BODIES)
def test_script_inserts_the_3gpp_body(relay, body, action):
    *others, (kind, added) = parts_of(relay(action, body))
    assert others == [("application/sdp", SDP)] * (body in ("sdp", "mixed"))
    assert kind == TYPE and b"&lt;new&gt;" in added
