"""Parse the lines that open a container in Markdown's dialects: MyST's directives, Pandoc's divs and the like."""

from typing import NamedTuple

from spellchan.documents.formats.sphinx import CODE, NAME_ARGUMENT, PROSE_ARGUMENT, PROSE_OPTIONS
from spellchan.text.patterns import pattern

_NEXT_LINE = r"(?>\r\n?|\n)"
_OPENER = pattern(
    r"(?P<fence>:{3,}+|`{3,}+|~{3,}+)[ \t]*+"
    r"(?:\{(?P<directive>[A-Za-z][\w:+-]*+)\}|(?P<word>[\w.:-]++))?(?P<attributes>[ \t]*+\{[^{}\r\n]*+\})?[ \t]*+"
    r"(?P<argument>[^\r\n]*+)"
)
_OPTION = pattern(rf"{_NEXT_LINE}[ \t>]*+:(?P<key>[\w-]++):(?!\S)[ \t]*+(?P<value>[^\r\n]*+)")
_YAML_OPTIONS = pattern(
    rf"{_NEXT_LINE}[ \t>]*+---(?:{_NEXT_LINE}(?![ \t>]*+---)[^\r\n]++){{1,50}}+{_NEXT_LINE}[ \t>]*+---"
)
_INDENTED_OPTIONS = pattern(rf"{_NEXT_LINE}[ \t]++\w++:[^\r\n]*+(?:{_NEXT_LINE}[ \t]++\S[^\r\n]*+)*+")  # mkdocstrings
_LANGUAGE = pattern(r"""[{\s](?:xml:)?lang=["']?([A-Za-z][\w-]*+)""")


class ContainerOpener(NamedTuple):
    """`prose` has the spans of its title and captions, and `end` is where its last option ends."""

    fence: str
    directive: str  # as MyST names it
    closes: bool  # it is a bare fence, which closes a container
    language: str
    prose: list[tuple[int, int]]
    end: int

    @property
    def holds_prose(self) -> bool:
        """A fence of colons holds prose, and one of backticks code, unless the directive is known to differ."""
        if self.fence[0] == ":":
            return not CODE.fullmatch(self.directive)
        return bool(PROSE_ARGUMENT.fullmatch(self.directive) or NAME_ARGUMENT.fullmatch(self.directive))

    @property
    def closer(self) -> str:
        """A pattern for the closing fence."""
        return rf"[\r\n][ \t>]*+{self.fence[:20]}{self.fence[0]}*+[ \t]*+(?![^\r\n])"


def opener_at(source: str, start: int, limit: int) -> ContainerOpener | None:
    if not (found := _OPENER.match(source, start, limit)):
        return None
    directive, end = (found["directive"] or "").lower(), found.end()
    has_title = PROSE_ARGUMENT.fullmatch(directive) if directive else found["argument"].strip(": ")
    prose = [found.span("argument")] if has_title else []
    if options := (_YAML_OPTIONS if directive else _INDENTED_OPTIONS).match(source, end, limit):
        end = options.end() if directive or "." in (found["word"] or "") else end
    while directive and (option := _OPTION.match(source, end, limit)):
        prose += [option.span("value")] * (option["key"] in PROSE_OPTIONS)
        end = option.end()
    closes = found[0].strip() == found["fence"]
    return ContainerOpener(found["fence"], directive, closes, language_in(found["attributes"] or ""), prose, end)


def language_in(attributes: str) -> str:
    """The language in Pandoc's attributes, as in {lang=fr}."""
    return found[1] if "lang=" in attributes and (found := _LANGUAGE.search(attributes)) else ""
