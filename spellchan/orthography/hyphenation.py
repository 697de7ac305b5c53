"""Which words a language ties with a hyphen, where its lexicon has only their parts: peut-être, dit-il, brother-in-law.

That tells whether a word that is split gets a blank or a hyphen, and whether one at a line's end belongs to the word.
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
_MOST_PARTS = 5
_LONGEST_SUFFIX = 4
_RARE = -5.5  # log10 frequency of a word that the tied pair outweighs: Estelle against est-elle
_ATTRACTION = 1.0  # log10: how much more often two words are tied than chance would put them side by side


class Hyphenation:
    """All text here is folded."""

    def __init__(self, vocabulary: Vocabulary, language: Mapping[str, Any]) -> None:
        self._vocabulary, self._language = vocabulary, language["language"]
        self._patterns = [pattern(one) for one in language.get("hyphenated", ())]
        self._conjunctions = frozenset(language.get("after_suspended_hyphen", "").split())
        self._adjective = pattern(language.get("tied_adjectives", "(?!)"))

    def hyphenated(self, text: str, before: str = "", after: str = "") -> str:
        """`text` with hyphens for those of its blanks that call for one, between these two."""
        if " " not in text:
            return text
        whole, letters = before + text + after, list(text)
        spans = [found.span() for one in self._patterns for found in one.finditer(whole)]
        for start, end in (*spans, *self._listed(whole)):
            if " " not in whole[start : len(before)] + whole[len(before) + len(text) : end]:
                for at in range(max(start - len(before), 0), min(end - len(before), len(text))):
                    letters[at] = letters[at].replace(" ", "-")
        return "".join(letters)

    def restored(self, written: str, meant: str, before: str, after: str) -> str | None:
        """`written` with the hyphens that it has lost, if it is a listed word or `meant` is only one of its parts."""
        if listed := _without_hyphens(self._language).get(written):
            return listed
        cut = len(meant) if written.startswith(meant) else len(written) - len(meant) if written.endswith(meant) else 0
        parts = (written[:cut], written[cut:])
        tied = self.hyphenated(" ".join(parts), before, after) if all(map(self._vocabulary.knows, parts)) else " "
        return None if " " in tied else tied

    def joint(self, first: str, second: str, written: Counter[str]) -> str | None:
        """What ties the halves of a word that a line's end breaks: a hyphen or nothing. None if they are two words.

        A half may have hyphens of its own. `written` counts the words and the hyphenated pairs elsewhere in the text.
        """
        vocabulary, left, right = self._vocabulary, re.split("[-']", first)[-1], re.split("[-']", second)[0]
        solid, tied = left + right, f"{left}-{right}"
        is_word = vocabulary.knows(solid, compounds=False)
        if second in self._conjunctions and not is_word:
            return None
        if written[solid] != written[tied]:
            return "-" * (written[solid] < written[tied])
        ends_well = vocabulary.knows(right) or vocabulary.knows(second)
        is_likelier_tied = self._prior(left) + self._prior(right) + _ATTRACTION > self._prior(solid)
        looks_tied = "-" in first + second or len(left) == 1  # printers avoid such breaks within a word
        is_usual = vocabulary.is_verified(tied) or vocabulary.knows(tied)
        if is_usual or (ends_well and self.hyphenated(" ", first, second) == "-"):
            return "-" * (looks_tied or not is_word or (self._prior(solid) < _RARE and (is_usual or is_likelier_tied)))
        if is_word or not ends_well:
            return ""
        if not vocabulary.knows(left):
            return "-" * left[:1].isdigit()  # 19th-century
        if looks_tied or (self._adjective.search(left) and len(right) > _LONGEST_SUFFIX):
            return "-"
        return "-" * (is_likelier_tied and not vocabulary.knows(solid))

    def _prior(self, word: str) -> float:
        return self._vocabulary.entry(word)["prior"]

    def _listed(self, text: str) -> Iterator[tuple[int, int]]:
        words, listed = list(_WORD.finditer(text)), _listed_words(self._language)
        for at, first in enumerate(words if listed else ()):
            for last in words[at + 1 : at + _MOST_PARTS]:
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
    """Any part may have the ending of a plural, or a participle that of a feminine."""
    return re.sub(r"(?<=\w\w)[sx]\b|(?<=é)es?\b", "", text.replace(" ", "-"))
