"""The quotations that a document's markup sets off, which keep their author's spelling."""

import re
from collections.abc import Iterator

from spellchan.text.patterns import pattern

# What opens one in any of the formats, and what closes it.
_ENDS = {
    r"^[ \t]*+>(?! ?\[!)|^\[quote\b.*\n(?!____)|^\.\. (?:epigraph|pull-quote)::\s++": r"\n[ \t]*+\r?\n",
    r"^____++[ \t]*+\r?$": r"(?m)^____",
    r"<(?:blockquote|q)[\s>]": r"</(?:blockquote|q)>",
    r"\\begin\{(?:quot|displayquot)": r"\\end\{(?:quot|displayquot)",
    r"\\(?:enquote|blockquote)\{": r"\}",
    r"``(?=\w[^`]{0,2000}?'')": r"''",
    r"#quote\b": r"\]",
    r"""style(?:-name| w:val)="[^"]{0,20}(?:Quot|BlockText)""": r"</(?:w|text):p>",
}
_OPENER = pattern("|".join(f"({opener})" for opener in _ENDS), re.MULTILINE | re.IGNORECASE)


def block_quotations(source: str) -> Iterator[tuple[int, int]]:
    end = 0
    while opener := _OPENER.search(source, end):
        closer = re.compile(list(_ENDS.values())[(opener.lastindex or 1) - 1]).search(source, opener.end())
        end = closer.end() if closer else len(source)
        yield opener.start(), end
