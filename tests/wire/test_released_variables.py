"""For the same requests, a script's variables have the values that they had in a release."""

from lab.bodies import civic, located, lte, pidf, with_document
from lab.sip import connect
from released import PATIENT, assert_keeps, cfgs_of, each_release, recorded, with_names
from rig import SOS

REQUESTS = {
    "position": ("tel:112", *located(1.5, 1.25, headers=[
        lte("232012B010A1B2C3"), "P-Asserted-Identity: <tel:+12065550123>",
        "Session-Expires: 1800"])),
    "address": (f"{SOS}.police", *with_document(pidf(civic(country="US", A1="WA", A2="King", A3="Town", PC="98101")))),
    "wifi": ("urn:service:test.sos", ["P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=00005e005301"])}


def observe_variables(lab, cfgs, names):
    """Those that are $null are left out, as a later release may know more."""
    variables = [f"$emerg({name})" for name in names] + ["$emerg_calls(p0)", "$emerg_calls(p1)"]
    replies = "".join(f'append_to_reply("X-{index}: {variable}\\r\\n");' for index, variable in enumerate(variables))
    script = lab.file(f"""#!KAMAILIO
include_file "{cfgs}/routes/server.cfg"
include_file "{cfgs}/routes/ecscf.cfg"
request_route {{
    route(EMERG_RECEIVE);
    route(EMERG_ANSWER_PING);
    if(!is_method("MESSAGE"))
        route(EMERG_ECSCF);
    {replies}
    sl_send_reply("200", "OK");
}}
""", ".cfg")
    phone, first, second = (lab.peer() for _ in range(3))
    ecscf = lab.ecscf(first, second, role=script, PLMN="310-410", tables={"civic": "a3,psap,code\nTown,p0,0815"},
                      **PATIENT)
    connect(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), first)
    answers = {name: phone.response(phone.request(ecscf, "MESSAGE", *request)) for name, request in REQUESTS.items()}
    return with_names({name: {variable: answer[f"X-{index}"] for index, variable in enumerate(variables)
                              if answer[f"X-{index}"] != "<null>"} for name, answer in answers.items()},
                      first=first, second=second)


@each_release("variables.json")
def test_each_variable_has_its_value(lab, release):
    today = observe_variables(lab, cfgs_of(lab, release, "today's routes"), recorded(release, "interface")["variables"])
    assert_keeps(today, recorded(release, "variables"))
