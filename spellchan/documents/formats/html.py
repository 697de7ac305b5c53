"""HTML and XHTML, whole or in part, also with the fields of a template and with MathJax's formulas."""

import re
from collections.abc import Iterator

from spellchan.documents.constraints import DeclaredEncoding
from spellchan.documents.encoding.declarations import declared_in_markup
from spellchan.documents.markup.elements import HtmlElements
from spellchan.documents.markup.formulas import formula_end
from spellchan.documents.markup.prose import ProseBuilder
from spellchan.documents.markup.tags import TEXT
from spellchan.documents.passages import Format, MarkupSpan, Passage

_OPENING = re.compile(r"[<{\[$\\@]")
# The expressions of template literals, Svelte, Smarty, Blade, Razor and Angular.
_EXPRESSION = re.compile(
    r"\$\{[^{}]*+\}|\{[$#:/@][a-z][^{}\r\n]*+\}|\{[^{}\s<]++\}"
    r"|@(?<!\w@)(?:[a-z]++(?: if)? ?)?\((?:[^()\r\n]++|\((?:[^()\r\n]++|\([^()\r\n]*+\))*+\))*+\)"
)


class Html(Format):
    name = "HTML"
    is_markup = True

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = ProseBuilder(block, TEXT)
        elements, done, at = HtmlElements(prose), 0, 0
        while found := _OPENING.search(block, at):
            at = found.end()
            if markup := elements.markup_at(found.start(), len(block)) or _symbol_at(prose, found.start()):
                start, at, action = markup
                prose.text(done, start)
                action(start, at)
                done = at
        prose.text(done, len(block))
        if block.isascii() and (encoding := self.declared_encoding(block)):
            prose.constrain(DeclaredEncoding(block, 0, len(block), encoding))
        yield prose.finished()

    def declared_encoding(self, text: str) -> str | None:
        return declared_in_markup(text)


def _symbol_at(prose: ProseBuilder, start: int) -> MarkupSpan | None:
    found = _EXPRESSION.match(prose.source, start)
    end = found.end() if found else formula_end(prose.source, start, len(prose.source))
    return (start, end, prose.symbol) if end else None
