"""Checks the layout of the module's source: layers.py DIR.

A folder may include itself and the floors below it, and no units may include each other in a circle.
Only kam/glue may reach into Kamailio's insides.
"""

import graphlib
import os
import re
import sys
from pathlib import Path
from typing import Iterator

# From the top. Folders on one floor do not include each other.
FLOORS = [["."], ["kam/script"], ["kam/pcscf", "kam/ecscf", "kam/lrf", "kam/ue"],
          ["kam/policy"], ["kam/psap"], ["kam/call"], ["kam/send"], ["kam/hops"], ["kam/http"],
          ["kam/state"], ["kam/glue"], ["kam/message"], ["kam/runtime"],
          ["check"], ["rules"], ["tables"], ["body"], ["sip"]]
DEPTH = {folder: depth for depth, floor in enumerate(FLOORS) for folder in floor}
ENTRY = Path("ims_emerg_mod.c")
KAMAILIO = re.compile(r"(\.\./)*(core|modules|lib)/")
GLUE = Path("kam/glue")
INSIDES = {
    r"(->|\.)\s*(ua[cs]|t_rbuf)\b|\b(retr_buf|ua_client|ua_server)\b": "uses tm's branches",
    r"\b(transaction_(current|hold|match)|t_gett)\([^()]*\)\s*->|\bstruct cell\b": "looks into a transaction",
    r"\b(is_invite|is_local|was_cancelled|no_new_branches|(UN)?LOCK_REPLIES|(UN)?REF\w*)\(": "uses a macro of tm's",
    r"\bfaked_msg_|\b(sip_msg_t|struct sip_msg)\s+\w+\s*[=;]": "fakes a message",
    r"\brpc_lookup\(": "fakes an RPC",
}
TRANSACTION_NAME = re.compile(r"\btm_cell_t\s*\*\s*(?:const\s+)?(\w+)")
COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'""", re.DOTALL)


def uses_of_insides(source: str) -> Iterator[tuple[int, str]]:
    code = COMMENT_OR_LITERAL.sub(lambda text: "\n" * text[0].count("\n"), source)
    patterns = dict(INSIDES)
    for name in {"transaction", *TRANSACTION_NAME.findall(code)}:
        patterns[rf"\b{name}\s*->"] = "looks into a transaction"
    for number, line in enumerate(code.splitlines(), 1):
        for pattern, use in patterns.items():
            if re.search(pattern, line):
                yield number, use
                break


def includes(root: Path, file: Path) -> Iterator[tuple[int, str]]:
    for number, line in enumerate((root / file).read_text().splitlines(), 1):
        if found := re.match(r'\s*#\s*include\s*["<]([^">]+)', line):
            yield number, found[1]


def faults(root: Path) -> Iterator[str]:
    files = sorted(path.relative_to(root) for path in root.rglob("*")
                   if path.suffix in (".c", ".h", ".inc"))
    placed = {file for file in files if str(file.parent) in DEPTH and (file.parent.name or file == ENTRY)}
    units: dict[str, set[str]] = {}
    if not files:
        yield f"{root}: there is no source here"
    for file in files:
        if file not in placed:
            yield f"{file}: lies on no floor"
            continue
        if file.parent != GLUE:
            for number, use in uses_of_insides((root / file).read_text()):
                yield f"{file}:{number}: {use}, which only {GLUE} may"
        folder, unit = str(file.parent), str(file.with_suffix(""))
        for number, name in includes(root, file):
            candidates = (Path(os.path.relpath(root / base / name, root)) for base in (file.parent, Path()))
            target = next((path for path in candidates if path in placed), None)
            if not target:
                if KAMAILIO.match(name) and DEPTH[folder] > DEPTH["kam/runtime"]:
                    yield f"{file}:{number}: only kam/ may include Kamailio's {name}"
            elif target.parent != file.parent and DEPTH[str(target.parent)] <= DEPTH[folder]:
                way = "sideways" if DEPTH[str(target.parent)] == DEPTH[folder] else "up"
                yield f"{file}:{number}: the include of {target} runs {way}"
            elif (other := str(target.with_suffix(""))) != unit:
                units.setdefault(unit, set()).add(other)
    try:
        graphlib.TopologicalSorter(units).prepare()
    except graphlib.CycleError as error:
        yield "a circle of includes: " + " -> ".join(reversed(error.args[1]))


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
