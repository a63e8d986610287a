"""The same calls get audit lines and call records with all that a release wrote into them."""

import json
import re

from lab.bodies import civic, located, lte, pidf, with_document
from lab.sip import connect
from lab.system import wait_for
from released import PATIENT, assert_keeps, cfgs_of, each_release, recorded, with_either_routes, with_names, with_types
from rig import SOS, audit_of

VECTOR = "P-Charging-Vector: icid-value=abc1"
TABLES = {"civic": "a3,psap\nTown,p0", "cells": "mcc,mnc,psap\n310,410,p0", "access": "id,psap\n00005e005301,p0"}


def invite(phone, server, call_id, headers=(), body=b""):
    return phone.invite(server, SOS, [f"Call-ID: {call_id}", "P-Asserted-Identity: <tel:+12065550123>",
                                      f"{VECTOR};orig-ioi=visited.example.org", *headers], body)


# In the releases a 6xx ended a call.
WITH_6XX_FINAL = 'modparam("ims_emerg", "final_statuses", "6xx")'


def place_answered_calls(phone, ecscf, first, second):
    sent = invite(phone, ecscf, "backup", *located(1.5, 1.25, headers=[lte("3104102B010A1B2C3")]))
    first.reply(first.expect("INVITE", sent), 486)
    second.reply(arrived := second.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    calling, called = connect(phone, ecscf, sent, second, None, [f"{VECTOR};term-ioi=psap.example.org"], arrived)
    calling.exchange("BYE", called)

    sent = invite(phone, ecscf, "address", *with_document(pidf(civic(country="US", A1="WA", A3="Town", RD="Elm"))))
    calling, called = connect(phone, ecscf, sent, first)
    called.exchange("BYE", calling)

    sent = invite(phone, ecscf, "released", ["P-Access-Network-Info: IEEE-802.11;i-wlan-node-id=00005e005301"])
    connect(phone, ecscf, sent, first)
    ecscf.rpc("release", sent.call_id)
    for peer in (phone, first):
        peer.reply(peer.expect("BYE", sent), 200)
    return ["backup", "address", "released"]


def place_failing_calls(phone, ecscf, first, second):
    sent = invite(phone, ecscf, "declined", [lte("3104102B010A1B2C3")])
    first.reply(first.expect("INVITE", sent), 603)
    phone.response(sent)

    sent = invite(phone, ecscf, "cancelled", *located(1, 1))
    first.reply(arrived := first.expect("INVITE", sent), 180)
    phone.response(sent, 180)
    phone.cancel(sent)
    first.reply(first.expect("CANCEL", sent), 200)
    first.reply(arrived, 487)
    phone.response(sent)

    sent = invite(phone, ecscf, "odd;id=1%")
    second.reply(second.expect("INVITE", sent), 486)
    phone.response(sent)
    return ["declined", "cancelled", "odd;id=1%"]


def audit_in_file(path, call_id):
    def lines():
        found = map(json.loads, re.findall(r"(.*)\n", path.read_text()))
        return [line for line in found if line["call_id"] == call_id]
    [line] = wait_for(lines, "the audit line")
    return line


def cdr_in_log(server, call_id):
    """Digits of times become 0, which leaves their form."""
    escaped = re.sub("[;=%]", lambda found: f"%{ord(found[0]):02X}", call_id)
    [line] = wait_for(lambda: re.findall(rf"(start_time=.*; call_id={escaped}(?:; .*)?)\n", server.log), "the record")
    record = dict(part.split("=", 1) for part in line.split("; "))
    return {name: re.sub(r"\d", "0", re.sub(r"^\d+", "0", value) if name == "duration" else value)
            if name == "duration" or name.endswith("_time") else value for name, value in record.items()}


def observe_records(lab, cfgs, last_line=""):
    phone, first, second, silent = (lab.peer() for _ in range(4))
    file = lab.file("")
    cfg = lab.file(f'#!KAMAILIO\ninclude_file "{cfgs}/ecscf.cfg"\n{last_line}\n', ".cfg")

    def start(*psaps, **settings):
        return lab.ecscf(*psaps, role=cfg, tables=TABLES,
                         **{**PATIENT, "CDR": 1, "IOI": "home.example.org", "FAILURE_HOLD": 0, **settings})

    # These two end by a timer, which runs while the others are placed.
    lrf = lab.ecscf(first, role=cfgs / "lrf.cfg", IOI="lrf.example.org", **PATIENT)
    servers = {"outlasting": start(first, LRF=lrf.uri, CALL_LIFETIME=2), "unanswered": start(silent, HOP_TIMEOUT=100)}
    connect(phone, servers["outlasting"], invite(phone, servers["outlasting"], "outlasting", *located(1, 1)), first)
    unanswered = invite(phone, servers["unanswered"], "unanswered")

    plain, personal = start(first, second), start(first, second, AUDIT_PERSONAL=1, AUDIT_FILE=file)
    for place in (place_answered_calls, place_failing_calls):
        servers |= dict.fromkeys(place(phone, plain, first, second), plain)
    phone.response(unanswered)
    lines = {"audit": {call_id: audit_of(server, call_id) for call_id, server in servers.items()},
             "audit_personal": {call_id: audit_in_file(file, call_id)
                                for call_id in place_answered_calls(lab.peer(), personal, first, second)}}
    for line in (*lines["audit"].values(), *lines["audit_personal"].values()):
        line["time"] = re.sub(r"\d", "0", line["time"])
    if (cfgs / "routes/cdr.cfg").exists():
        lines["cdr"] = {call_id: cdr_in_log(server, call_id) for call_id, server in servers.items()}
    return with_types(with_names(lines, lrf=lrf, first=first), "delay_ms")


@each_release("records.json")
@with_either_routes
def test_audit_lines_and_call_records_have_what_they_had(lab, release, routes):
    today, old = observe_records(lab, cfgs_of(lab, release, routes), WITH_6XX_FINAL), recorded(release, "records")
    assert_keeps(today, old)
    personal = {name for call_id, line in old["audit_personal"].items() for name in line.keys() - old["audit"][call_id]}
    assert personal and not any(personal & line.keys() for line in today["audit"].values())
