"""Documents as independent parsers see them: their tree without the words of its prose, and those words."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

import html5lib
from docutils import frontend, nodes, utils
from docutils.parsers import rst
from docutils.readers import standalone
from markdown_it import MarkdownIt

_NO_PROSE = {"code", "pre", "kbd", "samp", "tt", "var", "script", "style", "textarea", "math", "svg"}
_LITERAL = (nodes.literal, nodes.FixedTextElement, nodes.math, nodes.option_group, nodes.label, nodes.field_name)
# What is made from prose, or quotes it. Where links lead is compared instead.
_DERIVED = {
    "ids",
    "names",
    "dupnames",
    "name",
    "backrefs",
    "refid",
    "alt",
    "colwidth",
    "line",
    "source",
    "title",
    "classes",
}


class Parsed(NamedTuple):
    tree: list[object]
    prose: list[str]


def parse(syntax: str, text: str) -> Parsed:
    items = list({"markdown": _markdown, "rst": _rst, "html": _html}[syntax](text))
    tree = [re.sub(r"[\w\s'’]+", "", item) if isinstance(item, str) else item for item in items]
    return Parsed([item for item in tree if item], [item for item in items if isinstance(item, str)])


def _markdown(text: str) -> Iterator[object]:
    """Rendered, so that the HTML within it is parsed too."""
    return _html(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text), has_slugs=True)


def _html(text: str, has_slugs: bool = False) -> Iterator[object]:
    """This and the like give prose as strings, and all else as tuples."""
    root = html5lib.parse(text, namespaceHTMLElements=False)
    headings = [element for element in root.iter() if has_slugs and re.fullmatch(r"h\d", str(element.tag))]
    slugs = [re.sub(r"[^\w -]", "", "".join(one.itertext()).strip().lower()).replace(" ", "-") for one in headings]

    def walk(element, is_prose):
        is_prose = is_prose and isinstance(element.tag, str) and element.tag.rpartition("}")[2] not in _NO_PROSE
        link = unquote(element.get("href", ""))
        leads_to = slugs.index(link[1:]) if link.startswith("#") and link[1:] in slugs else None
        yield str(element.tag), {name: name == "alt" or value for name, value in element.items()}, leads_to
        yield (element.text or "") if is_prose else (element.text,)
        for child in element:
            yield from walk(child, is_prose)
            yield (child.tail or "") if is_prose else (child.tail,)
        yield ("end",)

    return walk(root, True)


def _rst(text: str) -> Iterator[object]:
    """Each warning is a node, so a rule that is too short or a reference that leads nowhere changes the tree."""
    parser, reader = rst.Parser(), standalone.Reader()
    settings = frontend.get_default_settings(parser, reader)
    settings.report_level = settings.halt_level = 5
    settings.file_insertion_enabled = settings.doctitle_xform = settings.docinfo_xform = False
    settings.syntax_highlight = "none"
    document = utils.new_document("", settings)
    parser.parse(text, document)
    document.transformer.add_transforms(one for one in reader.get_transforms() if "references" in one.__module__)
    document.transformer.apply_transforms()
    for remark in [node for node in document.findall(nodes.system_message) if node["level"] < 2]:
        remark.parent.remove(remark)
    numbers = {id(node): number for number, node in enumerate(document.findall(nodes.Element))}

    def walk(node, is_prose):
        if isinstance(node, nodes.Text):
            yield node.astext() if is_prose else (node.astext(),)
            return
        attributes = {name: value for name, value in node.attributes.items() if name not in _DERIVED}
        yield node.tagname, attributes, numbers.get(id(document.ids.get(node.get("refid"))))
        is_key = isinstance(node, nodes.reference) and "<" not in node.rawsource
        if not isinstance(node, nodes.system_message | nodes.problematic):
            for child in node.children:
                yield from walk(child, is_prose and not is_key and not isinstance(node, _LITERAL))
        yield ("end",)

    return walk(document, True)
