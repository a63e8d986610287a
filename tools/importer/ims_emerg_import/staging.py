"""New files are written and checked beside the tables, and moved in only if all is well."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator, Mapping, Optional

from . import psaps
from .console import Refusal, say

CHECKER = "ims-emerg-check"


class Stage:
    def __init__(self, tables: Path, directory: Path) -> None:
        self.tables, self.directory = tables, directory

    def add_psaps(self, used: Mapping[str, psaps.Psap], default: Optional[str]) -> None:
        if content := psaps.complete(self.tables / "psaps.csv", used, default):
            (self.directory / "psaps.csv").write_bytes(content)

    def check(self) -> str:
        """Gives what the check has printed."""
        checker = shutil.which(CHECKER, path=os.pathsep.join([str(Path(sys.argv[0]).resolve().parent),
                                                              *os.get_exec_path()]))
        if not checker:
            raise Refusal(f"{CHECKER} is neither beside this command nor in PATH")
        for entry in self.tables.iterdir():
            if not entry.name.startswith(".") and not (self.directory / entry.name).exists():
                (self.directory / entry.name).symlink_to(entry.resolve())
        say("checking")
        # With status 2 the present tables do not load, and so cannot be compared.
        for command in ([checker, "--live", str(self.tables)], [checker]):
            done = subprocess.run([*command, str(self.directory)], stdout=subprocess.PIPE, errors="replace")
            if done.returncode != 2:
                break
        say(*done.stdout.splitlines())
        if done.returncode:
            raise Refusal("the check has failed")
        return done.stdout

    def commit(self) -> None:
        """psaps.csv goes first, so that the tables load at each moment."""
        written = [path for path in self.directory.iterdir() if not path.is_symlink()]
        for path in sorted(written, key=lambda each: each.name != "psaps.csv"):
            target = (self.tables / path.name).resolve()
            # A new file is to be read by whoever reads the others.
            if (model := target if target.exists() else self.tables / "psaps.csv").exists():
                shutil.copymode(model, path)
                with contextlib.suppress(PermissionError):
                    os.chown(path, model.stat().st_uid, model.stat().st_gid)
            # A link may lead to another file system.
            moved = Path(shutil.move(path, target.with_name(f".{target.name}.new")))
            with moved.open("rb") as file:
                os.fsync(file.fileno())
            moved.replace(target)
            say(f"wrote {target}")
        say("To go live, run ims_emerg.reload with kamcmd on each server")


@contextlib.contextmanager
def stage(tables: Path) -> Iterator[Stage]:
    is_new = not tables.exists()
    tables.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix=".import-", dir=tables) as directory:
            yield Stage(tables, Path(directory))
    finally:
        if is_new and not any(tables.iterdir()):
            tables.rmdir()
