"""The README and the DocBook that Kamailio's tree expects of a module."""

import re
import subprocess
import sys

import pytest
from lxml import etree

from lab.system import ROOT

MODULE = ROOT / "modules/ims_emerg"


@pytest.mark.parametrize("name", ["README", "doc/ims_emerg.xml"])
def test_generated_file_follows_the_reference(tmp_path, name):
    subprocess.run([sys.executable, ROOT / "tools/module_docs.py", tmp_path], check=True)
    assert (tmp_path / name).read_text() == (MODULE / name).read_text(), "run make module-docs"


def test_docbook_is_valid_and_has_each_entry_of_the_reference():
    book = etree.parse(MODULE / "doc/ims_emerg.xml")
    etree.DTD("/usr/share/xml/docbook/schema/dtd/4.4/docbookx.dtd").assertValid(book)
    titles = {"".join(title.itertext()) for title in book.iter("title")}
    for page in (ROOT / "docs/reference").glob("*.md"):
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
        assert set(re.findall(r"^#+ ([^`\n]+)$", prose, re.M)) <= titles
