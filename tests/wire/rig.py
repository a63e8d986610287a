"""Starts what a test needs, and stops it afterwards."""

import json
import re
from contextlib import ExitStack

from lab.kamailio import Kamailio
from lab.load import TOLERANT, Load
from lab.message import unique
from lab.sip import Peer
from lab.sipp import Sipp
from lab.system import wait_for

SOS = "urn:service:sos"
# dialog calls it CRITICAL, and goes on, when one worker's 200 or BYE overtakes another's 180 or ACK.
# So does a TCP reader, if the clock ticks while it sets up its timer. ims_usrloc_pcscf notes its work so.
# So does the TCP main process, if another ends before it at a stop; one that ends by itself is an ALERT.
CRASH = re.compile(r"CRITICAL(?!: dialog .*bogus (event|dlg)|: .*backwards or still time|: ims_usrloc_pcscf"
                   r"|: .*receive_fd\(\): EOF)|ALERT|\bBUG")


def area(psap, west, south, east, north, **properties):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {"type": "Feature", "properties": {"psap": psap, **properties},
            "geometry": {"type": "Polygon", "coordinates": [ring]}}


def audit_of(server, call):
    """The one audit line of a call, given as its request or its Call-ID."""
    def lines():
        found = map(json.loads, re.findall(r" audit (\{.*\})\n", server.log))
        return [line for line in found if line["call_id"] == getattr(call, "call_id", call)]
    [line] = wait_for(lines, "the audit line")
    return line


def attempts_of(server, call):
    return [(attempt["psap"], attempt["result"]) for attempt in audit_of(server, call)["attempts"]]


def await_hop(server, peer, **members):
    """Waits until ims_emerg.hops says this of the peer."""
    wait_for(lambda: any(members.items() <= hop.items() and hop["address"].endswith(f":{peer.address}")
                         for hop in server.rpc_list("hops", f"address={peer.address}")[:-1]),
             f"{peer.address} to be {members}")


def write_tables(directory, **tables):
    for name, content in tables.items():
        if name == "areas":
            collection = {"type": "FeatureCollection", "features": content}
            (directory / "areas.geojson").write_text(json.dumps(collection))
        else:
            (directory / f"{name}.csv").write_text(content)


class Lab(ExitStack):
    def __init__(self, directory, show_logs=True):
        super().__init__()
        self.directory, self.show_logs = directory, show_logs

    def peer(self, *arguments, **options):
        return self.enter_context(Peer(*arguments, **options))

    def sipp(self, scenario, *options):
        """One that answers many calls."""
        started = Sipp(scenario, self.directory, *TOLERANT, *options, trace=False)
        self.callback(started.close)
        return started

    def load(self, *arguments, **options):
        started = Load(self.directory, *arguments, **options)
        self.callback(started.close)
        return started

    def file(self, text, suffix=""):
        path = self.directory / (unique() + suffix)
        path.write_text(text)
        return path

    def tables(self, **tables):
        directory = self.directory / unique()
        directory.mkdir()
        write_tables(directory, **tables)
        return directory

    def kamailio(self, cfg, **settings):
        server = Kamailio(cfg, **settings)
        self.callback(server.close)
        server.start()
        self.callback(self._check_log, server)
        return server

    def _check_log(self, server):
        if self.show_logs:
            print(f"--- log of {server.uri}\n{server.log[-6000:]}")
        assert not (found := [line for line in server.log.splitlines() if CRASH.search(line)]), found[:5]

    def script(self, body, head="", **settings):
        """A Kamailio with the least that the module needs, and `body` as its request route."""
        return self.kamailio(self.file(f"""#!KAMAILIO
debug=1
children=1
listen=EMERG_LISTEN
auto_aliases=no
loadmodule "tm.so"
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "ims_emerg.so"
{head}
request_route {{
    if($rm == "ACK" && !t_check_trans() && $hdr(Route) == $null) exit;
    if($rm == "OPTIONS") {{ sl_send_reply("200", "OK"); exit; }}
    {body}
}}
""", ".cfg"), **settings)

    def pool(self, *entries):
        """A dispatcher list in order of preference: each a server, or a server and attributes."""
        pairs = [entry if isinstance(entry, tuple) else (entry, "") for entry in entries]
        return self.file("".join(f"1 {server.uri} 0 {100 - rank} {attributes}\n"
                                 for rank, (server, attributes) in enumerate(pairs)))

    def pcscf(self, *ecscfs, role="pcscf", **settings):
        return self.kamailio(role, **{"ECSCF_LIST": self.pool(*ecscfs), "PLMN": "310-410", **settings})

    def ecscf(self, *psaps, tables=None, role="ecscf", **settings):
        """An E-CSCF whose PSAPs p0, p1 ... each back up the one before; the last is the default.

        A PSAP is a peer, or the text "uri,bgcf,ibcf". p0 has the area around 1 N, 1 E.
        """
        rows = ["id,uri,bgcf,ibcf,backup,default,keys"]
        for index, psap in enumerate(psaps):
            hop = psap if isinstance(psap, str) else f"{psap.uri},,"
            after = ",sos" if index == len(psaps) - 1 else f"p{index + 1},"
            rows.append(f"p{index},{hop},{after},")
        directory = self.tables(**{"psaps": "\n".join(rows), "areas": [area("p0", 0, 0, 2, 2)],
                                   **(tables or {})})
        server = self.kamailio(role, TABLES=directory, **settings)
        server.tables = directory
        return server
