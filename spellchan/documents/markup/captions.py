"""Captions and alternative texts that stand among the options of a listing or a figure, and are printed."""

import re

from spellchan.documents.escaping import Escaping
from spellchan.documents.markup.prose import ProseBuilder
from spellchan.documents.offset_map import Fragment
from spellchan.text.patterns import pattern

_KEY = r"(?:(?:fig|tbl|tab|lst)[-.](?:s|sub)?(?:cap|alt)|caption)"
# knitr's and Pandoc's key="value", Quarto's `#| key: value`, and MyST's `:key: value`.
_CAPTION = pattern(
    rf"""(?<![\w.-]){_KEY}[ ]*+=[ ]*+(?:"((?:[^"\\\r\n]++|\\.)*+)"|'((?:[^'\\\r\n]++|\\.)*+)')
    | (?m:^)[ \t>]*+(?:(?:\#|//|%%|--)\|[ ]*+|:){_KEY}:[ ]++
      (?:"((?:[^"\\\r\n]++|\\.)*+)"|'([^'\r\n]*+)'|([^\s!|>\["'][^\r\n]*+))""",
    re.VERBOSE,
)
_OPTION_LINES = pattern(r"[^\r\n]*+(?:[\r\n]++[ \t>]*+(?:(?:#|//|%%|--)\||:[\w-]++:)[^\r\n]*+)*+")
_NOT_WORDS = pattern(r"`[^`]*+`|\$[^$]*+\$|\\++\w*+(?:\{[^{}]*+\})?|\{[^{}]*+\}|@[\w:-]++")


def add_listing(prose: ProseBuilder, start: int, end: int) -> None:
    """A fenced block is code, but for the captions in its first line and in the lines of options after that."""
    options = _OPTION_LINES.match(prose.source, start, end)
    for found in _CAPTION.finditer(prose.source, start, options.end()) if options else ():
        prose.code_block(start, found.start())
        add_caption(prose, found)
        start = found.end()
    prose.code_block(start, end)


def add_attributes(prose: ProseBuilder, start: int, end: int) -> None:
    """Braces with attributes are a symbol, but for the captions in them."""
    captions = list(_CAPTION.finditer(prose.source, start, end)) if '"' in prose.source[start:end] else []
    prose.symbol(start, captions[0].start() if captions else end)
    for found in captions:
        add_caption(prose, found)


def add_caption(prose: ProseBuilder, found: re.Match[str]) -> None:
    start, end = found.span(found.lastindex or 0)
    quote = prose.source[start - 1].strip()
    escaping = Escaping(None, str, lambda text: None if "\\" in text or (quote and quote in text) else text)
    prose.end_paragraph()
    for other in _NOT_WORDS.finditer(prose.source, start, end):
        prose.add(Fragment(prose.source, start, other.start(), escaping))
        prose.symbol(*other.span())
        start = other.end()
    prose.add(Fragment(prose.source, start, end, escaping))
    prose.end_paragraph()
