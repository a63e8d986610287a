"""A dashboard or an alert route that was made for a release finds its metrics and alerts."""

import re

from lab.bodies import located
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from lab.system import wait_for
from lab.web import fetch
from released import PATIENT, assert_keeps, cfgs_of, each_release, recorded, with_either_routes, with_names
from rig import SOS


def served(server):
    """Each series with its value."""
    status, body = fetch(f"http://{server.address}/metrics", None)
    assert status == 200
    return dict(re.findall(r"^(kamailio_ims_emerg_\S+) (\S+)", body.decode(), re.M))


def observe_metrics(lab, cfgs):
    phone, failing, answering, spare = (lab.peer() for _ in range(4))
    ecscf = lab.ecscf(failing, answering, spare, role=cfgs / "ecscf.cfg", METRICS="127.0.0.1", FAILURE_HOLD=3600,
                      **PATIENT)
    ecscf.rpc("psap_state", "p2", "down")
    sent = phone.invite(ecscf, SOS, *located(1, 1))
    failing.reply(failing.expect("INVITE", sent), 503)
    connect(phone, ecscf, sent, answering)
    wait_for(lambda: ecscf.rpc_list("hops")[-1]["total"] == 3, "the hops to be known")
    series = with_names(served(ecscf), failing=failing, answering=answering, spare=spare)
    # The histogram's values depend on the machine's speed.
    return {name: "<any>" if re.search(r"_seconds_(bucket|sum)", name) else float(series[name])
            for name in sorted(series)}


@each_release("metrics.json")
@with_either_routes
def test_each_series_is_served_with_its_labels_and_value(lab, release, routes):
    assert_keeps(observe_metrics(lab, cfgs_of(lab, release, routes)), recorded(release, "metrics"))


def alerts_in(cfgs):
    """Each alert's labels, by which a receiver is chosen."""
    rules = re.split(r"- alert: ", (cfgs / "alerts.yaml").read_text())[1:]
    return {rule.split()[0]: dict(re.findall(r"(\w+): (\w+)", re.search(r"labels: \{(.*)\}", rule)[1]))
            for rule in rules}


@each_release("cfg/alerts.yaml")
def test_each_alert_is_there_with_its_labels(release):
    old = alerts_in(release / "cfg")
    assert old
    assert_keeps(alerts_in(CONFIGURATIONS), old)
