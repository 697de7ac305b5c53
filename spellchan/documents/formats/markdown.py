"""Markdown with its usual extensions, and MDX.

pulldown-cmark finds the blocks. `markdown_parser` finds the inline markup, because CommonMark knows nothing of
formulas, MDX's expressions or the text within HTML.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache

import pyromark

from spellchan.documents.formats.markdown_parser import MarkdownParser, block_skeleton
from spellchan.documents.passages import Format, Passage
from spellchan.system.memory import ensure_memory
from spellchan.text.patterns import pattern

_OPTIONS = pyromark.Options.ENABLE_FOOTNOTES | pyromark.Options.ENABLE_DEFINITION_LIST
# Front matter starts with a comment, a TOML table or a key. Anything else between two rules is prose.
_FRONT_MATTER = pattern(
    r"(---|\+\+\+)[ \t]*[\r\n]+(?=[#\[]|[\w\"'][^\r\n:=]{0,200}+[:=]).*?[\r\n](?:\1|\.\.\.)[ \t]*(?![^\r\n])",
    re.DOTALL,
)
_FRONT_LANGUAGE = pattern(r"""^lang(?:uage)? ?[:=] ?["']?([a-z]{2})\b""", re.MULTILINE)
# MkDocs's admonitions and tabs, and the fences of other dialects' containers.
_OPENER = pattern(
    r'\n[ \t>]*+(?:(?P<colon>:)(?![ \t])|(?P<admonition>(?:!!!|\?\?\?\+?|===[!+]*+(?= ")) ++(?=\S)'
    r'[^"\r\n]*+(?:"(?P<title>[^\r\n]*)")?[^\r\n]*+))'
)
_MAX_BYTES_PER_CHARACTER = 500  # the memory that parsing takes, for a document that is all markup
# A list item with an empty heading. Like an admonition, it holds what is indented below, and no line continues it.
_ADMONITION_STAND_IN = "-   #"


class Markdown(Format):
    name = "Markdown"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        front = _FRONT_MATTER.match(block) if block.startswith(("---", "+++")) else None
        language = _FRONT_LANGUAGE.search(front[0]) if front else None
        body, titles = _as_commonmark(block, front.end() if front else 0)

        @cache
        def labels() -> set[str]:
            whole = body.encode(errors="replace").decode()
            return {" ".join(label.casefold().split()) for label in pyromark.reference_definitions(whole)}

        def events(start: int, end: int) -> Iterable[object]:
            return pyromark.events_with_range(block_skeleton(body[start:end]), options=_OPTIONS, merge_text=True)

        parser = MarkdownParser(block, language[1] if language else "", labels, events, titles)
        ensure_memory(parser.read, _MAX_BYTES_PER_CHARACTER * len(block))  # pulldown-cmark aborts when memory runs out
        passage = parser.read()
        if any(border in block for border in ("+--", "+:-", "-- --", "--  ")):
            from spellchan.documents.formats.pandoc_tables import pandoc_tables

            passage.constraints += pandoc_tables(block)
        yield passage


def _as_commonmark(source: str, start: int) -> tuple[str, dict[int, tuple[int, int]]]:
    """Rewrite the dialects' containers as CommonMark of the same length, and blank the front matter before `start`.

    Also returns the span of each admonition's title, by the offset of the heading that stands in for it.
    """
    titles: dict[int, tuple[int, int]] = {}

    def rewritten(found: re.Match[str]) -> str:
        if found["colon"]:  # which would open a definition
            return found[0][:-1] + "x"
        first, last = found.span("admonition")
        title_start, title_end = found.span("title")
        titles[first - 1 + _ADMONITION_STAND_IN.index("#")] = (title_start - 1, title_end - 1)
        return found[0][: first - found.start()] + _ADMONITION_STAND_IN.ljust(last - first)

    body = " " * start + source[start:]
    body = re.sub(r"\r(?!\n)", "\n", body) if "\r" in body else body
    return _OPENER.sub(rewritten, "\n" + body)[1:], titles
