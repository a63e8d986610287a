import os
import tempfile
from pathlib import Path

import pytest

from lab import sanitizers
from rig import Lab


def pytest_configure(config):
    """Each pytest process has its own folder of reports, and runs one test at a time."""
    if sanitizers.ENABLED:
        directory = tempfile.TemporaryDirectory(prefix="emerg-reports-")
        config.add_cleanup(directory.cleanup)
        sanitizers.report_to(Path(directory.name))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """A sanitizer's report fails the setup, test or teardown during which it was written."""
    result = (yield).get_result()
    reports = sanitizers.take_reports()
    if not reports:
        return
    if result.failed:
        reports.append(result.longreprtext)
    result.outcome = "failed"
    result.longrepr = "\n".join(reports)


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path, show_logs=not os.environ.get("FULL")) as opened:
        yield opened


@pytest.fixture(scope="module")
def shared_lab(tmp_path_factory):
    """For servers that a file's tests use one after another."""
    with Lab(tmp_path_factory.mktemp("lab")) as opened:
        yield opened


@pytest.fixture
def phone(lab):
    return lab.peer()


@pytest.fixture
def shared():
    if not os.environ.get("SHARED"):
        pytest.skip("SHARED names no reference material")
    return Path(os.environ["SHARED"])
