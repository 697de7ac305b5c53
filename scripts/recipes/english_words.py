"""Decide which strings are English words, which are misspellings, and which are merely attested."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from scripts.model_sources import english as sources
from scripts.recipes.english_terms import SHORT, Terms
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.lexicon.word import Word

LANGUAGES = Path(__file__).resolve().parent.parent / "languages"

LARGEST_SIZE = 70  # SCOWL's larger lists hold more likely typos than likely words
STANDARD_SIZE = 60  # a spell checker's usual list
SURE_SIZE = 40  # words up to this size are right, whatever a list of misspellings says
COMMON = 3e-6  # a name or an abbreviation this frequent is trusted in lower case too
MIN_UNLISTED = 2e-7  # for a word that no dictionary has
MIN_POSSESSIVE = 6e-8
MIN_SUGGESTED = 1e-8
MIN_SUGGESTED_NAME = 1.5e-7
MIN_VERIFIED = 5e-9
MIN_DROPPED_G = 5e-8
MIN_TERM = 2e-8
MIN_FURTHER = 9e-7  # a little below the lowest frequency of the second pass's further candidates
# Shares of a word's frequency; the rest is wordfreq's.
PROSE_SHARE = 0.25
SPECIALIST_SHARES = {"technical": 0.025, "professional": 0.01, "biology": 0.003}

_WORD = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)*")
_PLAIN_WORD = re.compile(r"[a-z]+(?:'[a-z]+)*")
_RARE_VARIANT = re.compile(r"variant_[23]")
_TO_AMERICAN = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"is(e|ing|a)", r"iz\1"),
        (r"ys(e|ing)", r"yz\1"),
        (r"our", "or"),
        (r"([tb])re(s?)$", r"\1er\2"),
        (r"ll(ed|ing|er|or|en|ous)", r"l\1"),
        (r"[ao]e(?=[a-z]{2})", "e"),
        (r"ence", "ense"),
    ]
]


@dataclass
class Listing:
    """What SCOWL says of one spelling, whatever its case."""

    size: int = 99
    plain_size: int = 99  # as an ordinary word, in lower case
    dialects: frozenset[str] = frozenset()
    plain_dialects: frozenset[str] = frozenset()  # the name Grey is everyone's, but the colour is not

    @property
    def is_tied_to_a_dialect(self) -> bool:
        return bool(self.plain_dialects) and "english" not in self.plain_dialects


class EnglishWords:
    def __init__(self, cache: Path, corpora: dict[str, Corpus], manuals: Iterable[list[str]]) -> None:
        self.listings, self.terms = _listings(cache), Terms(cache, manuals)
        self.web = {word: rate for word, rate in sources.word_frequencies(cache).items() if _WORD.fullmatch(word)}
        self.informal = dict.fromkeys(self._dropped_gs(), "") | _informal_forms()
        general = [corpus for group, corpus in corpora.items() if group not in SPECIALIST_SHARES]
        self._prose = _rates(sum((corpus.counts() for corpus in general), Counter()))
        self._specialist = [(share, _rates(corpora[group].counts())) for group, share in SPECIALIST_SHARES.items()]
        self._mid_sentence = sum((corpus.counts(mid_sentence=True) for corpus in general), Counter[str]())
        self._capitals = sum((corpus.capitals for corpus in general), Counter[str]())
        self.pairs = [
            (wrong, right)
            for wrong, right in dict.fromkeys((w.lower(), r.lower()) for w, r, _ in sources.misspellings(cache))
            if wrong != right and _PLAIN_WORD.fullmatch(wrong) and not self._is_correct(wrong)
        ]
        self.pairs += self._dropped_apostrophes()
        wrong = {wrong for wrong, _ in self.pairs}
        spellings = {word for word in (*self.listings, *self.web) if word not in wrong and self._belongs(word)}
        spellings |= self.terms.established - wrong
        self._dialect_pairs = set(sources.dialect_pairs(cache))
        self._american = self._american_spellings(spellings)
        self.words = {word: self._describe(word) for word in sorted(spellings | set(self.informal))}
        verified = self.terms.verified - self.words.keys() - wrong
        self.verified = {word: max(self.frequency(word), MIN_VERIFIED) for word in sorted(verified)}
        others = self.web.keys() - self.words.keys() - wrong - verified
        self.attested = {word: rate for word, rate in self.web.items() if word in others}

    def misspellings(self) -> dict[str, str]:
        """Each misspelling with the commonest word it may stand for; an empty string where that is no one word."""
        found: dict[str, str] = {}
        for wrong, right in sorted(self.pairs, key=lambda pair: self.frequency(pair[1])):
            if right in self.words or wrong not in found:
                found[wrong] = right if right in self.words else ""
        # One that is two words run together, as alot is, seldom stands for any single word.
        return found | {wrong: "" for wrong, right in self.pairs if right.replace(" ", "") == wrong}

    def frequency(self, word: str) -> float:
        floor = 10 ** (-7.2 - self.listings.get(word, Listing()).size / 50)
        floor = max(floor, MIN_TERM) if word in self.terms.established else floor
        web = self.web.get(word, floor)
        # A source's own names and themes are far commoner in it than anywhere else.
        frequency = web + PROSE_SHARE * (min(self._prose.get(word, 0), 20 * web) - web)
        return frequency + sum(share * (min(rates.get(word, 0), 200 * web) - web) for share, rates in self._specialist)

    def are_variants(self, one: str, other: str) -> bool:
        """SCOWL ties both to a dialect (grey, gray), or one, if the other has a use in all (licence, license)."""
        tied = [self.listings.get(word, Listing()).is_tied_to_a_dialect for word in (one, other)]
        return all(tied) or (any(tied) and self._is_respelling(one, other))

    def close_variants(self) -> list[tuple[str, str]]:
        """The variants that a slip could turn into each other, and that no shared token shows to be one word."""
        by_delete: dict[str, set[str]] = {}
        for word in self.words.keys() & self.listings.keys():
            for at in range(len(word) + 1):
                by_delete.setdefault(word[:at] + word[at + 1 :], set()).add(word)
        pairs = {pair for alike in by_delete.values() for pair in combinations(sorted(alike), 2)}
        return sorted(
            (one, other)
            for one, other in pairs
            if max(self.words[one].frequency, self.words[other].frequency) >= MIN_FURTHER and "'" not in one + other
            if self.words[one].token != self.words[other].token and self.are_variants(one, other)
        )

    def _is_respelling(self, one: str, other: str) -> bool:
        key = SOUND_KEYS["metaphone"]
        return key(one) == key(other) or (one, other) in self._dialect_pairs or (other, one) in self._dialect_pairs

    def _is_correct(self, word: str) -> bool:
        listing = self.listings.get(word, Listing())
        is_name = self._capitals[word] >= 5 and self._capitals[word] > 0.8 * self._mid_sentence[word]
        is_name |= listing.size <= 50 < listing.plain_size and self.web.get(word, 0) > 1e-6 and "'" not in word
        is_variant = word in self.terms.in_dictionary and self.terms.spread[word] >= 4 and len(word) > SHORT
        return listing.plain_size <= STANDARD_SIZE or word in self.informal or is_name or is_variant

    def _dropped_gs(self) -> list[str]:
        """People write goin and lovin on purpose, and so often that the web shows which verbs they do it to."""
        return [
            word
            for word, rate in self.web.items()
            if word.endswith("in") and word not in self.listings and rate >= MIN_DROPPED_G
            if self.web.get(f"{word}g", 0) > 10 * rate and f"{word}g" in self.listings
        ]

    def _dropped_apostrophes(self) -> list[tuple[str, str]]:
        """The web has so much `dont` and `thats` that frequency alone would make words of them."""
        pairs = [
            (word.replace("'", ""), word) for word in self.listings if "'" in word and self.web.get(word, 0) > 4e-6
        ]
        return [
            (bare, word)
            for bare, word in pairs
            if self.listings.get(bare, Listing()).plain_size > STANDARD_SIZE
            and (not word.endswith("'s") or self.listings[word].plain_size <= SURE_SIZE)
            and bare not in self.informal
        ]

    def _belongs(self, word: str) -> bool:
        web = self.web.get(word, 0)
        if word.endswith("'s"):
            return web >= MIN_POSSESSIVE and (word in self.listings or web >= MIN_UNLISTED)
        return word in self.listings or web >= MIN_UNLISTED

    def _describe(self, word: str) -> Word:
        listing, frequency = self.listings.get(word, Listing()), self.frequency(word)
        is_plain, is_term = listing.plain_size <= STANDARD_SIZE, word in self.terms.established
        guess = 0.04 if listing.plain_size <= listing.size < 99 else 0.5 if is_plain or is_term else 0.85
        capital = (self._capitals[word] + 3 * guess) / (self._mid_sentence[word] + 3)
        flags: int = Flag.INFORMAL if word in self.informal else 0
        if (
            not (is_plain or is_term)
            and not flags
            and (frequency < COMMON or (word not in self.listings and frequency < 3 * COMMON))
        ):
            flags |= Flag.DOUBTFUL
        is_worth_offering = listing.plain_size <= SURE_SIZE or frequency >= (
            MIN_SUGGESTED if is_plain or (is_term and len(word) > SHORT + 1) else MIN_SUGGESTED_NAME
        )
        if _PLAIN_WORD.fullmatch(word) and not flags & Flag.INFORMAL and is_worth_offering:
            flags |= Flag.SUGGESTED
        return Word(
            self._american.get(word, word),
            frequency,
            min(capital, 0.5 if listing.plain_size <= SURE_SIZE else 1),
            flags,
        )

    def _american_spellings(self, spellings: set[str]) -> dict[str, str]:
        """The language model sees one spelling, so that it has no preference between dialects."""
        listed = dict(sorted(self._dialect_pairs))
        american = {}
        for word, listing in self.listings.items():
            if not listing.dialects & {"english", "american"}:
                guesses = [listed.get(word, ""), *(pattern.sub(new, word) for pattern, new in _TO_AMERICAN)]
                for guess in guesses:
                    dialects = self.listings.get(guess, Listing()).dialects
                    if guess in spellings and "american" in dialects and "english" not in dialects:
                        american[word] = guess
                        break
        return american


def _rates(counts: Counter[str]) -> dict[str, float]:
    total = counts.total()
    return {word: count / total for word, count in counts.items()}


def _listings(cache: Path) -> dict[str, Listing]:
    listings: dict[str, Listing] = {}
    for word, size, dialect, category in sources.dictionary_words(cache):
        if size > LARGEST_SIZE or _RARE_VARIANT.search(dialect) or not _WORD.fullmatch(word):
            continue
        for spelling in {word.lower(), _without_accents(word.lower())}:
            listing = listings.setdefault(spelling, Listing())
            listing.size = min(listing.size, size)
            listing.dialects |= {dialect}
            if category == "contractions" or word == "I" or (word.islower() and category == "words"):
                listing.plain_size = min(listing.plain_size, size)
                listing.plain_dialects |= {dialect}
    return listings


def _without_accents(word: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFD", word) if not unicodedata.combining(letter))


def _informal_forms() -> dict[str, str]:
    lines = (LANGUAGES / "en-informal.tsv").read_text("utf-8").splitlines()
    return {form: full for form, _, full in (line.partition("\t") for line in lines if not line.startswith("#"))}
