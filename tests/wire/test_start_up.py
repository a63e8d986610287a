"""Start-up. The first workers take calls while the last processes are not yet forked."""

import pytest

from lab.bodies import located
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from lab.system import wait_for
from lab.web import WebServer
from rig import SOS, audit_of
from test_lookups import HERE, by_reference

# The main process runs each module's child_init() in turn, and ours forks the HTTP process.
GATE = """import os, time
class Gate:
    def child_init(self, rank):
        while rank == 0 and not os.path.exists("%s"):
            time.sleep(0.01)
        return 0
def mod_init():
    return Gate()
"""


def test_calls_are_served_before_the_last_process_is_forked(lab, phone):
    web, opened = lab.enter_context(WebServer(lambda e: e.answer(HERE))), lab.directory / "opened"
    here, default = lab.peer(), lab.peer(transport="tcp")
    cfg = lab.file(f"""#!KAMAILIO
include_file "{CONFIGURATIONS}/routes/server.cfg"
loadmodule "app_python3.so"
modparam("app_python3", "load", "{lab.file(GATE % opened, ".py")}")
include_file "{CONFIGURATIONS}/routes/ecscf.cfg"
request_route {{ route(EMERG_RECEIVE); if(!ims_emerg_detect()) route(EMERG_ANSWER_PING); route(EMERG_ECSCF); }}
""", ".cfg")
    ecscf = lab.ecscf(here, default, role=cfg, LOCATION_HOSTS=web.address, LOOKUP_TIMEOUT=60000, HOP_TIMEOUT=60000,
                      ready_on="udp")
    calling, called = connect(phone, ecscf, phone.invite(ecscf, SOS, *located(1, 1)), here)
    calling.exchange("BYE", called)
    fetching, over_tcp = phone.invite(ecscf, SOS, by_reference(web.url)), phone.invite(ecscf)
    assert phone.response(fetching, 100) and phone.response(over_tcp, 100)
    assert "ims_emerg HTTP" not in wait_for(lambda: ecscf.kamcmd("core.ps"), "the list") and not web.seen
    opened.touch()
    connect(phone, ecscf, fetching, here)
    connect(phone, ecscf, over_tcp, default)
    assert audit_of(ecscf, fetching)["source"] == "geo"


def test_lab_waits_for_every_process(lab):
    slow = lab.file(f'#!KAMAILIO\nfork_delay=100000\ninclude_file "{CONFIGURATIONS}/ecscf.cfg"\n', ".cfg")
    listing = lab.ecscf(lab.peer(), role=slow, LOCATION_HOSTS="127.0.0.1").kamcmd("core.ps")
    assert "ims_emerg HTTP" in listing and "tcp main process" in listing


def test_start_up_names_the_step_that_failed(lab):
    with pytest.raises(RuntimeError, match="start-up failed: cannot load the tables"):
        lab.kamailio("ecscf", TABLES=lab.tables(psaps="id,uri\np0,no uri"))
    with pytest.raises(RuntimeError, match="start-up failed: cannot accept the parameters"):
        lab.kamailio("ecscf", HOP_TIMEOUT=-1)
