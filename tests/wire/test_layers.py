"""The check of the layout that `make lint` runs."""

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
    ("kam/call/call.c", "x = cell->uac[0].last_received;", "uses tm's branches"),
    ("kam/ecscf/route.c", "x = (*cell).uas.status;", "uses tm's branches"),
    ("kam/lrf/leases.c", "void f(tm_cell_t *cell) { lock(&cell->reply_mutex); }", "looks into a transaction"),
    ("kam/lrf/leases.c", "x = call->transaction->flags;", "looks into a transaction"),
    ("kam/lrf/leases.c", "sip_msg_t copy = *request;", "fakes a message"),
    ("kam/lrf/leases.c", "x = rpc_lookup(name, 4);", "fakes an RPC"),
    ("kam/lrf/leases.c", "x = tm_api.t_gett()->nr_of_outgoings;", "looks into a transaction"),
    ("kam/lrf/leases.c", "int f(tm_cell_t *const tc) { return tc->flags; }", "looks into a transaction"),
    ("kam/lrf/leases.c", "LOCK_REPLIES(t);", "uses a macro"),
    ("kam/lrf/leases.c", "struct sip_msg fake;", "fakes a message"),
    ("kam/lrf/leases.c", 'f("*/*", t->uac[0]); /* Accept */', "uses tm's branches"),
    ("kam/lrf/leases.c", "// t->uac", None),
    ("kam/lrf/leases.c", "/* tm's t->uac has it. */", None),
    ("kam/glue/branch.c", "x = cell->uac[0].last_received;", None),
    ("kam/lrf/leases.c", '#include "../message/flow.h"', None)])
def test_line_that_breaks_the_layout_is_named(tmp_path, file, line, fault):
    module = shutil.copytree(ROOT / "modules/ims_emerg", tmp_path / "module")
    with (module / file).open("a") as source:
        print(line, file=source)
    done = subprocess.run([sys.executable, ROOT / "tools/layers.py", module], capture_output=True, text=True)
    assert done.returncode == bool(fault)
    assert fault in done.stderr and file[:-2] in done.stderr if fault else not done.stderr
