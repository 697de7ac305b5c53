"""Record in an ALTO or PAGE file that spellchan has corrected it, where the file's version of the schema has a place.

The record has no date, so that the same input always gives the same output.
"""

import re
from importlib.metadata import version
from itertools import count

from spellchan.documents.layout.xml_tree import Element, scan, tree
from spellchan.documents.markup.tags import Tag
from spellchan.text.splicing import Splice

_STEP = "post-OCR text correction"
_FIRST_PAGE_SCHEMA = "2018-07-15"  # that has MetadataItem


def alto_step(source: str) -> Splice | None:
    """ALTO 4 has `Processing`. Earlier versions have only a step that follows the OCR's own in `OCRProcessing`."""
    root = _header(source, "Layout")
    if not (descriptions := root.elements("Description")):  # one cannot be added, since it must state the unit
        return None
    step = (
        f"<processingStepDescription>{_STEP}</processingStepDescription><processingSoftware>"
        f"<softwareName>spellchan</softwareName><softwareVersion>{version('spellchan')}</softwareVersion>"
        "</processingSoftware>"
    )
    if _namespace(root).endswith("ns-v4#"):
        name = next(name for number in count(1) if (name := f"spellchan_{number}") not in source)
        return _appended(descriptions[0], f'<Processing ID="{name}">{step}</Processing>')
    earlier = descriptions[0].elements("OCRProcessing")
    return _appended(earlier[-1], f"<postProcessingStep>{step}</postProcessingStep>") if earlier else None


def page_step(source: str) -> Splice | None:
    root = _header(source, "Page")
    date = re.search(r"\d{4}-\d\d-\d\d", _namespace(root))
    if not (date and date[0] >= _FIRST_PAGE_SCHEMA and (metadata := root.elements("Metadata"))):
        return None
    item = f'<MetadataItem type="processingStep" name="{_STEP}" value="spellchan {version("spellchan")}"/>'
    return _appended(metadata[0], item)


def _header(source: str, body: str) -> Element:
    """The root element, with only the children that come before the one named `body`."""
    end = next((item.start for item in scan(source) if isinstance(item, Tag) and item.name == body), len(source))
    whole = tree(source[:end])
    return next((child for child in whole.children if isinstance(child, Element)), whole)


def _prefix(element: Element) -> str:
    """With its colon."""
    source, start = element.tag.source, element.tag.start + 1
    return found[0] if (found := re.compile(r"[\w.-]+:").match(source, start)) else ""


def _namespace(root: Element) -> str:
    return root.tag.value(f"xmlns:{_prefix(root)}".rstrip(":"))


def _appended(parent: Element, markup: str) -> Splice | None:
    """Add a last child, indented as the one before it. The schemas allow no parent that has none."""
    children = [child for child in parent.children if isinstance(child, Element)]
    if not children:
        return None
    last = children[-1]
    indent = last.tag.source[last.removal().start : last.tag.start]
    return Splice(last.markup_end, last.markup_end, indent + re.sub(r"</?", rf"\g<0>{_prefix(parent)}", markup))
