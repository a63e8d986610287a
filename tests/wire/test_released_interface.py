"""A release's functions, parameters, variables, RPC commands and counters are all still there."""

import json
import re

from lab.system import ROOT
from released import FOLDER, assert_keeps, each_release, recorded, releases
from rig import SOS
from test_kemi import kemi_names
from test_released_cfgs import parse

QUESTIONS = ["uri=tel:911 lat=47.6062 lon=-122.3321", "uri=tel:6800", "country=US a1=WA a3=Tacoma",
             "pani=3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=3104102B010A1B2C3",
             "pani=IEEE-802.11;i-wlan-node-id=00005e005301", "uri=tel:133"]


def source_of(checkout):
    """All of the module's C, so that it does not matter which file has what."""
    return "\n".join(path.read_text() for path in sorted((checkout / "modules/ims_emerg").rglob("*.[ch]")))


def defaults_in(source, names):
    [block] = re.findall(r"^params_t params = \{\n(.*?)^\};", source, re.M | re.S)
    defaults = dict(re.findall(r"\.(\w+) = (.*),\n", block))
    constants = dict(re.findall(r"^#define (\w+) (\d+)$", source, re.M))
    return {name: json.loads(constants.get(defaults.get(name), defaults.get(name, "0"))) for name in names}


def observe_interface(lab, checkout):
    source = source_of(checkout)
    manual = "".join(path.read_text() for path in (checkout / "docs").rglob("*.md"))
    server = lab.kamailio(checkout / "kamailio-cfg/ecscf.cfg", PROBE_INTERVAL=0)
    tables = server.rpc("tables")
    return {
        "functions": {kemi: f"{name}/{count} {routes}" for name, kemi, count, routes
                      in re.findall(r"\tX\((\w+), (\w+), (\d), \w+, (.*)\)", source)},
        "parameters": defaults_in(source, re.findall(r"^\t(?:TEXT|NUMBER)\((\w+)\),", source, re.M)),
        "parameters_with_no_default": re.findall(r"^\tHANDLED\((\w+),", source, re.M),
        "variables": re.findall(r'\{"(\w+)",\s+get_', source),
        "routes": sorted(set(re.findall(r"\broute\((EMERG_\w+)\)", manual))),
        "commands": re.findall(r"^ims_emerg\.(\w+)", server.kamcmd("system.listMethods"), re.M),
        "counters": list(server.rpc("stats")),
        "tables": {name: tables[name] for name in tables if name not in ("memory_kb", "load_ms", "age", "directory")},
        "explain": {question: server.rpc("explain", *question.split()) for question in QUESTIONS}}


def test_no_release_has_lost_a_recording():
    """A test is left out for a release that lacks its file, so that would go unseen."""
    listed = re.findall(r"^\| `([0-9a-f]{7})` \| (.*) \|$", (FOLDER / "README.md").read_text(), re.M)
    parts = {path.relative_to(release).as_posix() for release in releases()
             for pattern in ("*", "state/*") for path in release.glob(pattern)}
    assert sorted(name for name, _ in listed) == [release.name for release in releases()]
    for name, lacking in listed:
        assert {part for part in parts if not (FOLDER / name / part).exists()} == set(re.findall("`(.*?)`", lacking))


@each_release()
def test_each_function_is_there_in_each_of_its_routes(lab, release):
    functions = recorded(release, "interface")["functions"]
    blocks = {"request_route": "REQUEST|ANY", "failure_route[F]": "REQUESTS|FAILURE|ANY",
              "onreply_route[R]": "ANY", "branch_route[B]": "ANY", "event_route[xhttp:request]": "EVENT|ANY"}
    text = 'loadmodule "ims_emerg.so"\n'
    for block, kinds in blocks.items():
        found = [re.match(rf"(\w+)/(\d) .*({kinds})", entry) for entry in functions.values()]
        calls = [f"""{name}({", ".join(['"x"'] * int(count))});"""
                 for name, count, _ in (match.groups() for match in found if match)]
        assert calls
        text += "\n".join([f"{block} {{", *calls, "}\n"])
    parse(lab, text)
    assert set(functions) <= kemi_names(lab)


@each_release()
def test_each_parameter_and_variable_is_there(lab, phone, release):
    interface = recorded(release, "interface")
    names = interface["variables"]
    parameters = interface["parameters"] | dict.fromkeys(interface.get("parameters_with_no_default", []), "")
    server = lab.script("".join(f'append_to_reply("X-{name}: $emerg({name})\\r\\n");' for name in names)
                        + 'sl_send_reply("200", "OK");',
                        'loadmodule "textops.so"\n'
                        + "".join(f'modparam("ims_emerg", "{name}", {json.dumps(value)})\n'
                                  for name, value in parameters.items()))
    answer = phone.response(phone.request(server, "MESSAGE", "tel:112"))
    assert all(answer[f"X-{name}"] for name in names) and answer["X-urn"] == SOS


@each_release()
def test_each_parameter_has_its_default(release):
    old = recorded(release, "interface")["parameters"]
    assert defaults_in(source_of(ROOT), old) == old


@each_release()
def test_each_command_and_counter_is_there_and_the_tables_read_as_they_did(lab, release):
    interface = recorded(release, "interface")
    server = lab.kamailio("ecscf", TABLES=release / "cfg/tables", PROBE_INTERVAL=0)
    assert {f"ims_emerg.{name}" for name in interface["commands"]} <= set(server.kamcmd("system.listMethods").split())
    statistics = re.findall(r"ims_emerg:(\w+) = ", server.kamcmd("stats.get_statistics", "ims_emerg:"))
    assert set(interface["counters"]) <= set(statistics) & set(server.rpc("stats"))
    assert_keeps(server.rpc("tables"), interface["tables"])
    assert_keeps({question: server.rpc("explain", *question.split()) for question in interface["explain"]},
                 interface["explain"])
