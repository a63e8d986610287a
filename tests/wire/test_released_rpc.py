"""The answers of a release's RPC commands keep their members. JSON-RPC shows their types, which kamcmd does not."""

import json
import socket

from ims import Edge
from lab.bodies import civic, located, lte, pidf, with_document
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from lab.system import PATIENCE
from released import PATIENT, assert_keeps, each_release, extended, recorded, with_names, with_types
from rig import SOS

JSON_RPC = 'loadmodule "jsonrpcs.so"\nmodparam("jsonrpcs", "transport", 4)'
# In this order, as some change what later ones answer.
QUESTIONS = {
    "ecscf": ["tables", "explain lat=1 lon=1 caller=+12065550123", "explain uri=tel:5550199", "explain psap=p1",
              "calls call_id=position", "calls call_id=address", "calls psap=p0", "calls service=none",
              "calls caller=none", "calls source=none", "calls icid=none", "psap_state p1 down", "psap_state none up",
              "psaps", "psaps limit=1", "psaps offset=1", "psaps state=down", "psaps id=p0", "psaps name=none",
              "psaps uri=none", "hops address={second}", "hops state=none", "hops tcp=none", "lost_flush", "check",
              "check {next}", "reload", "release position", "release none", "stats"],
    "pcscf": ["registrations", "registrations sos=1", "registrations aor=none", "registrations contact=none",
              "registrations flow=none", "registrations identities=none"]}
# A later release may understand the question, so these are not recorded.
NOT_UNDERSTOOD = [{"fault": 400}, {"fault": 500}]
CHANGING = ("age", "memory_kb", "load_ms", "directory", "checksum", "expires", "path")


def ask(server, command, *words):
    """The result, or the code of the fault."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as client:
        client.settimeout(PATIENCE)
        client.bind(str(address := server.run_dir / "client"))
        client.sendto(json.dumps({"jsonrpc": "2.0", "id": 1, "method": f"ims_emerg.{command}",
                                  "params": words}).encode(), str(server.run_dir / "kamailio_rpc.sock"))
        answer = json.loads(client.recv(65536))
    address.unlink()
    return {"fault": answer["error"]["code"]} if "error" in answer else answer["result"]


def without_prose(command, answer):
    """Sentences may be reworded, and the counters' values are held with the metrics."""
    if isinstance(answer, str):
        return "<str>"
    if command == "stats":
        return with_types(answer, *answer)
    if command in ("check", "reload") and isinstance(answer, list):
        return [item for item in answer if not isinstance(item, str)]
    return answer


def observe_rpc(lab, cfgs, questions=QUESTIONS):
    phone, first, second = (lab.peer() for _ in range(3))
    ecscf = lab.ecscf(f"tel:+12065550188,{first.uri},", second, role=extended(lab, cfgs / "ecscf.cfg", JSON_RPC),
                      tables={"cells": "mcc,mnc,psap\n310,410,p0"}, **PATIENT)
    charging = ["P-Charging-Vector: icid-value=abc1;orig-ioi=visited.example.org;pdngw=192.0.2.1",
                "P-Charging-Function-Addresses: ccf=c", "P-Asserted-Identity: <tel:+12065550123>"]
    sent = phone.invite(ecscf, SOS, *located(1.5, 1.25, 30, ["Call-ID: position", lte("3104102B010A1B2C3"), *charging]))
    connect(phone, ecscf, sent, first, headers=["P-Charging-Vector: icid-value=abc1;term-ioi=psap.example.org"])
    sent = phone.invite(ecscf, SOS, *with_document(pidf(civic(country="US", A3="Town")), [
        "Call-ID: address", "P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=00005e005301", *charging]))
    connect(phone, ecscf, sent, second)
    edge = Edge(lab, role=extended(lab, cfgs / "pcscf.cfg", JSON_RPC), TABLES="")
    edge.register(phone, contacts=f"<{phone.contact};sos>;expires=600")

    servers = {"ecscf": ecscf, "pcscf": edge.pcscf}
    places = {"second": second.address,
              "next": lab.tables(psaps=f"id,uri,default\np1,{second.uri},sos", cells="mcc,mnc,psap\n310,410,p1")}
    answers = {role: {} for role in questions}
    for role in questions:
        for question in questions[role]:
            command, *words = question.format(**places).split()
            if (answer := ask(servers[role], command, *words)) not in NOT_UNDERSTOOD:
                answers[role][question] = without_prose(command, answer)
    return with_types(with_names(answers, phone=phone, first=first, second=second), *CHANGING)


@each_release("rpc.json")
def test_each_answer_has_its_members(lab, release):
    old = recorded(release, "rpc")
    assert {question.split()[0] for role in old for question in old[role]} == set(
        recorded(release, "interface")["commands"])
    assert_keeps(observe_rpc(lab, CONFIGURATIONS, old), old)
