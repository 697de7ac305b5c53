"""Tolerant lookup in a list of words. Each index is built when it is first needed.

Edit distance is Damerau's (optimal string alignment), as in the corrector. Case is ignored.
"""

import fnmatch
import math
import os
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from jellyfish import soundex as _soundex
from rapidfuzz import process
from rapidfuzz.distance import OSA

from spellchan.errors import InputError, OptionError
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lexicon.words import MAX_LENGTH, DeleteIndex, WordList, delete_index_tables, word_list_tables
from spellchan.model.model import open_model

if TYPE_CHECKING:
    from spellchan.search.kgrams import KGramIndex, LetterSignatures

LONGEST_WORD = 1000

_DELETE_DEPTH = 2
_QUERIES_BEFORE_DELETES = 100  # building the delete index takes as long as hundreds of queries without it
_WILDCARD = re.compile(r"[*?]+")
_PICKLED = ("_spellings", "_alphabetical", "_words", "_sound_key")
_STORABLE = re.compile(f"[ -\ud7ff]{{0,{MAX_LENGTH}}}")  # the words that a WordList can store unchanged


def soundex(word: str) -> str:
    """The Soundex code of a word's Latin letters, or "" if it has none."""
    letters = re.sub("[^a-z]", "", unicodedata.normalize("NFKD", word.casefold()))
    return _soundex(letters) if letters else ""


class Lookup:
    """`words` may map each word to its frequency. Among equally good answers the more frequent comes first."""

    def __init__(self, words: Iterable[str] | Mapping[str, float], *, sound_key: str = "metaphone") -> None:
        if isinstance(words, str):
            raise InputError("Lookup takes several words; for a model's lexicon call Lookup.load")
        if sound_key not in SOUND_KEYS:
            raise OptionError(f"no sound key {sound_key!r}; choose one of {', '.join(SOUND_KEYS)}")
        frequencies: dict[str, float] = {}
        self._spellings: dict[str, str] = {}
        for word, frequency in words.items() if isinstance(words, Mapping) else ((word, 1) for word in words):
            if folded := _fold(word):
                if folded != word and folded not in frequencies:
                    self._spellings[folded] = word
                frequencies[folded] = frequencies.get(folded, 0) + frequency
        self._alphabetical = sorted(frequencies)
        # Ids are in order of falling frequency, so sorting ids ranks the words.
        self._words = sorted(self._alphabetical, key=frequencies.__getitem__, reverse=True)
        self._sound_key = SOUND_KEYS[sound_key]
        self._clear_indexes()

    def __getstate__(self) -> dict[str, Any]:
        """The indexes are left out, and built again on demand."""
        return {name: getattr(self, name) for name in _PICKLED}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        """A released pickle may hold indexes too, in a layout that has since changed."""
        vars(self).update({name: state[name] for name in _PICKLED})
        self._clear_indexes()

    def _clear_indexes(self) -> None:
        self._gram_indexes: dict[int, KGramIndex] = {}
        self._sound_groups: dict[Callable[[str], str], dict[str, list[int]]] = {}
        self._edit_queries = 0

    @classmethod
    def load(cls, lang_or_path: str | os.PathLike[str] = "en") -> "Lookup":
        """The lexicon of a shipped language or of a model's folder."""
        model = open_model(lang_or_path)
        entry = model.lexicon.entry
        words = {word: math.pow(10, entry(at)["prior"]) for at, word in enumerate(model.lexicon.words)}
        return cls(words, sound_key=model.settings["sound_key"])

    def __len__(self) -> int:
        return len(self._words)

    def __iter__(self) -> Iterator[str]:
        return map(self._spelled, range(len(self)))

    def within(self, word: str, edits: int = 2) -> list[tuple[str, int]]:
        """The (word, distance) of each word within `edits`, nearest first."""
        return [(self._spelled(at), distance) for distance, at in self._within(_fold(word), _checked(edits))]

    def pairs(self, edits: int = 1) -> Iterator[tuple[str, str, int]]:
        """Each pair of words within `edits` once, the more frequent word first, with their distance."""
        _checked(edits)
        return (
            (self._spelled(at), self._spelled(other), distance)
            for at, word in enumerate(self._words)
            for distance, other in self._within(word, edits)
            if other > at
        )

    def complete(self, prefix: str) -> list[str]:
        return self._ranked(map(self._ids.__getitem__, self._with_prefix(_fold(prefix))))

    def wildcard(self, pattern: str) -> list[str]:
        """`*` stands for any characters or none, and `?` for one."""
        from spellchan.search.kgrams import EDGE, LONGEST_GRAM

        pattern = _fold(pattern)
        if pattern.endswith("*") and not _WILDCARD.search(pattern[:-1]):
            return self.complete(pattern[:-1])
        pieces = [piece for piece in _WILDCARD.split(EDGE + pattern + EDGE) if piece.strip(EDGE)]
        ids = self._grams(LONGEST_GRAM).containing(pieces).tolist() if pieces else range(len(self))
        # fnmatch's regular expressions avoid catastrophic backtracking.
        matches, words = re.compile(fnmatch.translate(pattern.replace("[", "[[]"))).match, self._words
        return self._ranked([at for at in ids if matches(words[at])])

    def overlapping(self, word: str, least: float = 0.4, size: int = 2) -> list[tuple[str, float]]:
        """The (word, Jaccard coefficient) of each word that shares enough of its k-grams, where k is `size`."""
        if size not in (2, 3) or not 0 < least <= 1:
            raise OptionError("k-grams have 2 or 3 characters, and the least overlap is above 0 and at most 1")
        word = _fold(word)
        found = self._grams(size).overlapping(word, least) if word else []
        return [(self._spelled(at), overlap) for at, overlap in sorted(found, key=lambda row: -row[1])]

    def soundex(self, word: str) -> list[str]:
        """The words with the same Soundex code."""
        return self._with_same_key(word, soundex)

    def sounds_like(self, word: str) -> list[str]:
        """The words with the same phonetic key, of the kind that the corrector uses."""
        return self._with_same_key(word, self._sound_key)

    def _within(self, word: str, edits: int) -> list[tuple[int, int]]:
        """Each (distance, id), sorted."""
        self._edit_queries += 1
        if edits <= _DELETE_DEPTH and self._edit_queries > _QUERIES_BEFORE_DELETES and _STORABLE.fullmatch(word):
            index, ids, unchecked = self._deletes
            found = [(distance, ids[at]) for at, distance in index.within(word, edits)]
        else:
            found, unchecked = [], self._signatures.near(word, edits)
        if unchecked:
            words = list(map(self._words.__getitem__, unchecked))
            near = process.extract(word, words, scorer=OSA.distance, score_cutoff=edits, limit=None)
            found += [(int(distance), unchecked[at]) for _, distance, at in near]
        return sorted(found)

    def _with_prefix(self, prefix: str) -> list[str]:
        words = self._alphabetical
        first = bisect_left(words, prefix)
        return words[first : bisect_left(words, True, first, key=lambda word: not word.startswith(prefix))]

    def _with_same_key(self, word: str, key: Callable[[str], str]) -> list[str]:
        sound = key(_fold(word).encode(errors="replace").decode())
        if (groups := self._sound_groups.get(key)) is None:
            groups = {}
            for at, listed in enumerate(self._words):
                groups.setdefault(key(listed.encode(errors="replace").decode()), []).append(at)
            self._sound_groups[key] = groups
        return self._ranked(groups.get(sound, ())) if sound else []

    def _ranked(self, ids: Iterable[int]) -> list[str]:
        return list(map(self._spelled if self._spellings else self._words.__getitem__, sorted(ids)))

    def _spelled(self, at: int) -> str:
        return self._spellings.get(self._words[at], self._words[at])

    def _grams(self, size: int) -> "KGramIndex":
        from spellchan.search.kgrams import KGramIndex

        if size not in self._gram_indexes:
            self._gram_indexes[size] = KGramIndex(self._words, size)
        return self._gram_indexes[size]

    @cached_property
    def _ids(self) -> dict[str, int]:
        return {word: at for at, word in enumerate(self._words)}

    @cached_property
    def _signatures(self) -> "LetterSignatures":
        from spellchan.search.kgrams import LetterSignatures

        return LetterSignatures(self._words)

    @cached_property
    def _deletes(self) -> tuple[DeleteIndex, list[int], list[int]]:
        """The symmetric-delete index, our id for each of its words, and the ids of the words it cannot hold."""
        storable = list(filter(_STORABLE.fullmatch, self._alphabetical))
        words = WordList(word_list_tables(storable))
        index = DeleteIndex(words, delete_index_tables(words, dict.fromkeys(range(len(storable)), 0), _DELETE_DEPTH))
        others = [at for at, word in enumerate(self._words) if not _STORABLE.fullmatch(word)]
        return index, [self._ids[word] for word in storable], others


def _fold(word: str) -> str:
    if not isinstance(word, str):
        raise InputError(f"expected a str, not {type(word).__name__}")
    if len(word) > LONGEST_WORD or "\n" in word:
        raise InputError(f"{word[:20]!r}… is no word: a word is one line of at most {LONGEST_WORD:,} characters")
    return word.lower() if word.isascii() else unicodedata.normalize("NFC", word.lower().replace("’", "'"))


def _checked(edits: int) -> int:
    if not isinstance(edits, int) or not 0 <= edits <= LONGEST_WORD:
        raise OptionError(f"the number of edits must be from 0 to {LONGEST_WORD:,}, not {edits!r}")
    return edits
