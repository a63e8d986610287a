"""The reports of servers that run under ASan and UBSan.

tests/sanitize/kamailio.sh has each process write its report to $SANITIZER_LOG_PATH.<pid>.
"""

import os
from contextlib import suppress
from pathlib import Path

from .system import wait_for

ENABLED = bool(os.environ.get("EMERG_SANITIZE"))
LOG_PATH = "SANITIZER_LOG_PATH"


def report_to(directory: Path) -> None:
    """Applies to each server that this process or its children start from now on."""
    os.environ[LOG_PATH] = str(directory / "report")


def script_environment() -> dict[str, str]:
    """What a script with an environment of its own needs, so that the `kamailio` that it runs is sanitized too."""
    if not ENABLED:
        return {}
    return {"PATH": os.environ["PATH"], LOG_PATH: os.environ[LOG_PATH]}


def report_files() -> list[Path]:
    if LOG_PATH not in os.environ:
        return []
    prefix = Path(os.environ[LOG_PATH])
    return sorted(prefix.parent.glob(f"{prefix.name}.*"))


def _is_being_written(report: Path) -> bool:
    """A process ends when its report is complete."""
    try:
        status = Path("/proc", report.suffix[1:], "status").read_text()
    except OSError:
        return False
    return "(zombie)" not in status


def await_reports() -> None:
    """Lets each report that has begun get its stack, which takes a moment."""
    # A report that is cut short still fails its test.
    with suppress(TimeoutError):
        wait_for(lambda: not any(map(_is_being_written, report_files())), "the reports to end")


def take_reports() -> list[str]:
    """The reports that were written since the last call."""
    await_reports()
    reports = []
    for file in report_files():
        reports.append(f"Sanitizer report of process {file.suffix[1:]}:\n{file.read_text(errors='replace')}")
        file.unlink()
    return reports
