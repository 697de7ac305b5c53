"""Headings and terms that links name by their words, so that mending a word would break the link.

Each site generator makes a heading's slug in its own way, and finds the file of a link in its own way. So names are
compared by their letters alone, in whichever document they stand. A name that is in question has a typo in it, and
so is not there by chance.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from spellchan.documents.constraints import LEGACY_LATEX, Constraint, Surroundings
from spellchan.documents.encoding.declarations import declared_in_latex
from spellchan.text.patterns import pattern
from spellchan.text.splicing import Splice

_LONGEST_NAME = 1000

# Each opens with a plain sign, which a search skips to quickly.
_LINKS = [
    pattern(source)
    for source in (
        r"#([\w%][\w%.~+:&;'’-]*+)",  # a fragment
        r"#(?<=\S#)([^\s#<>\[\]()\"][^\r\n#<>\[\]()\"]{0,200}+)[>)]",  # with blanks
        r"\[\[([^\[\]]{1,400}+)\]\]",  # a wiki's link
        r"\]\[([^\[\]]{1,400}+)\]",  # Pandoc takes a heading for a reference key
        r"\[([^\[\]]{1,400}+)\]\[\]",
        r"`(?=\S)([^`]{1,400}+)`_",  # reStructuredText
        r"`(?:(?<=term[:}]`)|(?<=ref[:}]`)|(?<=any[:}]`))([^`]{1,400}+)`",  # Sphinx and MyST
        r"<([^<>]{1,400}+)(?<=_)>`",
        r"_(?:(?<=\.\. _)[^:\r\n]{1,200}+:|(?<=\s__)) ++([^\r\n]++)",  # a target that stands for another
    )
]
_BACKWARDS = pattern(r"_(?<![^\W_]_)([^\W_]++(?:[-_.+:][^\W_]++)*+)")  # reStructuredText's name_, read from its end
_PARTS = pattern(r"[#|<>:]")
_NOT_SHOWN = pattern(r"\]\([^()]*+\)|\]\[[^\[\]]*+\]|<[^<>]*+>|\{[^{}]*+\}|&#?\w++;|:[\w:.+-]{1,40}:(?=`)")
_NOT_ASCII_LETTER, _NOT_LETTER = pattern("[^a-z]+"), pattern(r"[\W\d_]+")


def links_in(text: str) -> set[str]:
    """The keys of all that the text may link to, in any format."""
    from html import unescape
    from urllib.parse import unquote

    names = {name for link in _LINKS for name in link.findall(text)}
    names.update(name[::-1] for name in _BACKWARDS.findall(text[::-1]))
    targets = (name[name.rfind("<") + 1 :] if name.endswith(">") else name for name in names)  # text <target>
    whole = [unquote(unescape(name)) for name in targets]
    keys = {_key(part) for name in whole for part in (name, *_PARTS.split(name))} - {""}
    return keys | {LEGACY_LATEX} if text.lstrip().startswith(("%", "\\")) and declared_in_latex(text) else keys


def _key(name: str) -> str:
    """Many slugs keep only ASCII, and a second heading of a name gets a number."""
    name = unicodedata.normalize("NFKD", name).lower()
    letters, plain = _NOT_LETTER.sub("", name), _NOT_ASCII_LETTER.sub("", name)
    return plain if 2 * len(plain) > len(letters) else letters


def _keys(written: str) -> Iterator[str]:
    """Of a name as it stands in the source, and as it is shown."""
    from html import unescape

    yield _key(written)
    yield _key(_NOT_SHOWN.sub(lambda found: unescape(found[0]) if found[0][0] == "&" else "", written))
    yield _key(re.sub(r"</?[A-Za-z][^<>`]*+>(?!`)|\]\([^()]*+\)", "", written))


class Links:
    """The links of some texts. They are read only if an edit needs it, as few do."""

    def __init__(self, texts: Callable[[], Iterable[str]]) -> None:
        self._texts = texts

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    @cached_property
    def _keys(self) -> set[str]:
        return {key for text in self._texts() for key in links_in(text)}


class Anchors:
    """Those of one document."""

    def __init__(self, source: str) -> None:
        self._source, self._spans = source, list[tuple[int, int]]()
        self.links = Links(lambda: [source])

    def at(self, start: int, end: int) -> "Anchor":
        self._spans.append((start, end))
        return Anchor(self._source, start, end, self)

    @cached_property
    def keys(self) -> set[str]:
        names = (self._source[start:end] for start, end in self._spans if end - start <= _LONGEST_NAME)
        return {key for name in names for key in _keys(name)}


@dataclass(eq=False)
class Anchor(Constraint):
    """A heading or a term. It must keep a name that is linked to, and must not take such a name from another."""

    anchors: Anchors

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        def is_linked(keys: Iterable[str]) -> bool:
            return any(key in self.anchors.links or key in surroundings.links for key in keys)

        if self.end - self.start > _LONGEST_NAME:
            return ""
        if is_linked(_keys(self.source[self.start : self.end])):
            return "a link points to it by this spelling"
        if is_linked(self.anchors.keys.intersection(_keys(self.edited([*made, *splices], self.start, self.end)))):
            return "a link points to another heading or term with the new spelling"
        return ""
