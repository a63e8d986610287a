"""module_docs.py DIR: writes DIR/README and DIR/doc/ims_emerg.xml from the reference.

Kamailio's source tree expects both of each module.
"""

import posixpath
import re
import sys
from pathlib import Path
from typing import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

ROOT = Path(__file__).resolve().parents[1]
FIRST_PAGE = "docs/reference.md"
TITLE = "IMS_EMERG Module"
NOTICE = f"Generated from {FIRST_PAGE} by `make module-docs`. Paths are those of the ims_emerg project."
PROLOGUE = f"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.4//EN" "http://www.oasis-open.org/docbook/xml/4.4/docbookx.dtd">
<!-- {NOTICE} -->
"""
LINK = re.compile(r"\[((?:`[^`]*`|[^\[\]`])+)\]\(([^)#]*)(?:#[^)]*)?\)")
# DocBook's element for each kind of Markdown node.
ELEMENTS = {"paragraph": "para", "bullet_list": "itemizedlist", "ordered_list": "orderedlist",
            "list_item": "listitem", "em": "emphasis", "strong": "emphasis", "code_inline": "literal",
            "fence": "programlisting", "thead": "thead", "tbody": "tbody", "tr": "row", "th": "entry", "td": "entry"}


def page_names() -> list[str]:
    """The first page, and the others in the order of its table of pages."""
    listed = re.findall(r"^\| \[[^]]*\]\((reference/\w+\.md)\)", (ROOT / FIRST_PAGE).read_text(), re.M)
    return [FIRST_PAGE, *(f"docs/{name}" for name in listed)]


def pages() -> Iterator[str]:
    """Each page's Markdown with no links. One to a page outside the reference leaves that page's path."""
    names = page_names()
    for name in names:
        def unlink(link: "re.Match[str]") -> str:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link[2])) if link[2] else name
            return link[1] if target in names else f"{link[1]} ({target})"
        yield LINK.sub(unlink, (ROOT / name).read_text())


def add_text(parent: Element, text: str) -> None:
    if len(parent):
        parent[-1].tail = (parent[-1].tail or "") + text
    else:
        parent.text = (parent.text or "") + text


def add_node(parent: Element, node: SyntaxTreeNode) -> None:
    if node.type in ("text", "softbreak"):
        add_text(parent, node.content or "\n" * (node.type == "softbreak"))
        return
    if node.type == "inline":
        element = parent
    elif node.type == "table":
        columns = len(node.children[0].children[0].children)
        element = SubElement(SubElement(parent, "informaltable"), "tgroup", cols=str(columns))
    elif node.type in ELEMENTS:
        element = SubElement(parent, ELEMENTS[node.type])
    else:
        sys.exit(f"module_docs.py knows no DocBook for Markdown's {node.type}")
    if node.type in ("fence", "code_inline"):
        element.text = node.content
    for child in node.children:
        add_node(element, child)
    if element is not parent and (node.block or node.type == "tr") and element.tag != "entry":
        element.tail = "\n"


def add_chapter(book: Element, page: str) -> None:
    """The page's first heading opens a chapter, and each deeper one a section."""
    open_parts = [book]
    for node in SyntaxTreeNode(MarkdownIt("commonmark", {"html": False}).enable("table").parse(page)).children:
        if node.type != "heading":
            add_node(open_parts[-1], node)
            continue
        del open_parts[int(node.tag[1:]):]
        part = SubElement(open_parts[-1], "section" if len(open_parts) > 1 else "chapter")
        title = SubElement(part, "title")
        add_node(title, node.children[0])
        title.tail = part.tail = "\n"
        open_parts.append(part)


def docbook() -> str:
    book = Element("book")
    SubElement(SubElement(book, "bookinfo"), "title").text = TITLE
    for page in pages():
        add_chapter(book, page)
    return PROLOGUE + ElementTree.tostring(book, encoding="unicode") + "\n"


def main(module: Path) -> None:
    (module / "doc").mkdir(exist_ok=True)
    (module / "doc/ims_emerg.xml").write_text(docbook())
    (module / "README").write_text("\n".join([f"{TITLE}\n\n{NOTICE}\n", *pages()]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
