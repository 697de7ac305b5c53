"""Protect the headings and glossary terms that links refer to by their words: correcting one would break the link.

Site generators differ in how they make a heading's slug and in how they resolve a link's file. So a name is reduced to
a key, its lower-case letters alone, and any link in any document with that key counts. False matches are rare, because
the names in question have a typo in them.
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

# Each pattern starts with a literal character, which makes the search fast.
_LINKS = [
    pattern(source)
    for source in (
        r"#([\w%][\w%.~+:&;'’-]*+)",  # a URL's #fragment
        r"#(?<=\S#)([^\s#<>\[\]()\"][^\r\n#<>\[\]()\"]{0,200}+)[>)]",  # the same, with spaces in it
        r"\[\[([^\[\]]{1,400}+)\]\]",  # a wiki's link
        r"\]\[([^\[\]]{1,400}+)\]",  # Pandoc takes a heading for a reference key
        r"\[([^\[\]]{1,400}+)\]\[\]",
        r"<<([^<>,]{1,400}+)",  # AsciiDoc
        r"xref:([^\s\[]{1,400}+)",
        r"`(?=\S)([^`]{1,400}+)`_",  # reStructuredText
        r"`(?:(?<=term[:}]`)|(?<=ref[:}]`)|(?<=any[:}]`))([^`]{1,400}+)`",  # Sphinx and MyST
        r"<([^<>]{1,400}+)(?<=_)>`",
        r"_(?:(?<=\.\. _)[^:\r\n]{1,200}+:|(?<=\s__)) ++([^\r\n]++)",  # an indirect target
    )
]
_NAME_REVERSED = pattern(r"_(?<![^\W_]_)([^\W_]++(?:[-_.+:][^\W_]++)*+)")  # reStructuredText's name_, in reversed text
_PARTS = pattern(r"[#|<>:]")
_NOT_SHOWN = pattern(r"\]\([^()]*+\)|\]\[[^\[\]]*+\]|<[^<>]*+>|\{[^{}]*+\}|&#?\w++;|:[\w:.+-]{1,40}:(?=`)")
_NOT_ASCII_LETTER, _NOT_LETTER = pattern("[^a-z]+"), pattern(r"[\W\d_]+")


def links_in(text: str) -> set[str]:
    """The keys of everything that the text may link to, in any format."""
    from html import unescape
    from urllib.parse import unquote

    names = {name for link in _LINKS for name in link.findall(text)}
    names.update(name[::-1] for name in _NAME_REVERSED.findall(text[::-1]))
    targets = (name[name.rfind("<") + 1 :] if name.endswith(">") else name for name in names)  # text <target>
    whole = [unquote(unescape(name)) for name in targets]
    keys = {_key(part) for name in whole for part in (name, *_PARTS.split(name))} - {""}
    return keys | {LEGACY_LATEX} if text.lstrip().startswith(("%", "\\")) and declared_in_latex(text) else keys


def _key(name: str) -> str:
    """Digits go, since a repeated heading's slug gets a number. So do accents, since many slugs keep only ASCII."""
    name = unicodedata.normalize("NFKD", name).lower()
    letters, plain = _NOT_LETTER.sub("", name), _NOT_ASCII_LETTER.sub("", name)
    return plain if 2 * len(plain) > len(letters) else letters


def _keys(written: str) -> Iterator[str]:
    """The keys of a name as it is written in the source, and as it is shown without its markup."""
    from html import unescape

    yield _key(written)
    yield _key(_NOT_SHOWN.sub(lambda found: unescape(found[0]) if found[0][0] == "&" else "", written))
    yield _key(re.sub(r"</?[A-Za-z][^<>`]*+>(?!`)|\]\([^()]*+\)", "", written))


class Links:
    """The link targets of some texts. The texts are read only when an edit needs them, which is rare."""

    def __init__(self, texts: Callable[[], Iterable[str]]) -> None:
        self._texts = texts

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    @cached_property
    def _keys(self) -> set[str]:
        return {key for text in self._texts() for key in links_in(text)}


class Anchors:
    """The headings and glossary terms of one document, and that document's own links."""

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
    """A heading or a term. It must not lose a name that is linked to, nor take such a name from another anchor."""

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
