"""Kamailio's CPU time for a whole call with a PIDF-LO, over the 3,231 counties."""

import json
import os
import random
import statistics
from pathlib import Path

from lab.load import Call
from lab.system import Process, reserve_port, wait_for

HERE = Path(__file__).parent
ROUNDS, BURSTS, CALLS, RATE = 5, 5, 800, 1000
OPTIONS = {"memory": 512, "WORKERS": 4}


def cpu_microseconds(server):
    return sum(int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) for pid in server.process.members()) / 1000


def costs(lab, plans, rounds=ROUNDS):
    """For each server, the CPU time for a call in each round. It includes ending the transactions."""
    found = {server: [] for server in plans}
    for _ in range(rounds + 1):
        before = {server: cpu_microseconds(server) for server in plans}
        # In short turns, so that a slow spell of the machine hits all alike.
        for server, calls in list(plans.items()) * BURSTS:
            lab.load(server, calls, CALLS, RATE).finish()
        for server in plans:
            wait_for(lambda: not server.rpc("tm.stats")["current"], "the transactions to end")
            found[server].append((cpu_microseconds(server) - before[server]) / (BURSTS * CALLS))
    return [figures[1:] for figures in found.values()]


def relay(lab, psap, **settings):
    return lab.kamailio(HERE / "relay.cfg", NEXT=f"sip:psap@{psap.address}", **OPTIONS, **settings)


def lost_server(lab, psap):
    port, answer = reserve_port(), (
        '<?xml version="1.0" encoding="UTF-8"?><findServiceResponse xmlns="urn:ietf:params:xml:ns:lost1">'
        '<mapping expires="NO-CACHE" lastUpdated="2026-01-01T00:00:00Z" source="lost.example.org" sourceId="1">'
        '<displayName xml:lang="en">PSAP</displayName><service>urn:service:sos</service>'
        f'<uri>sip:psap@{psap.address}</uri><serviceNumber>911</serviceNumber></mapping>'
        '<path><via source="lost.example.org"/></path>'
        '</findServiceResponse>')
    temporary = "".join(f"{kind}_temp_path {lab.directory};" for kind in "client_body proxy fastcgi uwsgi scgi".split())
    settings = lab.file(f"""daemon off; master_process off; pid {lab.directory}/nginx-{port}.pid; events {{}}
http {{ access_log off; {temporary} default_type application/lost+xml;
    server {{ listen 127.0.0.1:{port}; return 200 '{answer}'; }} }}""")
    nginx = Process(["nginx", "-e", "stderr", "-c", settings], lab.directory / "nginx.log")
    lab.callback(nginx.stop)
    wait_for((lab.directory / f"nginx-{port}.pid").exists, "nginx to start")
    return f"http://127.0.0.1:{port}/", nginx


def county_router(lab, psap):
    """An E-CSCF with a PSAP for each county, backed up by its state's; and calls from all over."""
    if not os.environ.get("SHARED"):
        raise SystemExit("The counties are not in the repository: give SHARED=dir, with data/us-counties.geojson")
    counties = json.loads((Path(os.environ["SHARED"]) / "data/us-counties.geojson").read_text())["features"]
    ids = [county["properties"]["id"] for county in counties]
    for county in counties:
        county["properties"]["psap"] = "c" + county["properties"]["id"]
    rows = [("nation", "", "sos"), *[(f"s{state}", "", "") for state in {id[:2] for id in ids}],
            *[(f"c{id}", f"s{id[:2]}", "") for id in ids]]
    psaps = "id,uri,backup,default\n" + "".join(f"{id},sip:{id}@{psap.address},{backup},{default}\n"
                                                for id, backup, default in rows)
    ecscf, calls, chance = lab.ecscf(tables={"psaps": psaps, "areas": counties}, **OPTIONS), [], random.Random(911)
    while len(calls) < 1000:
        lat, lon = f"{chance.uniform(25, 49):.5f}", f"{chance.uniform(-124, -67):.5f}"
        if (route := ecscf.rpc("explain", f"lat={lat}", f"lon={lon}", "radius=30"))["source"] == "geo":
            calls.append(Call(route["psap"], position=f"{lat} {lon}"))
    return ecscf, calls


def ratio(figures, baseline):
    return statistics.median(one / other for one, other in zip(figures, baseline))


def measure(lab):
    psap = lab.sipp("psap")
    ecscf, calls = county_router(lab, psap)
    fixed = [call._replace(outcome="psap") for call in calls]
    bare, ours, lost = costs(lab, {relay(lab, psap): fixed, ecscf: calls,
                                   relay(lab, psap, LOST=f"lost=>{lost_server(lab, psap)[0]}"): fixed})
    for name, figures in (("relay", bare), ("ecscf.cfg", ours), ("lost", lost)):
        print(f"{name}: median {statistics.median(figures):.0f} us, from {min(figures):.0f} to {max(figures):.0f};"
              f" {ratio(figures, bare):.2f} times the relay")
    yield "ecscf.cfg against lost", ratio(ours, lost), "<", 1
