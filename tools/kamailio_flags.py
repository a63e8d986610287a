"""kamailio_flags.py DIR: prints the compiler options of a module for the `kamailio` on PATH.

DIR is the source tree of that Kamailio, and is only read. The version and the flags come from
the binary, because one tree gives different ones by Makefile, by CMake and in each package.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

# What every build on Linux defines and the headers read, but `kamailio -v` does not list.
UNLISTED = """STATISTICS MALLOC_STATS USE_CORE_STATS WITH_XAVP CC_GCC_LIKE_ASM __OS_linux HAVE_GETHOSTBYNAME2
    HAVE_UNION_SEMUN HAVE_SCHED_YIELD HAVE_MSG_NOSIGNAL HAVE_MSGHDR_MSG_CONTROL HAVE_ALLOCA_H HAVE_TIMEGM
    HAVE_SCHED_SETSCHEDULER HAVE_IP_MREQN HAVE_EPOLL HAVE_SIGIO_RT HAVE_SELECT""".split()
# Flags that `kamailio -v` lists under another name than their macro's.
MACROS = {"TLS_PTHREAD_MUTEX_SHARED": "KSR_PTHREAD_MUTEX_SHARED"}
# Flags that `kamailio -v` may list, but the allocators' own headers define.
DERIVED = {"DBG_QM_MALLOC", "DBG_F_MALLOC", "DBG_TLSF_MALLOC"}
PROBE = """#include "core/sr_module.h"
MODULE_VERSION
struct module_exports exports = {.name = "probe"};
"""


class Mismatch(Exception):
    pass


class Binary(NamedTuple):
    path: str
    name: str
    version: str
    arch: str
    system: str
    flags: list[str]


def run(*command: object) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def read_binary() -> Binary:
    path = shutil.which("kamailio")
    if not path:
        raise Mismatch("No kamailio is on PATH, and the module takes its version and flags from it. "
                       "Install Kamailio, or name the tree that you compiled it in with KAMAILIO_BUILD=dir")
    text = run(path, "-v").stdout
    version = re.search(r"^version: (\S+) (\d+\.\d+\.\d+\S*) \(([^/]+)/([^)]+)\)", text, re.M)
    flags = re.search(r"^flags: (.*)", text, re.M)
    if not version or not flags:
        raise Mismatch(f"`{path} -v` gives no version and flags:\n{text}")
    macros = [MACROS.get(flag, flag) for flag in re.findall(r"\w+", flags[1]) if flag not in DERIVED]
    loops = re.search(r"ADAPTIVE_WAIT_LOOPS[ =](\d+)", text)
    if loops:
        macros.append(f"ADAPTIVE_WAIT_LOOPS={loops[1]}")
    return Binary(path, version[1], version[2], version[3], version[4], macros)


def find_headers(tree: Path) -> Path:
    for folder in (tree / "src", tree):
        if (folder / "core/sr_module.h").is_file():
            return folder.resolve()
    raise Mismatch(f"{tree} is not a Kamailio source tree: it has no src/core/sr_module.h")


def version_of_tree(src: Path) -> str:
    """Without a suffix such as -dev0, which packagers change."""
    for file, pattern in ((src / "Makefile.defs", r"^VERSION = *(\d+)\s+PATCHLEVEL = *(\d+)\s+SUBLEVEL = *(\d+)"),
                          (src.parent / "CMakeLists.txt", r"^project\([^)]*?VERSION\s+(\d+)\.(\d+)\.(\d+)")):
        found = re.search(pattern, file.read_text(errors="replace"), re.M) if file.is_file() else None
        if found:
            return ".".join(found.groups())
    raise Mismatch(f"Neither {src}/Makefile.defs nor {src.parent}/CMakeLists.txt gives Kamailio's version")


def options_for(binary: Binary, src: Path) -> list[str]:
    major, minor, patch = (int(number) for number in re.findall(r"\d+", binary.version)[:3])
    tree_version = version_of_tree(src)
    if tree_version != f"{major}.{minor}.{patch}":
        raise Mismatch(f"{binary.path} is Kamailio {binary.version}, but {src} is the source of {tree_version}. "
                       f"Name the source of {binary.version} with KAMAILIO_SRC=dir, "
                       f"or build for a Kamailio {tree_version} that you compiled with KAMAILIO_BUILD=dir")
    macros = [f'NAME="{binary.name}"', f'VERSION="{binary.version}"', f'ARCH="{binary.arch}"',
              f'OS_QUOTED="{binary.system}"', f"VERSIONVAL={major * 1000000 + minor * 1000 + patch}",
              f"__CPU_{binary.arch}", *binary.flags, *UNLISTED]
    return [*(f"-D{macro}" for macro in macros), "-isystem", str(src)]


def try_loading(binary: Binary, src: Path, options: list[str]) -> None:
    """Kamailio's own loader judges an empty module, before the real one is built."""
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "probe.c").write_text(PROBE)
        (work / "probe.cfg").write_text(f'loadmodule "{work}/probe.so"\nrequest_route {{ exit; }}\n')
        done = run(*shlex.split(os.environ.get("CC", "cc")), *options, '-DMOD_NAME="probe"', "-shared", "-fPIC",
                   work / "probe.c", "-o", work / "probe.so")
        if done.returncode:
            raise Mismatch(f"The headers in {src} do not compile with the flags of {binary.path}:\n{done.stdout}")
        done = run(binary.path, "-c", "-E", "-l", "127.0.0.1", "-Y", work, "-f", work / "probe.cfg")
        if done.returncode:
            raise Mismatch(f"{binary.path} refuses a module that is built from {src}. "
                           f"Name the tree that it was built from with KAMAILIO_SRC=dir. It says:\n{done.stdout}")


def main(tree: str) -> None:
    src, binary = find_headers(Path(tree)), read_binary()
    options = options_for(binary, src)
    try_loading(binary, src, options)
    print(shlex.join(options))


if __name__ == "__main__":
    try:
        main(sys.argv[1])
    except Mismatch as error:
        sys.exit(str(error))
