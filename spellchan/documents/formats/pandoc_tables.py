"""Find Pandoc's grid, simple and multiline tables in Markdown, whose cells are told apart by their alignment."""

from collections.abc import Iterator

from spellchan.documents.formats.rst_alignment import TableAlignment
from spellchan.text.patterns import pattern

_LINE = r"[ \t>]*+[^\r\n]++(?>\r\n?|\n|\Z)"  # that is not blank
_DASHES = r"[ \t>]*+-{2,}+(?: ++-++)*+[ \t]*+(?![^\r\n])"
# A grid's border, or the dashes beneath several columns' heads.
_RULE = pattern(r"(?<![^\r\n])[ \t>]*+(?P<rule>\+[-=:]{2,}+[-=:+]*+(?<=\+)|--++(?: ++--++)++)[ \t]*+(?![^\r\n])")
_LINES = pattern(rf"(?:{_LINE})*+")
_ROWS_UNTIL_DASHES = pattern(rf"(?:(?!{_DASHES})(?:{_LINE}|[ \t>]*+(?>\r\n?|\n)(?={_LINE})))*+{_DASHES}")
_PARAGRAPH_BACKWARDS = pattern(r"(?:(?>\n\r?|\r)[ \t>]*+[^\r\n]++)*+")
_LONGEST_HEAD, _LONGEST_TABLE = 2_000, 100_000


def pandoc_tables(source: str) -> Iterator[TableAlignment]:
    """A rigid constraint for each table: an edit in it is made only if it keeps the width of its line."""
    done = 0
    while rule := _RULE.search(source, done):
        limit = max(rule.start() - _LONGEST_HEAD, done)
        head = _PARAGRAPH_BACKWARDS.match(source[limit : rule.start()][::-1])
        start, done = rule.start() - (head.end() if head else 0), rule.end()
        # Only a table that is closed by dashes, as it was opened, may have blank lines between its rows.
        is_framed = rule["rule"][0] == "-" and source[start : rule.start()].strip()[:3] in ("", "---")
        rows = is_framed and _ROWS_UNTIL_DASHES.match(source, _line_after(source, done), done + _LONGEST_TABLE)
        body = rows or _LINES.match(source, _line_after(source, done))
        done = body.end() if body else done
        yield TableAlignment(source, start, done, (), 0, True)


def _line_after(source: str, line_end: int) -> int:
    return min(line_end + 1 + source.startswith("\r\n", line_end), len(source))
