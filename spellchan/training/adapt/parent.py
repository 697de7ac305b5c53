"""Read a finished model back into the parts that training works with, so that a new one can be built on it."""

from collections import Counter
from functools import cached_property

import numpy as np

from spellchan.decoding.extra_words import model_vocabulary
from spellchan.lexicon.lexicon import Attestation, Relation, pack_attestation
from spellchan.lexicon.packing import unpacked_entries
from spellchan.lexicon.tables import Tables
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.lm.binary import read_trie
from spellchan.lm.table import NgramTable
from spellchan.model import model as files
from spellchan.model.model import Model
from spellchan.model.tables import read_tables
from spellchan.text.tokens import UNKNOWN_TOKEN
from spellchan.training.assembly import ATTESTATION_VALUE_BITS, MIN_VARIANT_SHARE
from spellchan.training.lexicon.neighbours import WordRelations
from spellchan.training.lexicon.word import Word

_MAX_ENDINGS = 16


class ParentModel:
    """The model that a new one takes its knowledge of the language from."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._spellings = list(model.lexicon.words)
        self._attestations = np.frombuffer(model.lexicon.tables["sightings"], np.uint64)

    @cached_property
    def words(self) -> dict[str, Word]:
        entries = [self.model.lexicon.entry(word) for word in range(len(self._spellings))]
        commonest_last = sorted(zip(entries, self._spellings, strict=True), key=lambda pair: pair[0]["prior"])
        tokens = {entry["token"]: text for entry, text in commonest_last}
        index = self.model.word_model.index
        tokens |= {token: text for text in self._spellings if (token := index(text))}
        tokens |= self._classes
        # A rare variant's stored prior was raised to a floor. Its true share is what the other spellings leave.
        remaining: dict[int, float] = {}
        for entry in entries:
            if entry["share"] > MIN_VARIANT_SHARE + 1e-4:
                remaining[entry["token"]] = remaining.get(entry["token"], 1) - 10 ** entry["share"]
        words = {}
        for text, entry in zip(self._spellings, entries, strict=True):
            token, frequency = entry["token"], 10 ** entry["prior"]
            if token and token not in self._classes and entry["share"] <= MIN_VARIANT_SHARE + 1e-4:
                frequency *= min(max(remaining.get(token, 1), 1e-3) / 10**MIN_VARIANT_SHARE, 1)
            words[text] = Word(tokens[token] if token else text, frequency, entry["capital"] / 256, entry["flags"])
        return words

    def has_form(self, word: str) -> bool:
        """Whether `word` is one of the rare forms. A possible compound does not count, since it may be a typo."""
        vocabulary = model_vocabulary(self.model)
        return vocabulary.forms is not None and vocabulary.knows(word) and word in vocabulary.forms.near(word)

    def form_entries(self) -> list[Word]:
        """The entries that the rare forms share, in the order of their table."""
        return [
            Word(self._classes.get(entry.token, UNKNOWN_TOKEN), 10**entry.prior, entry.capital, entry.flags)
            for entry in unpacked_entries(self.model.lexicon.tables.get("forms.entries", b""))
        ]

    @cached_property
    def _classes(self) -> dict[int, str]:
        """The names of the tokens that stand for a class of words, such as a grammar tag."""
        if "forms.entries" not in self.model.lexicon.tables:
            return {}
        return {self.model.word_model.index(name): name for name in self.word_model().vocabulary if name[0] == "<"}

    @cached_property
    def endings(self) -> list[str]:
        """The `endings` setting, or else the commonest suffixes by which words marked as inflections differ."""
        if "endings" in self.model.settings:
            return list(self.model.settings["endings"])
        found = Counter(
            written.removeprefix(meant)
            for (written, meant), relation in self._relations.items()
            if relation & Relation.INFLECTION and written.startswith(meant)
        )
        return [ending for ending, _ in found.most_common(_MAX_ENDINGS)]

    def word_model(self) -> NgramTable:
        return read_trie(self.model.folder / files.WORD_MODEL)

    def correction_of(self, word: str) -> str | None:
        """The word meant, if this is a known misspelling."""
        if len(word) > MAX_LENGTH:
            return None
        key = pack_attestation(word, Attestation.MISSPELLING, 0)
        at = int(self._attestations.searchsorted(np.uint64(key)))
        value = int(self._attestations[at]) - key if at < len(self._attestations) else -1
        return self._spellings[value] if 0 <= value < 1 << ATTESTATION_VALUE_BITS else None

    def word_relations(self, *, keep_apart: bool) -> WordRelations:
        """The relations between the parent's neighbours.

        A model does not store why two words are not neighbours; they may be variant spellings. With `keep_apart`, two
        of the parent's words that are not neighbours stay so.
        """
        relations, words = self._relations, self.words

        def are_variants(written: str, meant: str) -> bool:
            return keep_apart and written in words and meant in words and (written, meant) not in relations

        endings = self.model.settings.get("inflectional_endings") or self.endings
        return WordRelations({pair: bits for pair, bits in relations.items() if bits}, endings, are_variants)

    def context_model(self) -> tuple[list[str], Tables] | None:
        if self.model.context_model is None:
            return None
        rows = {self.model.lexicon.entry(word)["vector"]: text for word, text in enumerate(self._spellings)}
        names = [self.words[rows[row]].token if row and row in rows else "" for row in range(max(rows) + 1)]
        kinds = unpacked_entries(self.model.lexicon.tables.get("forms.entries", b""))
        for entry in kinds:
            names += [""] * (entry.vector + 1 - len(names))
            names[entry.vector] = self._classes.get(entry.token, "") if entry.vector else ""
        return names, read_tables(memoryview((self.model.folder / files.CONTEXT_MODEL).read_bytes()))

    def notice(self) -> str:
        path = self.model.folder / "NOTICE"
        return path.read_text("utf-8") if path.is_file() else ""

    @cached_property
    def _relations(self) -> dict[tuple[str, str], int]:
        return {
            (written, self._spellings[meant]): relation
            for word, written in enumerate(self._spellings)
            for meant, relation, _ in self.model.lexicon.neighbours_of(word)
        }
