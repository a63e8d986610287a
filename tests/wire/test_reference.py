"""The docs name all that is exported, and nothing that is not."""

import re
from collections import Counter

import pytest

from lab.system import ROOT

MODULE = ROOT / "modules/ims_emerg"
ROLES = ["common", "pcscf", "ecscf", "lrf", "gateway"]
# Where each kind is exported, and the pages that describe it.
KINDS = {"function": ("ims_emerg_mod.c", r"\tX\((\w+),", ["functions", "steps"]),
         "parameter": ("ims_emerg_mod.c", r"\t(?:TEXT|NUMBER|HANDLED)\((\w+)", ROLES),
         "command": ("ims_emerg_mod.c", r'\tRPC\("(\w+)"', ["rpc"]),
         "variable": ("kam/script/variables.c", r'\{"(\w+)",\s+get_', ["variables"]),
         "counter": ("kam/runtime/stats.h", r"\tX\((\w+),", ["counters"])}
# Words that look like codes, but that standards define.
TERMS = {"n5", "e164", "e911", "x509"}


def exported(kind):
    file, pattern, _ = KINDS[kind]
    names = set(re.findall(pattern, (MODULE / file).read_text()))
    assert names
    return names


def documented(kind):
    text = "".join((ROOT / f"docs/reference/{page}.md").read_text() for page in KINDS[kind][2])
    if kind in ("variable", "counter"):
        return [name for cell in re.findall(r"^\| (`.*?) \|", text, re.M) for name in re.findall(r"`(\w+)", cell)]
    return re.findall({"function": r"^### (\w+)\(", "parameter": r"^### (?:EMERG_\w+, )?([a-z]\w+)$",
                       "command": r"^### ims_emerg\.(\w+)"}[kind], text, re.M)


@pytest.mark.parametrize("kind", KINDS)
def test_reference_has_each_once(kind):
    assert sorted(documented(kind)) == sorted(exported(kind))


def test_first_page_lists_each_function_for_deployers():
    listed = re.findall(r"^\| \[`(\w+\(.*\))`\]", (ROOT / "docs/reference.md").read_text(), re.M)
    assert listed and listed == re.findall(r"^### (.*)", (ROOT / "docs/reference/functions.md").read_text(), re.M)


def test_settings_are_complete():
    text = "\n".join(path.read_text() for path in (ROOT / "kamailio-cfg").rglob("*.cfg"))
    routes = set(re.findall(r'route\["?(\w+)', text)) - set(re.findall(r"#!(?:trydefine|ifn?def) (\w+)", text))
    used = set(re.findall(r'(?<!")\bEMERG_[A-Z0-9_]+\b', text)) - routes
    # A name that a cfg defines with no value is its own.
    used -= set(re.findall(r"^#!(?:try)?define (\w+)$", text, re.M))
    pages = "".join((ROOT / f"docs/reference/{role}.md").read_text() for role in ROLES)
    assert sorted(re.findall(r"^### (EMERG_\w+)", pages, re.M)) == sorted(used)
    for setting, parameter in re.findall(r"^### (EMERG_\w+), (\w+)", pages, re.M):
        assert f'modparam("ims_emerg", "{parameter}", {setting})' in text


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            text = (page.parent / path if path else page).read_text(errors="replace")
            headings = re.findall(r"^#+ (.*)", text, re.M)
            assert anchor in ["", *(re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings)]


def names_of_tests():
    """Of the Python tests and the C tests."""
    return [name for pattern in ("tests/**/test_*.py", "tests/**/test_*.c") for file in ROOT.glob(pattern)
            for name in re.findall(r"(?:\bdef |\bTEST\w*\(\s*)(test_\w+)", file.read_text())]


@pytest.mark.parametrize("page", ["conformance", "architecture"])
def test_page_names_only_tests_that_there_are(page):
    named = set(re.findall(r"`(test_\w+)`", (ROOT / f"docs/{page}.md").read_text()))
    assert named and named - set(names_of_tests()) == set()


def test_architecture_lists_each_file_of_glue():
    listed = set(re.findall(r"^\| `(\w+)\.[ch]` \|", (ROOT / "docs/architecture.md").read_text(), re.M))
    assert {file.stem for file in (ROOT / "modules/ims_emerg/kam/glue").iterdir()} - listed == set()


def test_no_two_tests_share_a_name():
    assert [name for name, count in Counter(names_of_tests()).items() if count > 1] == []


def test_no_name_of_a_test_has_a_code():
    """A code is a letter and a number, such as e12, that is no term of the field."""
    def has_code(name):
        return any(re.fullmatch(r"[a-z]\d+[a-z]?", word) and word not in TERMS for word in name.split("_"))

    assert [name for name in names_of_tests() if has_code(name)] == []
