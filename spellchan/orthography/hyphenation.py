"""Which words a language joins with a hyphen, where its lexicon has only the parts: peut-être, dit-il, brother-in-law.

That decides whether a word that is split gets a blank or a hyphen, and whether a hyphen at a line's end is kept.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from spellchan.decoding.vocabulary import Vocabulary
from spellchan.text.patterns import pattern

_LISTS = Path(__file__).parent
_WORD = pattern(r"[^\W\d_]+")
_MAX_PARTS = 5
_LONGEST_SUFFIX = 4
_RARE = -5.5  # log10 frequency below which a word loses to the hyphenated pair: Estelle against est-elle
_ASSOCIATION = 1.0  # log10: how much more often two words are hyphenated than chance would put them side by side


class Hyphenation:
    """All text here is folded."""

    def __init__(self, vocabulary: Vocabulary, language: Mapping[str, Any]) -> None:
        self._vocabulary, self._language = vocabulary, language["language"]
        self._patterns = [pattern(one) for one in language.get("hyphenated", ())]
        self._conjunctions = frozenset(language.get("after_suspended_hyphen", "").split())
        self._adjective = pattern(language.get("tied_adjectives", "(?!)"))

    def hyphenated(self, text: str, before: str = "", after: str = "") -> str:
        """`text` with hyphens for those of its blanks that call for one, in the context `before` and `after`."""
        if " " not in text:
            return text
        whole, letters = before + text + after, list(text)
        spans = [found.span() for one in self._patterns for found in one.finditer(whole)]
        for start, end in (*spans, *self._listed(whole)):
            if " " not in whole[start : len(before)] + whole[len(before) + len(text) : end]:
                for at in range(max(start - len(before), 0), min(end - len(before), len(text))):
                    letters[at] = letters[at].replace(" ", "-")
        return "".join(letters)

    def restored(self, written: str, replacement: str, before: str, after: str) -> str | None:
        """`written` with its lost hyphens, if it is a listed word or `replacement` is only one of its parts."""
        if listed := _without_hyphens(self._language).get(written):
            return listed
        rest = len(written) - len(replacement)
        cut = len(replacement) if written.startswith(replacement) else rest if written.endswith(replacement) else 0
        parts = (written[:cut], written[cut:])
        hyphened = self.hyphenated(" ".join(parts), before, after) if all(map(self._vocabulary.knows, parts)) else " "
        return None if " " in hyphened else hyphened

    def joint(self, first: str, second: str, written: Counter[str]) -> str | None:
        """What joins the halves of a word broken at a line's end: a hyphen or nothing. None if they are two words.

        A half may have hyphens of its own. `written` counts the words and the hyphenated pairs elsewhere in the text.
        """
        vocabulary, left, right = self._vocabulary, re.split("[-']", first)[-1], re.split("[-']", second)[0]
        solid, hyphened = left + right, f"{left}-{right}"
        is_word = vocabulary.knows(solid, compounds=False)
        if second in self._conjunctions and not is_word:
            return None
        if written[solid] != written[hyphened]:
            return "-" * (written[solid] < written[hyphened])
        has_known_end = vocabulary.knows(right) or vocabulary.knows(second)
        prefers_hyphen = self._prior(left) + self._prior(right) + _ASSOCIATION > self._prior(solid)
        looks_hyphened = "-" in first + second or len(left) == 1  # printers avoid such breaks within a word
        is_usual = vocabulary.is_verified(hyphened) or vocabulary.knows(hyphened)
        if is_usual or (has_known_end and self.hyphenated(" ", first, second) == "-"):
            return "-" * (
                looks_hyphened or not is_word or (self._prior(solid) < _RARE and (is_usual or prefers_hyphen))
            )
        if is_word or not has_known_end:
            return ""
        if not vocabulary.knows(left):
            return "-" * left[:1].isdigit()  # 19th-century
        if looks_hyphened or (self._adjective.search(left) and len(right) > _LONGEST_SUFFIX):
            return "-"
        return "-" * (prefers_hyphen and not vocabulary.knows(solid))

    def _prior(self, word: str) -> float:
        return self._vocabulary.entry(word)["prior"]

    def _listed(self, text: str) -> Iterator[tuple[int, int]]:
        words, listed = list(_WORD.finditer(text)), _listed_words(self._language)
        for at, first in enumerate(words if listed else ()):
            for last in words[at + 1 : at + _MAX_PARTS]:
                if _key(text[first.start() : last.end()]) in listed:
                    yield first.start(), last.end()


def _list_of(language: str) -> str:
    path = _LISTS / f"hyphenated-{language}.txt"
    return re.sub("#.*", "", path.read_text("utf-8")) if language.isalpha() and path.is_file() else ""


@cache
def _listed_words(language: str) -> frozenset[str]:
    return frozenset(_key(_list_of(language)).split())


@cache
def _without_hyphens(language: str) -> dict[str, str]:
    return {word.replace("-", ""): word for word in _list_of(language).split()}


def _key(text: str) -> str:
    """The form to look up: without the plural ending of any part, or the feminine ending of a participle."""
    return re.sub(r"[sxe](?:(?<=\w\w[sx])|(?<=ée)s?)\b", "", text.replace(" ", "-"))
