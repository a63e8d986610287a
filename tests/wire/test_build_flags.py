"""What the build says when the Kamailio on PATH and the source tree do not go together."""

import os
import shutil
import subprocess
import sys

import pytest

from lab.kamailio import SOURCE
from lab.system import ROOT


def flags(tree, path):
    return subprocess.run([sys.executable, ROOT / "tools/kamailio_flags.py", tree], capture_output=True, text=True,
                          env={**os.environ, "PATH": path})


@pytest.mark.parametrize("edit, message", [
    (r"s/^version: kamailio [^ ]*/version: kamailio 4.4.7/", "is Kamailio 4.4.7, but"),
    (r"s/^flags: /flags: NO_DEBUG, /", "module compile flags mismatch"),
    (r"s/^version:/what:/", "gives no version")])
def test_binary_that_does_not_match_the_tree_stops_the_build(tmp_path, edit, message):
    real = shutil.which("kamailio")
    (tmp_path / "kamailio").write_text(
        f'#!/bin/sh\nPATH="{os.environ["PATH"]}"\n[ "$1" = -v ] || exec {real} "$@"\n{real} -v | sed "{edit}"\n')
    (tmp_path / "kamailio").chmod(0o755)
    done = flags(SOURCE, f"{tmp_path}:{os.environ['PATH']}")
    assert (done.returncode, done.stdout) == (1, "") and message in done.stderr


def test_missing_binary_or_tree_is_named(tmp_path):
    assert "No kamailio is on PATH" in flags(SOURCE, str(tmp_path)).stderr
    assert "is not a Kamailio source tree" in flags(tmp_path, os.environ["PATH"]).stderr
