"""follow.py PAGE install|rest: runs a guide's commands in one shell, and compares their output with the page's.

The lines of a text block must be among the output of the commands above it, in their order. Times may differ.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

MARK = "=== next step"


def steps_of(page):
    steps = []
    for kind, text in re.findall(r"^```(sh|text)\n(.*?)^```", Path(page).read_text(), re.S | re.M):
        if kind == "sh":
            steps.append([text, ""])
        else:
            steps[-1][1] += text
    return steps


def lines_of(text):
    return re.sub(r"after \d+ ms", "after N ms", text).splitlines()


def follow(steps):
    with tempfile.TemporaryFile("w+") as log:
        status = subprocess.run(["bash", "-ec", "".join(f"{commands}echo '{MARK}'\n" for commands, _ in steps)],
                                stdin=subprocess.DEVNULL, stdout=log, stderr=log).returncode
        log.seek(0)
        outputs = log.read().split(MARK)
    for number, ((commands, expected), output) in enumerate(zip(steps, outputs), 1):
        rest = iter(lines_of(output))
        if number == len(outputs) or not all(line in rest for line in lines_of(expected)):
            raise SystemExit(f"With status {status}, these commands\n{commands}gave\n{output}\nand not\n{expected}")


if __name__ == "__main__":
    install, *rest = steps_of(sys.argv[1])
    follow([install] if sys.argv[2] == "install" else rest)
    print(f"{Path(sys.argv[1]).name}, {sys.argv[2]}: as on the page")
