"""The check of includes that `make lint` runs."""

import shutil
import subprocess
import sys

import pytest

from lab.system import ROOT


@pytest.mark.parametrize("file, line, fault", [
    ("kam/message/flow.c", '#include "../state/store.h"', "runs up"),
    ("kam/message/flow.c", '#  include <kam/state/store.h>', "runs up"),
    ("kam/lrf/leases.h", '#include "../ecscf/route.h"', "runs sideways"),
    ("rules/detect.c", '#include "../check/check.h"', "runs up"),
    ("rules/detect.c", '#include "core/str.h"', "only kam/"),
    ("kam/state/store.c", '#include "database.h"', "circle"),
    ("kam/lrf/leases.c", '#include "../../../module/kam/ecscf/route.h"', "runs sideways"),
    ("kam/loose.c", "", "no floor"),
    ("loose.h", "", "no floor"),
    ("kam/lrf/leases.c", '#include "../message/flow.h"', None)])
def test_include_that_breaks_the_layout_is_named(tmp_path, file, line, fault):
    module = shutil.copytree(ROOT / "modules/ims_emerg", tmp_path / "module")
    with (module / file).open("a") as source:
        print(line, file=source)
    done = subprocess.run([sys.executable, ROOT / "tools/layers.py", module], capture_output=True, text=True)
    assert done.returncode == bool(fault)
    assert fault in done.stderr and file[:-2] in done.stderr if fault else not done.stderr
