import os
from pathlib import Path

import pytest

from rig import Lab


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
