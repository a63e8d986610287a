"""Tests that commit faults and assert nothing of them, so only the harness can fail them.

test_reports.py runs this file in a pytest of its own, and reads the verdicts.
"""

import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from lab import sanitizers
from lab.kamailio import Kamailio
from lab.system import PATIENCE, Process, wait_for

CFG = Path(__file__).with_name("faults.cfg")

STEPS = ["nothing", "reallocate_rightly", "exhaust_shared", "use_shared_after_free", "use_shared_after_unsafe_free",
         "use_shared_after_realloc", "use_large_shared_after_free", "overflow_shared", "underflow_shared",
         "free_shared_twice", "free_inside_shared", "free_private_as_shared", "use_private_after_free",
         "overflow_signed"]


def unstarted(lab, **settings):
    """Lab.kamailio() would fail a test by the server's log, whether or not a report is seen."""
    return lab.enter_context(closing(Kamailio(CFG, **settings)))


def commit(server, peer):
    """Returns when the step is done or its report has begun."""
    peer.request(server, "INFO", server.uri)
    wait_for(lambda: peer.inbox or sanitizers.report_files(), "an answer or a report")


def terminate(server):
    server.process.popen.terminate()
    server.process.popen.wait(PATIENCE)


@pytest.mark.parametrize("step", STEPS)
def test_step(lab, step):
    commit(unstarted(lab, OVER_UDP=step).start(), lab.peer())


def test_across_processes(lab):
    server = unstarted(lab, OVER_UDP="free_common", OVER_TCP="read_common").start()
    commit(server, lab.peer())
    commit(server, lab.peer(transport="tcp"))


def test_expected_failure_to_start(lab):
    with pytest.raises(RuntimeError):
        unstarted(lab, AT_START="use_shared_after_free").start()


def test_before_a_restart(lab):
    server = unstarted(lab, OVER_UDP="use_shared_after_free").start()
    commit(server, lab.peer())
    server.kill()
    server.start()


def test_at_sigterm(lab):
    terminate(unstarted(lab, AT_STOP="use_shared_after_free").start())


def test_clean_sigterm(lab):
    terminate(unstarted(lab).start())


def test_in_teardown(lab):
    lab.callback(terminate, unstarted(lab, AT_STOP="overflow_signed").start())


def test_with_the_log_thrown_away(lab):
    command = unstarted(lab, AT_START="overflow_signed").command
    subprocess.run(map(str, command), stderr=subprocess.DEVNULL, start_new_session=True, timeout=PATIENCE)


def test_started_by_a_script(lab):
    command = unstarted(lab, AT_START="overflow_shared").command
    script = Process(["/bin/bash", lab.file('exec kamailio "$@"'), *command[1:]], lab.file(""),
                     env=sanitizers.script_environment())
    lab.callback(script.stop)
    script.popen.wait(PATIENCE)


@pytest.fixture(scope="module")
def common_server(shared_lab):
    return unstarted(shared_lab, OVER_UDP="use_shared_after_free").start()


def test_before_the_fault_of_a_common_server(common_server):
    pass


def test_fault_of_a_common_server(common_server, lab):
    commit(common_server, lab.peer())


def test_after_the_fault_of_a_common_server(common_server):
    pass
