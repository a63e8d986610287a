"""Each planted fault is reported, and fails the test that committed it."""

import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from lab.kamailio import MODULE_DIR

SHARED_USE = r"AddressSanitizer: heap-use-after-free.* in read_common .*allocated at .*freed at .*faults\.c"
SHARED_OVERFLOW = r"AddressSanitizer: heap-buffer-overflow.*offset 21 of a shared block of 21 bytes"
SIGNED_OVERFLOW = r"runtime error: signed integer overflow.* in overflow_signed "


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    """What pytest says of each test in planted.py; an empty text for one that passes."""
    directory = tmp_path_factory.mktemp("planted")
    results = directory / "results.xml"
    subprocess.run([sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", f"--basetemp={directory}/tests",
                    f"--junitxml={results}", Path(__file__).with_name("planted.py")], timeout=600)
    return {case.get("name"): "".join(complaint.text for complaint in case)
            for case in ElementTree.parse(results).iter("testcase")}


@pytest.mark.parametrize("test, report", [pytest.param(test, report, id=test) for test, report in {
    "step[use_shared_after_free]": SHARED_USE,
    "step[use_shared_after_unsafe_free]": SHARED_USE,
    "step[use_shared_after_realloc]": SHARED_USE,
    "step[use_large_shared_after_free]": SHARED_USE,
    "step[overflow_shared]": SHARED_OVERFLOW,
    "step[underflow_shared]": r"heap-buffer-overflow.*offset -1 of a shared block",
    "step[free_shared_twice]": r"double-free of shared memory.*freed at .* in free_shared_twice ",
    "step[free_inside_shared]": r"bad-free of shared memory.*offset 8 of a shared block",
    "step[free_private_as_shared]": r"bad-free of shared memory.* in free_private_as_shared ",
    "step[use_private_after_free]": r"heap-use-after-free.* in use_private_after_free .*freed by thread",
    "step[overflow_signed]": SIGNED_OVERFLOW,
    "across_processes": SHARED_USE,
    "expected_failure_to_start": SHARED_USE,
    "before_a_restart": SHARED_USE,
    "at_sigterm": SHARED_USE,
    "in_teardown": SIGNED_OVERFLOW,
    "with_the_log_thrown_away": SIGNED_OVERFLOW,
    "started_by_a_script": SHARED_OVERFLOW,
    "fault_of_a_common_server": SHARED_USE,
}.items()])
def test_planted_fault_fails_its_test_with_the_report(verdicts, test, report):
    assert re.search(report, verdicts[f"test_{test}"], re.DOTALL)


@pytest.mark.parametrize("test", [
    "step[nothing]", "step[reallocate_rightly]", "step[exhaust_shared]", "clean_sigterm",
    "before_the_fault_of_a_common_server", "after_the_fault_of_a_common_server"])
def test_planted_test_without_a_fault_passes(verdicts, test):
    assert verdicts[f"test_{test}"] == ""


def test_planted_use_and_free_were_in_two_processes(verdicts):
    user, freer = re.search(r"==(\d+)==ERROR.* by process (\d+)", verdicts["test_across_processes"], re.DOTALL).groups()
    assert user != freer


def test_wire_tests_get_the_sanitized_module(lab):
    server = lab.ecscf(lab.peer())
    mapped = Path(f"/proc/{server.process.popen.pid}/maps").read_text()
    assert f"{MODULE_DIR}/ims_emerg.so" in mapped
    assert f"{MODULE_DIR}/pools.so" in mapped
    module = (MODULE_DIR / "ims_emerg.so").read_bytes()
    assert b"__asan_report_load" in module
    assert b"__ubsan_handle" in module
