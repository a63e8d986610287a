"""Debian's Prometheus, with the shipped rules."""

import json
import re

from lab.kamailio import CONFIGURATIONS
from lab.load import Call
from lab.system import Process, reserve_port, wait_for
from lab.web import fetch
from rig import await_hop


def test_alert_fires_when_a_psap_is_killed(lab):
    psap, backup, address = lab.sipp("psap", "-aa"), lab.sipp("psap"), f"127.0.0.1:{reserve_port()}"
    ecscf = lab.ecscf(f"sip:p0@{psap.address},,", f"sip:p1@{backup.address},,", METRICS="127.0.0.0/8", PROBE_INTERVAL=1)
    settings = lab.file(json.dumps({
        "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
        "rule_files": [str(CONFIGURATIONS / "alerts.yaml")],
        "scrape_configs": [{"job_name": "ecscf", "static_configs": [{"targets": [ecscf.address]}]}]}))
    prometheus = Process(["prometheus", f"--config.file={settings}", f"--storage.tsdb.path={lab.directory}/tsdb",
                          f"--web.listen-address={address}"], lab.directory / "prometheus.log")
    lab.callback(prometheus.stop)
    wait_for(lambda: "Server is ready" in prometheus.log, "Prometheus to start")

    def ask(path):
        return json.loads(fetch(f"http://{address}/api/v1/{path}", None)[1])["data"]

    def firing():
        return [(each["labels"]["alertname"], each["labels"]["psap"]) for each in ask("alerts")["alerts"]
                if each["state"] == "firing"]

    lab.load(ecscf, [Call("p0")], 3, 10).finish()
    wait_for(lambda: ask("query?query=kamailio_ims_emerg_ringing_seconds_count==3")["result"], "a scrape")
    await_hop(ecscf, psap, state="alive")
    assert not firing()
    psap.close()
    assert wait_for(firing, "the alert") == [("PsapFailed", "p0")]
    rules = ask("rules")["groups"][0]["rules"]
    assert {rule["health"] for rule in rules} == {"ok"}
    named = {name for rule in rules for name in re.findall(r"kamailio_\w+", rule["query"])}
    assert named <= set(ask("label/__name__/values"))
