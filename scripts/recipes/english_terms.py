"""Technical, medical and legal terms: which of the strings that a general dictionary lacks are right.

A term that specialists' prose uses often is established, and joins the lexicon. One that is only in a list, or in few
texts, is merely verified: that counts in its favour, but a typo may still happen to spell it.
"""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from scripts.model_sources import english as sources

SPECIALIST_GENRES = ("technical", "professional", "biology")
MAX_VERIFYING_SIZE = 80  # of SCOWL; beyond it are misspellings and fragments
SHORT = 4  # letters; nearly any string this short is a typo of something
MIN_DOCUMENTS = 3  # of the manuals, for a listed word
MIN_UNLISTED_DOCUMENTS = 40  # they have typos, which templates repeat

_LONG_WORD = re.compile(rf"(?<![\w./`'’-])[A-Z]?[a-z]{{{SHORT + 2},}}(?![\w/(`'’]|\.\w)")
_SMALL_WORD = re.compile(r"(?<![\w./'’-])[a-z]+(?![\w/('’]|\.\w)")
_HYPHENATED = re.compile(r"\b([a-z]+)-([a-z]+)\b")


class Terms:
    def __init__(self, cache: Path, manuals: Iterable[list[str]]) -> None:
        """`manuals` are documents that are newer than the prose, but not proofread."""
        self.uses: Counter[str] = Counter()  # in lower case, in specialists' prose
        self.spread: Counter[str] = Counter()  # the number of edited sources, of any kind, that use the word
        hyphenated: Counter[str] = Counter()
        for source in (source for source in sources.PROSE if source.edited):
            text = "\n".join(sources.prose(source, cache))
            counts = Counter(_SMALL_WORD.findall(text))
            hyphenated.update(map("".join, _HYPHENATED.findall(text)))
            self.spread.update(counts.keys())
            if source.genre in SPECIALIST_GENRES:
                self.uses += counts
        self.in_dictionary = {
            word
            for word, size, _, category in sources.dictionary_words(cache)
            if size <= MAX_VERIFYING_SIZE and category in ("words", "hacker") and _SMALL_WORD.fullmatch(word)
        }
        # Lists of software terms also hold what only code writes as one word: wellknown, commandline.
        software = {word for word in sources.software_terms(cache) if hyphenated[word] <= 5 * (self.uses[word] + 1)}
        self._listed = self.in_dictionary | software | set(sources.medical_terms(cache))
        self.established = set(filter(self._is_established, self.uses))
        self.established |= {word for word in software if len(word) > SHORT + 1}  # newer than most of the prose
        documents = Counter(word for text in manuals for word in {*map(str.lower, _LONG_WORD.findall("\n".join(text)))})
        self.established |= {
            word
            for word, count in documents.items()
            if count >= (MIN_DOCUMENTS if word in self._listed else MIN_UNLISTED_DOCUMENTS)
        }
        self.verified = set(filter(self._is_verified, {*self._listed, *self.spread}))

    def _is_established(self, word: str) -> bool:
        uses, spread, is_listed = self.uses[word], self.spread[word], word in self._listed
        if len(word) <= SHORT:
            return len(word) > 2 and is_listed and uses >= 12 and spread >= 3
        return uses >= 3 if is_listed else uses >= 8 and (spread >= 3 or len(word) >= 8)

    def _is_verified(self, word: str) -> bool:
        if len(word) <= SHORT:
            return self.uses[word] >= 5 and self.spread[word] >= 2
        return word in self._listed or self.spread[word] >= 3 or self.uses[word] >= 3
