"""The formats, a module each, and the table that tells which one a file is in."""

import os
import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from spellchan.documents.passages import Format
from spellchan.errors import InputError, OptionError
from spellchan.text.patterns import pattern

HEAD_CHARACTERS = 60_000  # enough of a text to tell its format by


class Row(NamedTuple):
    """`reader` names a Format in this package, which is imported only when needed.

    `proof` finds, in the first part of a file, what settles its format whatever its name. The pattern `sign` finds
    there what gives the format away if the name says nothing.
    """

    reader: str
    syntax: str = ""
    suffixes: tuple[str, ...] = ()
    proof: Callable[[str], object] | None = None
    sign: str = ""

    def format(self) -> Format:
        module, _, name = self.reader.partition(".")
        made: Format = getattr(import_module(f"{__name__}.{module}"), name)()
        return made


def _root_name(opening: str) -> str:
    if not opening.startswith("<") or ("alto" not in opening and "PcGts" not in opening):
        return ""
    from spellchan.documents.markup import root_name

    return root_name(opening)


_HOCR = pattern(r"""class=["']?ocrx?_(?:page|line|word|par|carea)|name=["']ocr-(?:system|capabilities)""")

FORMATS = (
    Row("alto.Alto", proof=lambda head: _root_name(head) == "alto"),
    Row("page.Page", proof=lambda head: _root_name(head) == "PcGts"),
    Row("hocr.Hocr", proof=lambda head: head.startswith("<") and _HOCR.search(head)),
    Row(
        "subtitles.Subtitles",
        "subtitles",
        (".srt", ".vtt", ".ass", ".ssa"),
        sign=r"\A(?:WEBVTT\b|\[Script Info\]|\d+\s+[\d:,.]+ --> )",
    ),
    Row("html.Html", "html", (".html", ".htm", ".xhtml"), sign=r"(?i)\A(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)\b"),
    Row(
        "markdown.Markdown",
        "markdown",
        (".md", ".markdown", ".mdx", ".rmd", ".qmd"),
        sign=r"\A---\r?\n\w+:|\A#{1,3} (?!spellchan:)\w[^\n]*\n\r?\n|\w\]\((?:https?://|[\w./-]+\.md\b)",
    ),
    Row("latex.Latex", "latex", (".tex", ".ltx"), sign=r"^\\(?:documentclass|begin\{document\}|(?:sub)*section\*?\{)"),
    Row("rst.RestructuredText", "rst", (".rst", ".rest"), sign=r"^\.\. (?:[a-z][\w:-]+::|_\w[\w -]*:)(?!\S)"),
    Row("plain.Plain", "text", (".txt",)),
)
SYNTAXES = tuple(sorted(row.syntax for row in FORMATS if row.syntax))
DOCUMENT_SUFFIXES = frozenset(suffix for row in FORMATS for suffix in row.suffixes)
LINKED_SUFFIXES = frozenset(
    suffix for row in FORMATS if row.syntax in ("markdown", "rst", "latex") for suffix in row.suffixes
)


def suffix_of(name: str) -> str:
    return os.path.splitext(name.lower().removesuffix(".gz"))[1]


def recognise(
    head: str, name: str = "", syntax: str | None = None, *, field: str | None = None, strict: bool = False
) -> Format:
    """The format of a text that opens with `head`. `syntax` overrides all else.

    If `strict`, records need their `field`, and unknown markup is refused. Otherwise both are read as plain text.
    """
    if syntax:
        if syntax not in SYNTAXES:
            raise OptionError(f"unknown syntax {syntax!r}: choose {', '.join(SYNTAXES)}")
        return next(row for row in FORMATS if row.syntax == syntax).format()
    opening = head.lstrip()
    if strict and opening.startswith("<") and "<!ENTITY" in opening:
        from spellchan.documents.markup import refuse_entities

        refuse_entities(name)
    proven = (row for row in FORMATS if row.proof and row.proof(opening))
    named = (row for row in FORMATS if row.syntax != "text" and suffix_of(name) in row.suffixes)
    if row := next(proven, None) or next(named, None):
        return row.format()
    signed = next((row for row in FORMATS if row.sign and re.search(row.sign, opening, re.MULTILINE)), None)
    if strict and opening.lower().startswith(("<?xml", "<!doctype", "<html")):
        if not signed or signed.syntax != "html":
            raise InputError(f"{name} is markup, but not hOCR, ALTO, PAGE or HTML; export it as one of them or as text")
    elif strict:
        from spellchan.documents.formats.records import record_format

        if records := record_format(head, name, field):
            return records
    return signed.format() if signed else recognise(head, name, "text")
