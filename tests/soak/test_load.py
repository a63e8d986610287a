"""Faults under load. FULL=1 gives the sizes of `make soak`."""

import os
import re
import time
from collections import Counter
from pathlib import Path

import pytest

from lab.kamailio import RpcError
from lab.load import Call
from lab.system import reserve_port, wait_for
from rig import area, write_tables

FULL = bool(os.environ.get("FULL"))
RATE = 500 if FULL else 100
MEMORY = 512 if FULL else 64
CONNECTION_BYTES = 65535 + 1000

MIXED = [Call("west"), Call("east", "tel:112", "1 3"), Call("east", "sip:911@ims.example.org", "1 3"),
         Call("cell", position="not a position", cell="31041000010000001"), Call("rest", position="50 50"),
         Call("rest", position="<unclosed>"), Call("west", position="1 5"), Call("487", position="1 7"),
         Call("380", "urn:service:sos.marine"), Call("403", "tel:+12065550123")]


def refuser(lab, status):
    return lab.script(f'sl_send_reply("{status}", "No");')


def tables(lab, other=None):
    """Each PSAP answers under its own name, except that `busy` refuses and `queue` never answers."""
    psap = lab.sipp("psap")
    hosts = {"west": other or psap, "east": psap, "cell": psap, "rest": psap, "busy": refuser(lab, 486),
             "queue": lab.sipp("queue")}
    rows = [f"{name},sip:{name}@{host.address},{'west' * (name == 'busy')},{'sos' * (name == 'rest')},"
            f"+1206{number}000000-+1206{number}999999" for number, (name, host) in enumerate(hosts.items())]
    return {"psaps": "\n".join(["id,uri,backup,default,keys", *rows]),
            "cells": "mcc,mnc,area,cell,psap\n310,410,1,1,cell",
            "areas": [area(name, 2 * n, 0, 2 * n + 2, 2) for n, name in enumerate(["west", "east", "busy", "queue"])]}


def shared_memory(server):
    """Without its TCP connections, which are opened when a probe has found that a hop takes them."""
    counts = [server.rpc("core.tcp_info")["opened_connections"]]
    used = server.rpc("core.shmmem")["real_used"]
    counts.append(server.rpc("core.tcp_info")["opened_connections"])
    return counts[0] == counts[1] and used - counts[0] * CONNECTION_BYTES


def memory(server):
    """Bytes in use: shared, Kamailio's private pools, and the C library's heaps."""
    heaps = sum(1024 * int(re.search(r"\[heap\].*?\nRss: *(\d+)", Path(f"/proc/{pid}/smaps").read_text(), re.S)[1])
                for pid in server.process.members())
    return {"shared": wait_for(lambda: shared_memory(server), "a steady number of connections"),
            "private": sum(entry["real_used"] for entry in server.rpc_list("pkg.stats")), "heap": heaps}


def settled_memory(*servers):
    def is_idle(server):
        kept = [table["all"] for table in server.rpc_list("htable.stats")
                if table["name"] in ("emerg_calls", "emerg_leases")]
        return not server.rpc("tm.stats")["current"] and not any(kept)
    wait_for(lambda: all(map(is_idle, servers)), "all state to end", 90)
    return [memory(server) for server in servers]


def assert_memory_is_back(before, after):
    for old, new in zip(before, after):
        growth = {kind: new[kind] - old[kind] for kind in old}
        print("growth in bytes:", growth)
        # A worker keeps its last message's leavings, and the C library some pages that it has freed.
        assert growth["shared"] < 4096 and growth["private"] < 16384 and growth["heap"] < 1 << 20


def test_mixed_calls_are_not_lost_and_leave_no_memory_behind(lab):
    common = {"tables": tables(lab), "memory": MEMORY}
    lrf = lab.ecscf(role="lrf", LEASE_GUARD=1, **common)
    ecscfs = [lab.ecscf(**common), lab.ecscf(LRF=lrf.uri, LOOKUP_TIMEOUT=5000, **common)]
    pcscf = lab.pcscf(*ecscfs, ECSCF_ALGORITHM="4", PROBE_INTERVAL=3600, SERVICES_NOT_SERVED="marine", memory=MEMORY)
    # An odd number, so that each kind of call meets each E-CSCF.
    calls = MIXED + MIXED[:1]
    lab.load(pcscf, calls, 2 * RATE, RATE).finish()
    before = settled_memory(pcscf, *ecscfs, lrf)
    lab.load(pcscf, calls, 200000 if FULL else 1500, RATE).finish()
    assert_memory_is_back(before, settled_memory(pcscf, *ecscfs, lrf))
    assert lrf.rpc("stats")["leases"] and all(ecscf.rpc("stats")["failovers"] for ecscf in ecscfs)


def test_flood_of_ordinary_calls_is_shed_and_emergency_calls_go_through(lab):
    core = lab.script("""if($rm == "REGISTER") sl_send_reply("200", "OK"); else sl_send_reply("603", "Decline");""")
    limit, flood_rate, seconds = (500, 5000, 20) if FULL else (20, 500, 5)
    pcscf = lab.pcscf(lab.ecscf(tables=tables(lab)), CORE=core.uri, ORDINARY_LIMIT=limit, memory=MEMORY)

    def register(phone, parameters=""):
        return phone.response(phone.request(pcscf, "REGISTER", "sip:ims.example.org",
                                            [f"Contact: <{phone.contact}{parameters}>;expires=600"])).status

    port, phone = reserve_port(), lab.peer()
    with lab.peer(port=port) as flooder:
        assert register(flooder) == 200
    began = time.monotonic()
    flood = lab.load(pcscf, [Call("503", "tel:+12065550123")], flood_rate * seconds, flood_rate, port=port)
    wait_for(lambda: "503" in flood.outcomes().values(), "the limit to be reached")
    emergencies = lab.load(pcscf, [Call("west")], 50 * (seconds - 2), 50)
    assert {register(phone, ";sos") for _ in range(50)} == {200}
    emergencies.finish()
    flood.popen.wait(120)
    counts = Counter(flood.outcomes().values())
    print("ordinary calls:", dict(counts), f"in {time.monotonic() - began:.0f} s; emergency calls:", emergencies.count)
    assert 0 < counts["603"] <= limit * (time.monotonic() - began + 2) and counts["503"] > counts["603"]


# Not right after the first: xdist would give both to one worker, and each waits for transactions to end.
def test_reloads_lose_and_misroute_nothing(lab):
    good, reloads = tables(lab), 100 if FULL else 20
    ecscf = lab.ecscf(tables=good, memory=MEMORY)
    calls = [call for call in MIXED if call.outcome not in ("380", "403")]
    filler = "".join(f"\n1,1,1,{n},rest" for n in range(20000))
    # The same routes with every index moved; and other routes, with an error in the last file read.
    header, *rows = good["psaps"].splitlines()
    same = {"psaps": "\n".join([header, *rows[::-1]]), "areas": good["areas"][::-1], "cells": good["cells"] + filler}
    broken = {"areas": [area("east", 0, 0, 9, 9)], "cells": good["cells"] + filler + "\n1,1,2,1,nobody"}

    def reload_in_turn(number):
        write_tables(ecscf.tables, **{**good, **[same, broken, good, broken][number % 4]})
        if number % 2:
            with pytest.raises(RpcError, match="nobody"):
                ecscf.rpc("reload")
        else:
            ecscf.rpc("reload")

    lab.load(ecscf, calls, RATE, RATE).finish()
    for number in range(4):
        reload_in_turn(number)
    before = settled_memory(ecscf)
    load = lab.load(ecscf, calls, RATE * reloads // 2, RATE)
    for number in range(reloads):
        wait_for(lambda: load.started() >= 0.8 * load.count * number / reloads, "more calls")
        reload_in_turn(number)
    load.finish()
    assert_memory_is_back(before, settled_memory(ecscf))


@pytest.mark.parametrize("victims, outcomes", [
    (["psap"], {"rest"}), (["ecscf"], {"west"}), (["lrf"], {"west"}), (["ecscf", "spare"], {"380"})])
def test_every_new_call_reaches_a_psap_or_gets_its_380_after_a_kill(lab, victims, outcomes):
    psap = lab.sipp("psap")
    common = {"tables": tables(lab, psap), "memory": MEMORY}
    lrf = lab.ecscf(role="lrf", **common)
    ecscf, spare = lab.ecscf(LRF=lrf.uri, **common), lab.ecscf(**common)
    load = lab.load(lab.pcscf(ecscf, spare, memory=MEMORY), [Call("west")], RATE * (20 if FULL else 6), RATE)
    wait_for(lambda: len(load.outcomes()) > load.count / 5, "the load to build up")
    for name in victims:
        {"psap": psap, "ecscf": ecscf.process, "spare": spare.process, "lrf": lrf.process}[name].stop()
    new = range(load.started() + 1, load.count + 1)
    wait_for(lambda: load.outcomes().keys() >= set(new), "an outcome for each new call", load.seconds + 60)
    seen = load.outcomes()
    print(victims, "new calls:", dict(Counter(seen[number] for number in new)),
          "; earlier ones still waiting:", load.count - len(seen))
    assert new and {seen[number] for number in new} == outcomes
