"""The docs name all that is exported, and nothing that is not."""

import re

import pytest

from lab.system import ROOT

MODULE = ROOT / "modules/ims_emerg"
# Where each kind is exported, and the heading of its table.
KINDS = {"function": ("ims_emerg_mod.c", r"\tX\((\w+),", "Functions"),
         "parameter": ("ims_emerg_mod.c", r"\t(?:TEXT|NUMBER|HANDLED)\((\w+)", "Parameters"),
         "command": ("ims_emerg_mod.c", r'\tRPC\("(\w+)"', "RPC commands"),
         "variable": ("kam/script/variables.c", r'\{"(\w+)",\s+get_', "Variables"),
         "counter": ("kam/base/stats.h", r"\tX\((\w+),", "Counters")}


def exported(kind):
    file, pattern, _ = KINDS[kind]
    names = set(re.findall(pattern, (MODULE / file).read_text()))
    assert names
    return names


def first_column(text):
    return {name for cell in re.findall(r"^\| (`.*?) \|", text, re.M)
            for name in re.findall(r"`(?:ims_emerg\.)?(\w+)", cell)}


@pytest.mark.parametrize("kind", KINDS)
def test_reference_is_complete(kind):
    section = (ROOT / "docs/reference.md").read_text().partition(f"\n## {KINDS[kind][2]}\n")[2].partition("\n## ")[0]
    assert first_column(section) == exported(kind)


def test_settings_are_complete():
    text = "\n".join(path.read_text() for path in (ROOT / "kamailio-cfg").rglob("*.cfg"))
    routes = set(re.findall(r'route\["?(\w+)', text)) - set(re.findall(r"#!(?:trydefine|ifn?def) (\w+)", text))
    used = set(re.findall(r'(?<!")\bEMERG_[A-Z0-9_]+\b', text)) - routes
    # A name that a cfg defines with no value is its own.
    used -= set(re.findall(r"^#!(?:try)?define (\w+)$", text, re.M))
    assert first_column((ROOT / "docs/settings.md").read_text()) == used


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            text = (page.parent / path if path else page).read_text(errors="replace")
            headings = re.findall(r"^#+ (.*)", text, re.M)
            assert anchor in ["", *(re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings)]


def test_conformance_names_only_tests_that_there_are():
    tests = [name for file in ROOT.glob("tests/**/test_*.py")
             for name in re.findall(r"def (test_\w+)", file.read_text())]
    named = re.findall(r"`(test_\w+)`", (ROOT / "docs/conformance.md").read_text())
    assert named and [start for start in named if not any(test.startswith(start) for test in tests)] == []
