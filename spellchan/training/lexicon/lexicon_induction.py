"""The lexicon of a language that has no model yet: which of the counted strings are words, names, terms or typos."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import islice
from typing import Any

from spellchan.channel.costs import Channel
from spellchan.language.common_words import common_words
from spellchan.lexicon.affixes import Affixes
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.respellings import Respellings
from spellchan.lexicon.words import MAX_LENGTH, DeleteIndex, WordList, delete_index_tables, word_list_tables
from spellchan.model.model import open_model
from spellchan.text.accents import without_accents
from spellchan.training.corpus.corpus import Usage
from spellchan.training.lexicon.form_automata import NAME_CAPITAL, WORD_CAPITAL, Stock
from spellchan.training.lexicon.orthography import script_of
from spellchan.training.lexicon.paradigms import Standing
from spellchan.training.lexicon.suffix_classes import WordClasses
from spellchan.training.lexicon.word import Word

_OWN_TOKEN = 3  # uses in prose
_PRIOR_USES = 2  # what a dictionary's view of a word's capital weighs
_DISCOUNT = 0.4  # of each count: a corpus overrates the words that it happens to have
_LEAD, _UNAIDED_LEAD = 8, 30  # of a word over its typo, with a dictionary and without
_USUAL_COST = 1.8  # of a slip; the lead that is needed grows with the cost beyond it
_SHORT = 4
_USUAL = 5e-7  # so common a string, if prose has it too, is a word that the dictionary lacks
_SURE_NAME = 3e-6  # a rarer name, written small, is more likely a slip
_ENGLISH_SHARE, _RAREST_ENGLISH = 2e-3, 1e-7  # any text in Latin letters quotes some English, and has its names
_USUAL_ENGLISH, _FUNCTION_WORD = 1e-6, 5e-4
_FOREIGN_LEAD = 12
_MOSTLY = 0.8
_MOST_ENGLISH_CAPITAL = 0.9
_RAREST_TWIN = 3e-7


class FirstWords:
    """`usage.counts` may come from far more text than `prose`, which counts what the n-grams are learned from."""

    def __init__(
        self, usage: Usage, prose: Mapping[str, int], stock: Stock | None, settings: Mapping[str, Any], channel: Channel
    ) -> None:
        self._usage, self._prose, self._stock, self._channel = usage, prose, stock, channel
        self._total, self._letters = usage.counts.total(), {*settings["letters"], "'"}
        self._capital_nouns = bool(settings.get("capital_nouns"))
        self._respellings, self._affixes = Respellings(settings.get("respellings", ())), Affixes(settings)
        self._elisions = [f"{word}'" for word in settings.get("elisions", ())]
        quotes_english = script_of(settings["letters"]) == "LATIN" and settings["language"] != "en"
        self._english = _english_words() if quotes_english else {}
        self.classes = WordClasses(prose, capital_nouns=self._capital_nouns)
        self.counts = {word: count for word, count in usage.counts.most_common() if count and len(word) <= MAX_LENGTH}
        self._forms = {word: form for word in self.counts if stock and (form := stock.form(word))}

    def ranked(self, min_count: int, wrong: Collection[str] = ()) -> list[str]:
        """The words, commonest first: all that the dictionary has, and the other strings that recur."""
        least = min_count if self._stock else 1

        def is_own(word: str) -> bool:
            return word not in self.typos and word not in wrong and not self._is_quoted(word)

        return [word for word, count in self.counts.items() if word in self._forms or (count >= least and is_own(word))]

    def is_listed(self, word: str) -> bool:
        return word in self._forms

    def lexicon(self, ranked: list[str], min_count: int, own_tokens: Collection[str] = ()) -> dict[str, Word]:
        words = {text: self._word(text, min_count, text in own_tokens) for text in ranked}
        # A rare form has no neighbours, so one that is a common word less its accent has to be in the lexicon.
        for text in ranked:
            if self._stock and without_accents(text) != text and words[text].frequency > _RAREST_TWIN:
                twins = self._stock.accent_twins(text)
                words |= {twin: self._word(twin, min_count, False) for twin in twins if twin not in words}
        return words | {word: Word(word, self._frequency(word), WORD_CAPITAL, 0) for word in self._elisions}

    def others(self, words: Collection[str], most: int, wrong: Collection[str] = ()) -> dict[str, float]:
        """The frequencies of the strings that are neither words nor typos."""
        rates = {word: _ENGLISH_SHARE * rate for word, rate in self._english.items()}
        trust = min(self._total / 1e7, 1)  # one sighting in a small corpus says little
        for word in self.counts.keys() - self.typos.keys() - set(wrong):
            rates[word] = max(trust * self._frequency(word), rates.get(word, 0))
        commonest = sorted(rates.keys() - set(words), key=lambda word: (-rates[word], word))
        unlisted = (word for word in commonest if not (self._stock and self._stock.form(word)))
        return {word: rates[word] for word in islice(unlisted, most)}

    def is_english(self, word: str) -> bool:
        return self._english.get(word, 0) > _USUAL_ENGLISH

    def foreign_words(self) -> list[str]:
        """Those by which a stretch of English shows."""
        return sorted(filter(self._is_foreign, common_words()["en"]))

    def misspellings(self, words: Collection[str]) -> dict[str, str]:
        """The typos that are long enough to be nothing else, and whose word has no twin with other accents."""
        twins = Counter(map(without_accents, words))
        alone = {word for word in words if twins[without_accents(word)] == 1}
        long = (typo for typo in self.typos if len(typo) > _SHORT + 1 and typo not in self._english)
        bare = [elided.removesuffix("'") for elided in self._elisions]  # lhomme is not homme
        sure = (typo for typo in long if not any(typo.removeprefix(elided) in words for elided in bare))
        return {typo: self.typos[typo] for typo in sure if self.typos[typo] in alone}

    def token_of(self, word: str) -> str | None:
        """Of a string of the prose that the lexicon lacks."""
        is_word = word in self._forms or (self._stock and self._stock.is_compound(word))
        return self.classes.of(word, self._capital(word) > 0.5) if is_word else None

    @cached_property
    def typos(self) -> dict[str, str]:
        """Strings outside the dictionary that are a usual slip away from a far commoner word, which each maps to."""
        common = sorted(word for word, count in self.counts.items() if count >= _LEAD and self._may_be_meant(word))
        listed = WordList(word_list_tables(common))
        index = DeleteIndex(listed, delete_index_tables(listed, dict.fromkeys(range(len(common)), 0.0), 1))
        by_letters = {without_accents(word): word for word in sorted(common, key=self.counts.__getitem__)}
        found = {}
        for word, count in self.counts.items():
            if word in self._forms or not self._letters.issuperset(word) or self._is_name_or_english(word):
                continue
            is_usual = self._prose.get(word, 0) > 1 and count > _USUAL * self._total > 10
            near = [common[at] for at, _ in index.within(word, 1) if not is_usual] + [
                by_letters.get(without_accents(word), word)
            ]
            excess = {meant: self.counts[meant] / count / self._lead(word, meant) for meant in near if meant != word}
            if max(excess.values(), default=0) >= 1:
                found[word] = max(excess, key=excess.__getitem__)
        return {word: meant for word, meant in found.items() if not self._is_well_formed(word)}

    def _may_be_meant(self, word: str) -> bool:
        form = self._forms.get(word)
        return not self._stock or bool(form and (self._capital_nouns or not form.is_name))

    def _lead(self, word: str, meant: str) -> float:
        """Accents are left out so often that a few uses of the right word are enough."""
        if without_accents(word) == without_accents(meant):
            return 1 if self._stock else _LEAD
        dearness = max(self._channel.distance(meant, word) - _USUAL_COST, 0) + (len(word) <= _SHORT)
        is_compound = self._stock and self._stock.is_compound(word)
        return float((_LEAD if self._stock and not is_compound else _UNAIDED_LEAD) * 10**dearness)

    def _is_name_or_english(self, word: str) -> bool:
        capitals = self._usage.capitals[word]
        is_name = not self._capital_nouns and capitals >= max(2, 0.8 * self._usage.mid_sentence[word])
        return is_name or self._is_foreign(word)

    def _is_quoted(self, word: str) -> bool:
        return bool(self._stock) and self._prose.get(word, 0) < _OWN_TOKEN and self._is_foreign(word)

    def _is_foreign(self, word: str) -> bool:
        """An English word that the language has not taken in."""
        return _FOREIGN_LEAD * self._frequency(word) < self._english.get(word, 0)

    def _is_well_formed(self, word: str) -> bool:
        """As another spelling of a listed word, or as regularly formed from one."""
        spellings = (*self._respellings.standard_forms(word), *self._respellings.standard_forms(word.capitalize()))
        return any(other.lower() in self._forms for other in (*spellings, *dict(self._affixes.stems(word))))

    def _frequency(self, word: str) -> float:
        return max(self.counts.get(word, 0) - _DISCOUNT, _DISCOUNT / 4) / self._total

    def _capital(self, word: str) -> float:
        form = self._stock.form(word) if self._stock else None
        usual = 0.5 if not form else NAME_CAPITAL if form.is_name else WORD_CAPITAL
        usual = 0.5 if form and form.small and form.capital and self._capital_nouns else usual
        capital = (self._usage.capitals[word] + _PRIOR_USES * usual) / (self._usage.mid_sentence[word] + _PRIOR_USES)
        if self._capital_nouns and form and form.is_name and capital > _MOSTLY:
            capital = 1  # the rest is hasty typing
        # An English word in small letters is as likely the name of something in a program.
        return min(capital, _MOST_ENGLISH_CAPITAL if self._capital_nouns and word in self._english else 0.99)

    def _word(self, text: str, min_count: int, has_token: bool) -> Word:
        form, capital = self._stock.form(text) if self._stock else None, self._capital(text)
        frequency = self._frequency(text)
        is_name = capital > 0.6 and not self._capital_nouns
        if form:
            is_offered = form.standing == Standing.WORD or frequency > 1e-4
            is_doubtful = is_name and form.is_name and (frequency < _SURE_NAME or len(text) < _SHORT)
        else:
            is_offered = self._letters.issuperset(text) and (len(text) >= _SHORT or not self._stock)
            is_offered &= self.counts[text] >= min_count and (text in self._prose or capital > 0.6)
            is_offered &= self._english.get(text, 0) < _FUNCTION_WORD
            is_doubtful = is_name or (bool(self._stock) and len(text) < _SHORT and frequency < 1e-4)
        is_offered &= len(text) > 1 or frequency > 1e-3
        has_token |= self._prose.get(text, 0) >= _OWN_TOKEN
        token = text if has_token else self.classes.of(text, capital > 0.5)
        return Word(token, frequency, capital, Flag.SUGGESTED * is_offered | Flag.DOUBTFUL * is_doubtful)


def _english_words() -> dict[str, float]:
    lexicon = open_model("en").lexicon
    priors = ((word, lexicon.entry(at)["prior"]) for at, word in enumerate(lexicon.words) if word.isalpha())
    return {word: 10**prior for word, prior in priors if prior > math.log10(_RAREST_ENGLISH)}
