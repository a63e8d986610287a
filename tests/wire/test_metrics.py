"""What /metrics says, and to whom."""

import pytest

from lab.bodies import located
from lab.sip import connect
from lab.web import fetch
from rig import SOS


def scrape(server):
    status, body = fetch(f"http://{server.address}/metrics", None)
    assert status == 200
    lines = [line.rsplit(" ", 2) for line in body.decode().splitlines() if line.startswith("kamailio_ims_emerg_")]
    return {name.removeprefix("kamailio_ims_emerg_"): float(value) for name, value, _ in lines}


def test_counters_psaps_and_the_time_to_ringing(lab, phone):
    psap = lab.peer()
    rows = f'id,uri,default\np0,{psap.uri},sos\n'
    ecscf = lab.ecscf(METRICS="127.0.0.1", tables={"psaps": rows + '"a""\\b",sip:127.0.0.1:9,\n'})
    calling, called = connect(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), psap)
    ecscf.rpc("psap_state", 'a"\\b', "down")
    odd = 'psap_state{psap="a\\"\\\\b"}'
    assert scrape(ecscf).items() >= {"routed_geo": 1, "no_psap": 0, 'psap_calls{psap="p0"}': 1, odd: 2,
                                     'psap_state{psap="p0"}': 0, f'hop_down{{hop="udp:{psap.address}"}}': 0,
                                     "ringing_seconds_count": 1, 'ringing_seconds_bucket{le="+Inf"}': 1}.items()
    calling.exchange("BYE", called)
    (ecscf.tables / "psaps.csv").write_text(rows)
    ecscf.rpc("reload")
    assert scrape(ecscf).items() >= {'psap_calls{psap="p0"}': 0, odd: 0, "reloads": 1}.items()


@pytest.mark.parametrize("role", ["pcscf", "ecscf", "lrf", "gateway"])
def test_only_listed_subnets_are_served(lab, role):
    server = lab.kamailio(role, METRICS="192.0.2.0/24,127.0.0.1/32")
    assert scrape(server)["detected"] == 0
    assert fetch(f"http://{server.address}/metrics", None, "127.0.0.2") == (403, b"")
    assert fetch(f"http://{server.address}/other", None)[0] == 404


def test_thousands_of_psaps_fit_one_answer(lab):
    rows = "".join(f"county-number-{number},sip:127.0.0.1:9,\n" for number in range(4000))
    ecscf = lab.ecscf(METRICS="127.0.0.1", tables={"psaps": f"id,uri,default\np0,sip:127.0.0.1:9,sos\n{rows}"})
    assert sum(name.startswith("psap_") for name in scrape(ecscf)) == 2 * 4001
