"""The file formats, one module each, and the table from which a file's format is recognised."""

import os
import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from spellchan.documents.encoding import compression
from spellchan.documents.passages import Format
from spellchan.errors import InputError, OptionError
from spellchan.text.patterns import pattern

HEAD_CHARACTERS = 60_000  # enough of a text to tell its format by


class FormatEntry(NamedTuple):
    """`class_path` names a Format in this package, which is imported only when it is needed.

    A file is recognised first by `has_signature`, a test of its opening that overrides its name; then by its suffix;
    and last by the pattern `hint`, if that matches its opening. `syntax` is the format's name for --syntax.
    """

    class_path: str
    syntax: str = ""
    suffixes: tuple[str, ...] = ()
    has_signature: Callable[[str], object] | None = None
    hint: str = ""

    def format(self) -> Format:
        module, _, name = self.class_path.partition(".")
        made: Format = getattr(import_module(f"{__name__}.{module}"), name)()
        return made


def _root_name(opening: str) -> str:
    if not opening.startswith("<") or ("alto" not in opening and "PcGts" not in opening):
        return ""
    from spellchan.documents.layout.xml_tree import root_name

    return root_name(opening)


_HOCR = pattern(r"""class=["']?ocrx?_(?:page|line|word|par|carea)|name=["']ocr-(?:system|capabilities)""")
_ASCIIDOC = pattern(r"(?m)^(?:={1,5} \w|:\w[\w-]*:|\[\[\w|\[source|(?:include|image)::)")
_TESSERACT_HEADER = "level page_num block_num par_num line_num word_num left top width height conf text"

FORMATS = (
    FormatEntry("alto.Alto", has_signature=lambda head: _root_name(head) == "alto"),
    FormatEntry("page.PageXml", has_signature=lambda head: _root_name(head) == "PcGts"),
    FormatEntry("hocr.Hocr", has_signature=lambda head: head.startswith("<") and _HOCR.search(head)),
    FormatEntry(
        "tesseract_tsv.TesseractTsv", has_signature=lambda head: head.startswith(_TESSERACT_HEADER.replace(" ", "\t"))
    ),
    FormatEntry(
        "subtitles.Subtitles",
        "subtitles",
        (".srt", ".vtt", ".ass", ".ssa"),
        hint=r"\A(?:WEBVTT\b|\[Script Info\]|\d+\s+[\d:,.]+ --> )",
    ),
    FormatEntry(
        "html.Html", "html", (".html", ".htm", ".xhtml"), hint=r"(?i)\A(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)\b"
    ),
    FormatEntry(
        "markdown.Markdown",
        "markdown",
        (".md", ".markdown", ".mdx", ".rmd", ".qmd"),
        hint=r"\A---\r?\n\w+:|\A#{1,3} (?!spellchan:)\w[^\n]*\n\r?\n|\w\]\((?:https?://|[\w./-]+\.md\b)",
    ),
    FormatEntry(
        "latex.Latex", "latex", (".tex", ".ltx"), hint=r"^\\(?:documentclass|begin\{document\}|(?:sub)*section\*?\{)"
    ),
    FormatEntry("rst.RestructuredText", "rst", (".rst", ".rest"), hint=r"^\.\. (?:[a-z][\w:-]+::|_\w[\w -]*:)(?!\S)"),
    FormatEntry(
        "asciidoc.AsciiDoc", "asciidoc", (".adoc", ".asciidoc"), hint=r"\A= \w[^\n]*\n(?:[^\n]+\n){0,3}?:\w[\w-]*:"
    ),
    FormatEntry("typst.Typst", "typst", (".typ",), hint=r"\A#(?:import \"|set (?:text|page|document)\()"),
    FormatEntry(
        "notebook.Notebook", "notebook", (".ipynb",), hint=r'\A\{\s*"cells":\s*\[\s*\{(?s:.){0,2000}"cell_type"'
    ),
    FormatEntry("commit_message.CommitMessage", "commit", hint=r"^# Please enter the commit message"),
    FormatEntry("plain.PlainText", "text", (".txt",)),
)
SYNTAXES = tuple(sorted(entry.syntax for entry in FORMATS if entry.syntax))
ARCHIVE_SUFFIXES = frozenset((".docx", ".odt", ".epub"))
DOCUMENT_SUFFIXES = ARCHIVE_SUFFIXES.union(*(entry.suffixes for entry in FORMATS))
COMMIT_MESSAGES = ("COMMIT_EDITMSG", "MERGE_MSG", "SQUASH_MSG", "TAG_EDITMSG")
LINKED_SUFFIXES = frozenset(  # the formats whose files depend on each other, by links or by an encoding
    suffix for entry in FORMATS if entry.syntax in ("markdown", "rst", "latex", "asciidoc") for suffix in entry.suffixes
)


def suffix_of(name: str) -> str:
    """In lower case, and under that of any compression."""
    stem, suffix = os.path.splitext(name.lower())
    return os.path.splitext(stem)[1] if suffix in compression.SUFFIXES else suffix


def syntax_by_name(name: str, head: str) -> str | None:
    """For the files whose suffix does not tell. `.asc` is also that of PGP's keys, and of several kinds of data."""
    if os.path.basename(name) in COMMIT_MESSAGES:
        return "commit"
    return "asciidoc" if suffix_of(name) == ".asc" and "-----BEGIN " not in head and _ASCIIDOC.search(head) else None


def recognise(
    head: str, name: str = "", syntax: str | None = None, *, field: str | None = None, strict: bool = False
) -> Format:
    """The format of a text that starts with `head`. `syntax` overrides everything else.

    If `strict`, JSON Lines and CSV need their `field`, and unknown markup is refused. Otherwise both are plain text.
    """
    if syntax := syntax or syntax_by_name(name, head):
        if syntax not in SYNTAXES:
            raise OptionError(f"unknown syntax {syntax!r}: choose {', '.join(SYNTAXES)}")
        return next(entry for entry in FORMATS if entry.syntax == syntax).format()
    opening = head.lstrip()
    if strict and opening.startswith("<") and "<!ENTITY" in opening:
        from spellchan.documents.layout.xml_tree import refuse_entities

        refuse_entities(name)
    by_signature = (entry for entry in FORMATS if entry.has_signature and entry.has_signature(opening))
    by_suffix = (entry for entry in FORMATS if entry.syntax != "text" and suffix_of(name) in entry.suffixes)
    if entry := next(by_signature, None) or next(by_suffix, None):
        return entry.format()
    by_hint = next((entry for entry in FORMATS if entry.hint and re.search(entry.hint, opening, re.MULTILINE)), None)
    if strict and opening.lower().startswith(("<?xml", "<!doctype", "<html")):
        if not by_hint or by_hint.syntax != "html":
            raise InputError(f"{name} is markup, but not hOCR, ALTO, PAGE or HTML; export it as one of them or as text")
    elif strict and not (by_hint and by_hint.syntax == "notebook"):
        from spellchan.documents.formats.records import record_format

        if records := record_format(head, name, field):
            return records
    return by_hint.format() if by_hint else recognise(head, name, "text")
