"""Induce the lexicon of a new language: sort the counted strings into words, names, foreign words and typos.

A string in the dictionary is a word. Any other is a typo if it is one edit from a word that is many times as frequent;
the ratio needed grows with the channel's cost of that edit. The remaining strings are words if they recur. Text in
Latin letters quotes English, so the shipped English lexicon serves to recognise those words.
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import islice
from typing import Any

from spellchan.channel.costs import Channel
from spellchan.language.common_words import common_words
from spellchan.lexicon.affixes import Affixes
from spellchan.lexicon.confusables import Endings
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.respellings import Respellings
from spellchan.lexicon.words import MAX_LENGTH, DeleteIndex, WordList, delete_index_tables, word_list_tables
from spellchan.model.model import open_model
from spellchan.text.accents import without_accents
from spellchan.training.corpus.corpus import WordCounts
from spellchan.training.lexicon.form_automata import NAME_CAPITAL, WORD_CAPITAL, DictionaryForms
from spellchan.training.lexicon.orthography import script_of
from spellchan.training.lexicon.paradigms import FormStatus
from spellchan.training.lexicon.suffix_classes import SuffixClasses
from spellchan.training.lexicon.word import Word

_OWN_TOKEN_COUNT = 3  # uses in prose from which a word has its own token, and no suffix class
_PRIOR_USES = 2  # the pseudo-count of the dictionary's estimate of P(capital | word)
_DISCOUNT = 0.4  # subtracted from each count, since a corpus overrates the words that it happens to have
_MIN_RATIO, _MIN_RATIO_NO_DICTIONARY = 8, 30  # count(word) / count(typo), with a dictionary and without
_USUAL_COST = 1.8  # the channel's cost of a usual slip; each unit above it multiplies the ratio needed by ten
_MAX_COMPOUND_EXTRA_COST = 0.2  # a well-formed compound that is a less usual slip away is a word: Testdatei
_SHORT_LENGTH = 4
_UNLISTED_WORD_FREQUENCY = 5e-7  # a string this frequent, if the prose has it too, is a word that the dictionary lacks
_SURE_NAME = 3e-6  # a rarer name, written in lower case, is more likely a typo
_ENGLISH_SHARE, _RAREST_ENGLISH = 2e-3, 1e-7  # any text in Latin letters quotes some English, and has its names
_COMMON_IN_ENGLISH, _FUNCTION_WORD = 1e-6, 5e-4  # frequencies in English
_FOREIGN_RATIO = 12  # a word this many times as frequent in English is foreign
_MIN_NAME_CAPITAL = 0.8  # P(capital | word) from which a word counts as always capitalised
_MAX_ENGLISH_CAPITAL = 0.9
_MIN_ACCENTED_FREQUENCY = 3e-7  # a word this frequent brings its accent variants into the lexicon


class LexiconInduction:
    """`word_counts` may come from far more text than `prose`, the counts of the n-grams' training text."""

    def __init__(
        self,
        word_counts: WordCounts,
        prose: Mapping[str, int],
        forms: DictionaryForms | None,
        settings: Mapping[str, Any],
        channel: Channel,
    ) -> None:
        self._word_counts, self._prose, self._forms, self._channel = word_counts, prose, forms, channel
        self._total, self._letters = word_counts.counts.total(), {*settings["letters"], "'"}
        self._capital_nouns = bool(settings.get("capital_nouns"))
        self._respellings, self._affixes = Respellings(settings.get("respellings", ())), Affixes(settings)
        self._endings = Endings(settings)
        self._elisions = [f"{word}'" for word in settings.get("elisions", ())]
        quotes_english = script_of(settings["letters"]) == "LATIN" and settings["language"] != "en"
        self._english = _english_words() if quotes_english else {}
        self.classes = SuffixClasses(prose, capital_nouns=self._capital_nouns)
        self.counts = {
            word: count for word, count in word_counts.counts.most_common() if count and len(word) <= MAX_LENGTH
        }
        self._listed = {word: form for word in self.counts if forms and (form := forms.form(word))}

    def ranked(self, min_count: int, wrong: Collection[str] = ()) -> list[str]:
        """The words, commonest first: all that the dictionary has, and the other strings that recur."""
        least = min_count if self._forms else 1

        def is_own(word: str) -> bool:
            return word not in self.typos and word not in wrong and not self._is_quoted(word)

        return [
            word for word, count in self.counts.items() if word in self._listed or (count >= least and is_own(word))
        ]

    def is_listed(self, word: str) -> bool:
        return word in self._listed

    def lexicon(self, ranked: list[str], min_count: int, own_tokens: Collection[str] = ()) -> dict[str, Word]:
        words = {text: self._word(text, min_count, text in own_tokens) for text in ranked}
        # Rare forms have no real-word neighbours, so one that is a common word without its accent joins the lexicon.
        for text in ranked:
            if self._forms and without_accents(text) != text and words[text].frequency > _MIN_ACCENTED_FREQUENCY:
                variants = self._forms.accent_variants(text)
                words |= {
                    variant: self._word(variant, min_count, False) for variant in variants if variant not in words
                }
        return words | {word: Word(word, self._frequency(word), WORD_CAPITAL, 0) for word in self._elisions}

    def others(self, words: Collection[str], most: int, wrong: Collection[str] = ()) -> dict[str, float]:
        """The frequencies of the strings that are neither words nor typos."""
        rates = {word: _ENGLISH_SHARE * rate for word, rate in self._english.items()}
        reliability = min(self._total / 1e7, 1)  # one occurrence in a small corpus says little
        for word in self.counts.keys() - self.typos.keys() - set(wrong):
            rates[word] = max(reliability * self._frequency(word), rates.get(word, 0))
        commonest = sorted(rates.keys() - set(words), key=lambda word: (-rates[word], word))
        unlisted = (word for word in commonest if not (self._forms and self._forms.form(word)))
        return {word: rates[word] for word in islice(unlisted, most)}

    def is_english(self, word: str) -> bool:
        return self._english.get(word, 0) > _COMMON_IN_ENGLISH

    def foreign_words(self) -> list[str]:
        """The common English words that mark a run of text as English."""
        return sorted(filter(self._is_foreign, common_words()["en"]))

    def misspellings(self, words: Collection[str]) -> dict[str, str]:
        """The typos that are certain: long ones, whose correction has no variant with other accents."""
        variants = Counter(map(without_accents, words))
        alone = {word for word in words if variants[without_accents(word)] == 1}
        long = (typo for typo in self.typos if len(typo) > _SHORT_LENGTH + 1 and typo not in self._english)
        bare = [elided.removesuffix("'") for elided in self._elisions]  # lhomme is not homme
        sure = (typo for typo in long if not any(typo.removeprefix(elided) in words for elided in bare))
        if self._capital_nouns:  # its capital does not show a string to be a name, but its use in the prose may
            sure = (typo for typo in sure if self._prose.get(typo, 0) < _OWN_TOKEN_COUNT)
        return {typo: self.typos[typo] for typo in sure if self.typos[typo] in alone}

    def token_of(self, word: str) -> str | None:
        """The suffix class of a string outside the lexicon, if it is a rare form or a compound."""
        is_word = word in self._listed or (self._forms and self._forms.is_compound(word))
        return self.classes.of(word, self._capital(word) > 0.5) if is_word else None

    @cached_property
    def typos(self) -> dict[str, str]:
        """Each string outside the dictionary that is a likely slip for a far commoner word, with that word."""
        common = sorted(word for word, count in self.counts.items() if count >= _MIN_RATIO and self._may_be_meant(word))
        listed = WordList(word_list_tables(common))
        index = DeleteIndex(listed, delete_index_tables(listed, dict.fromkeys(range(len(common)), 0.0), 1))
        by_letters = {without_accents(word): word for word in sorted(common, key=self.counts.__getitem__)}
        found = {}
        for word, count in self.counts.items():
            if word in self._listed or not self._letters.issuperset(word) or self._is_name_or_english(word):
                continue
            is_usual = self._prose.get(word, 0) > 1 and count > _UNLISTED_WORD_FREQUENCY * self._total > 10
            near = [common[at] for at, _ in index.within(word, 1) if not is_usual] + [
                by_letters.get(without_accents(word), word)
            ]
            excess = {
                meant: self.counts[meant] / count / self._ratio_needed(word, meant) for meant in near if meant != word
            }
            if max(excess.values(), default=0) >= 1:
                found[word] = max(excess, key=excess.__getitem__)
        return {word: meant for word, meant in found.items() if not self._is_well_formed(word, meant)}

    def _may_be_meant(self, word: str) -> bool:
        form = self._listed.get(word)
        return not self._forms or bool(form and (self._capital_nouns or not form.is_name))

    def _ratio_needed(self, word: str, meant: str) -> float:
        """The count(meant) / count(word) that makes `word` a typo. It is low for accents, which are often dropped."""
        if without_accents(word) == without_accents(meant):
            return 1 if self._forms else _MIN_RATIO
        extra_cost = max(self._channel.distance(meant, word) - _USUAL_COST, 0) + (len(word) <= _SHORT_LENGTH)
        is_compound = self._forms and self._forms.is_compound(word)
        if is_compound and extra_cost > _MAX_COMPOUND_EXTRA_COST:
            return math.inf
        return float((_MIN_RATIO if self._forms and not is_compound else _MIN_RATIO_NO_DICTIONARY) * 10**extra_cost)

    def _is_name_or_english(self, word: str) -> bool:
        capitals = self._word_counts.capitals[word]
        is_name = not self._capital_nouns and capitals >= max(2, 0.8 * self._word_counts.mid_sentence[word])
        return is_name or self._is_foreign(word)

    def _is_quoted(self, word: str) -> bool:
        return bool(self._forms) and self._prose.get(word, 0) < _OWN_TOKEN_COUNT and self._is_foreign(word)

    def _is_foreign(self, word: str) -> bool:
        """An English word that the language has not borrowed."""
        return _FOREIGN_RATIO * self._frequency(word) < self._english.get(word, 0)

    def _is_well_formed(self, word: str, meant: str) -> bool:
        """Whether it is a variant spelling of a dictionary word, derived from one, or a compound form of `meant`."""
        if self._forms and self._endings.relation(word, meant) and self._forms.is_compound(word):
            return True
        spellings = (*self._respellings.standard_forms(word), *self._respellings.standard_forms(word.capitalize()))
        return any(other.lower() in self._listed for other in (*spellings, *dict(self._affixes.stems(word))))

    def _frequency(self, word: str) -> float:
        return max(self.counts.get(word, 0) - _DISCOUNT, _DISCOUNT / 4) / self._total

    def _capital(self, word: str) -> float:
        form = self._forms.form(word) if self._forms else None
        usual = 0.5 if not form else NAME_CAPITAL if form.is_name else WORD_CAPITAL
        usual = 0.5 if form and form.lower and form.capital and self._capital_nouns else usual
        capital = (self._word_counts.capitals[word] + _PRIOR_USES * usual) / (
            self._word_counts.mid_sentence[word] + _PRIOR_USES
        )
        if self._capital_nouns and form and form.is_name and capital > _MIN_NAME_CAPITAL:
            capital = 1  # the rest is hasty typing
        # An English word in lower case may well be an identifier.
        return min(capital, _MAX_ENGLISH_CAPITAL if self._capital_nouns and word in self._english else 0.99)

    def _word(self, text: str, min_count: int, has_token: bool) -> Word:
        form, capital = self._forms.form(text) if self._forms else None, self._capital(text)
        frequency = self._frequency(text)
        is_name = capital > 0.6 and not self._capital_nouns
        if form:
            is_suggested = form.status == FormStatus.WORD or frequency > 1e-4
            is_doubtful = is_name and form.is_name and (frequency < _SURE_NAME or len(text) < _SHORT_LENGTH)
        else:
            is_suggested = self._letters.issuperset(text) and (len(text) >= _SHORT_LENGTH or not self._forms)
            is_suggested &= self.counts[text] >= min_count and (text in self._prose or capital > 0.6)
            is_suggested &= self._english.get(text, 0) < _FUNCTION_WORD
            is_doubtful = is_name or (bool(self._forms) and len(text) < _SHORT_LENGTH and frequency < 1e-4)
        is_suggested &= len(text) > 1 or frequency > 1e-3
        has_token |= self._prose.get(text, 0) >= _OWN_TOKEN_COUNT
        token = text if has_token else self.classes.of(text, capital > 0.5)
        return Word(token, frequency, capital, Flag.SUGGESTED * is_suggested | Flag.DOUBTFUL * is_doubtful)


def _english_words() -> dict[str, float]:
    lexicon = open_model("en").lexicon
    priors = ((word, lexicon.entry(at)["prior"]) for at, word in enumerate(lexicon.words) if word.isalpha())
    return {word: 10**prior for word, prior in priors if prior > math.log10(_RAREST_ENGLISH)}
