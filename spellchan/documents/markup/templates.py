"""Find template fields in HTML or Markdown: those of Jinja, Django, Liquid, Hugo, Handlebars, ERB, PHP and the like."""

import re

from spellchan.documents.markup.formulas import has_words
from spellchan.documents.markup.prose import Lookahead, ProseBuilder
from spellchan.documents.passages import MarkupSpan
from spellchan.text.patterns import pattern

# A field within an HTML tag. Fields of one kind do not nest, so the match fails early on one that is never closed.
IN_TAG = (
    r"\{\{(?:[^{}]++|\{(?!\{)|\}(?!\}))*+\}\}|\{%(?:[^%{]++|%(?!\})|\{(?!%))*+%\}"
    r"|<\?(?:[^?<]++|\?(?!>)|<(?!\?))*+\?>|<%(?:[^%<]++|%(?!>)|<(?!%))*+%>|\{#[^#{]*+#\}"
)
IN_VALUE = pattern(r"(?s)\{\{.*?(?:\}\}+|\Z)|<[?%].*?(?:[?%]>|\Z)|\$?\{[^}]*+\}?")

# Opening and closing delimiters, longest first. A likely field is checked by `_is_stray`, and a certain one is not.
_COMMENTS = {"{{!--": "--}}", "{{/*": "*/}}", "{{!": "}}", "<%--": "--%>", "<%#": "%>", "{#": "#}", "{{--": "--}}"}
_CERTAIN = {"<?php": "?>", "<?=": "?>", "{{<": ">}}", "{{%": "%}}"}
_LIKELY = {"{{{": "}}}", "{{": "}}", "{%": "%}", "{!!": "!!}", "<?": "?>", "<%": "%>", "[%": "%]"}
_CLOSERS = _COMMENTS | _CERTAIN | _LIKELY
_OPENER = pattern("|".join(map(re.escape, _CLOSERS)))
_ATTRIBUTES = pattern(r"\{#[^\s{}#][^{}#\r\n]*+\}")  # a heading's {#id}, or Svelte's {#if}
_PARAGRAPH_END = r"\n[ \t>]*+\r?\n|</(?:p|li|td|h\d)>"
_BLOCK_TAG = r"\{(?:\{[<%]|%-?)\s*+(?!end|/)"
_PREFIX = r"(?:[\w/-]{0,40}?[-_/]|java|source|plant|flow)?"
# Tags and shortcodes whose content, up to their end tag, is not prose.
_HOLDS_CODE = pattern(
    rf"{_BLOCK_TAG}{_PREFIX}(highlight|code|comment|mermaid|math|katex|latex|uml|graphviz|goat"
    r"|diagram|chart|terminal|console|command|shell|script|style|schema|verbatim|tab(?=\s[^{}]{0,200}lang=))"
    r"(?![^{}]{0,500}/\s*+[>%]\}\})"
)


class Templates:
    def __init__(self, prose: ProseBuilder, lookahead: Lookahead) -> None:
        self._prose, self._source, self._find = prose, prose.source, lookahead.find

    def markup_at(self, start: int) -> MarkupSpan | None:
        """The field that starts here, if any. One that opens a block of code runs to that block's end tag."""
        source = self._source
        if not (found := _OPENER.match(source, start)) or _ATTRIBUTES.match(source, start):
            return None
        opener = found[0]
        closer = self._find(re.escape(_CLOSERS[opener]), found.end())
        if not closer:  # PHP's last block need not be closed
            is_last = opener == "<?php" and source[start - 1 : start] in ("", "\n", "\r")
            return (start, len(source), self._add_statement) if is_last else None
        if opener in _LIKELY and self._is_stray(found, closer.start()):
            return None
        if opener in _COMMENTS:
            return start, closer.end(), lambda start, end: self._prose.gap()
        if end := self._code_end(start, closer.end()):
            return start, end, self._add_code
        is_value = opener.startswith("{{") or source.startswith("=", start + 2)
        return start, closer.end(), self._prose.symbol if is_value else self._add_statement

    def _is_stray(self, opener: re.Match[str], end: int) -> bool:
        """Whether an opening delimiter is just text.

        It is if its paragraph ends before the closing one at `end`, and either prose follows it or another opens in
        between.
        """
        start = opener.end()
        if not self._comes_before(_PARAGRAPH_END, start, end):
            return False
        first_line = self._source[start : start + 100].partition("\n")[0]
        is_worded = has_words(first_line) and "=" not in first_line
        return is_worded or self._comes_before(re.escape(opener[0]), start, end)

    def _code_end(self, start: int, tag_end: int) -> int:
        if not (found := _HOLDS_CODE.match(self._source, start, tag_end)):
            return 0
        name = _PREFIX + found[1]
        closer = self._find(rf"\{{(?:\{{[<%]\s*+/\s*+|%-?\s*+end){name}[\w\s-]{{0,40}}+[>%]\}}+", tag_end)
        return closer.end() if closer and not self._comes_before(_BLOCK_TAG + name, tag_end, closer.start()) else 0

    def _comes_before(self, expression: str, start: int, end: int) -> bool:
        return bool((found := self._find(expression, start)) and found.start() < end)

    def _add_statement(self, start: int, end: int) -> None:
        """Keep the words on either side apart: those of an `if` and its `else` are never shown together."""
        self._prose.gap()
        self._prose.symbol(start, end)
        self._prose.gap()

    def _add_code(self, start: int, end: int) -> None:
        self._prose.code_block(start, end)
