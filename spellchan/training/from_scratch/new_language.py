"""The recipe for a language with no parent model, from a corpus and optionally a Hunspell dictionary.

`train --lang` and the shipped German and French models both use it. The shipped ones add word counts from the web,
their overrides settings, and lists of variant spellings.
"""

import json
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, permutations
from pathlib import Path
from typing import Any

import numpy as np
from rapidfuzz.distance import OSA

from spellchan.channel.costs import Channel, pack_rules
from spellchan.channel.keyboards import slip_rules
from spellchan.channel.rules import Rule
from spellchan.errors import InputError
from spellchan.lexicon.confusables import Endings
from spellchan.lexicon.lexicon import Flag, Relation
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lexicon.tables import Tables
from spellchan.text.accents import lacks_accents, without_accents
from spellchan.text.conversion import Conversion
from spellchan.text.tokens import Tokenizer
from spellchan.training.assembly import ModelParts
from spellchan.training.channel import seed_rules
from spellchan.training.channel.glyph_rules import scan_rules
from spellchan.training.corpus.corpus import Corpus, WordCounts
from spellchan.training.lexicon.form_automata import DictionaryForms
from spellchan.training.lexicon.hunspell import HunspellDictionary
from spellchan.training.lexicon.lexicon_induction import LexiconInduction
from spellchan.training.lexicon.neighbours import WordRelations
from spellchan.training.lexicon.orthography import learn_orthography
from spellchan.training.lexicon.suffix_classes import usual_endings
from spellchan.training.lexicon.word import MAX_ATTESTED, MAX_WORDS, Word
from spellchan.training.lm.word_model import CorpusNgrams, Mixture, NgramSource, floor_table
from spellchan.training.options import DEFAULT_MAX_NGRAMS, DEFAULT_ORDER
from spellchan.training.recipe import Recipe, TypoPairs

STARTING_SETTINGS = Path(__file__).with_name("starting.json")
SAMPLE_CHARACTERS = 3_000_000
_NOTICE = (
    "A model in Latin letters has English words and OCR rules from spellchan's English model, and one in Cyrillic\n"
    "has OCR rules from its Russian model. The NOTICE of that model gives their sources and terms.\n"
)

_MIN_COVERAGE = 0.5  # a dictionary that covers less of the corpus is for another language
_FLOOR_WEIGHT = 0.08  # of the unigram model that gives every word some probability
_VARIANT_SHARE = 0.1  # an unseen variant's frequency, relative to the usual spelling's
_LARGEST_SOUND_GROUP = 12
_MIN_APART_RATIO = 0.3  # count("a b") / count("ab") above which two words are never joined
_PAIR_CHUNKS = 10  # of a million words each
_USUAL_OOV_RATE = 0.012  # the out-of-vocabulary rate that the starting weights were fitted for
_OUT_OF_DOMAIN_FACTOR = 2  # that rate is this many times higher in other texts than in the corpus's overrides kind
_HALF_COVERAGE_WORDS = 1000  # a vocabulary of up to this many words covers only half of a text
_MIN_CAUTION, _CAUTION = 1.5, 3.2  # log odds taken off the bias: always, and per tenfold of the usual rate
_REPLACED_ENDINGS = 8
_CONFUSED = int(Relation.CONFUSED)


@dataclass(frozen=True)
class LanguageOptions:
    """Size limits, and what is known of the language besides the corpus and the dictionary."""

    min_count: int = 2
    order: int = DEFAULT_ORDER
    max_words: int = MAX_WORDS
    max_attested: int = MAX_ATTESTED
    max_ngrams: int = DEFAULT_MAX_NGRAMS
    wrong: Collection[str] = ()  # known misspellings, to keep out of the lexicon
    variants: Mapping[str, str] = field(default_factory=dict)  # another right spelling -> the usual one
    are_variants: Callable[[str, str], bool] = lambda one, other: False  # variants that keep separate tokens
    confusions: Sequence[Sequence[str]] = ()  # confusion sets
    notorious: Sequence[Sequence[str]] = ()  # those that writers mix up all the time
    paradigms: Sequence[Sequence[str]] = ()  # sets of forms of one word that share no stem, such as the articles
    typing_rules: Mapping[Rule, float] = field(default_factory=dict)
    scan_rules: Mapping[Rule, float] = field(default_factory=dict)
    own_tokens: Collection[str] = ()  # words that are never replaced by a suffix class
    more_ngrams: Callable[[Mapping[str, Word]], list[tuple[NgramSource, float]]] = lambda words: []


def language_settings(
    code: str, sample: str, dictionary: HunspellDictionary | None, overrides: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The starting settings, with the orthography learned from `sample`, and then `overrides`."""
    learned = learn_orthography(sample, dictionary)
    learned["keyboard"] = seed_rules.keyboard_for(learned["letters"], dictionary)
    settings = {"language": code} | learned | json.loads(STARTING_SETTINGS.read_bytes())
    for_nouns = settings.pop("with_capital_nouns")
    return overlaid(overlaid(settings, for_nouns) if learned.get("capital_nouns") else settings, overrides or {})


def overlaid(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """A recursive merge, in which the values of `over` win."""
    nested = {key: overlaid(base[key], value) for key, value in over.items() if isinstance(base.get(key), dict)}
    return {**base, **over, **nested}


class NewLanguage:
    """Makes recipes. The dictionary is expanded for the first corpus only, so later ones should differ little."""

    def __init__(
        self, settings: dict[str, Any], dictionary: HunspellDictionary | None, options: LanguageOptions
    ) -> None:
        self._settings, self._dictionary, self._options = settings, dictionary, options
        self._typing = seed_rules.cheapest(
            [*seed_rules.typing_rules(settings, dictionary).items(), *options.typing_rules.items()]
        )
        self._scanning = seed_rules.cheapest([*scan_rules(settings["letters"]).items(), *options.scan_rules.items()])
        self._forms: DictionaryForms | None = None
        self._automata: tuple[Tables, list[Word]] = {}, []

    def recipe(self, corpus: Corpus, word_counts: WordCounts | None = None) -> Recipe:
        """`word_counts`, if given, replace the corpus's overrides in choosing the lexicon."""
        options, prose, is_first = self._options, corpus.counts(), self._forms is None
        word_counts = word_counts or WordCounts(prose, corpus.counts(mid_sentence=True), corpus.capitals)
        if self._dictionary and is_first:
            fold, convert = Tokenizer(self._settings).fold, Conversion(self._settings.get("conversions", {}))
            self._forms = DictionaryForms(
                self._dictionary, +word_counts.counts, self._settings, lambda text: fold(convert(text))
            )
        induction = LexiconInduction(word_counts, prose, self._forms, self._settings, self._channel())
        ranked = induction.ranked(options.min_count, options.wrong)
        if self._forms and is_first:
            self._check_coverage(induction)
            left_out = {
                word: induction.counts[word] for word in ranked[options.max_words :] if induction.is_listed(word)
            }
            self._automata = self._forms.tables(induction.classes, left_out)
        words = induction.lexicon(ranked[: options.max_words], options.min_count, options.own_tokens)
        words |= _variants(words, options.variants)
        settings = self._fitted_settings(induction, words)
        automata, kinds = self._automata
        others = induction.others(words, options.max_attested, options.wrong)
        parts = ModelParts(
            settings,
            words,
            {"keyboard": self._typing} | ({"ocr": self._scanning} if self._scanning else {}),
            self._word_relations(words, settings),
            {word: rate for word, rate in others.items() if not induction.is_english(word)},
            induction.misspellings(words) if self._forms else {},
            _pairs_written_apart(corpus, words),
            verified={word: rate for word, rate in others.items() if induction.is_english(word)},
            notice=_NOTICE,
            automata=automata,
            form_entries=kinds,
        )
        tokens = {text: words[text].token if text in words else induction.token_of(text) for text in prose}
        counted = CorpusNgrams(corpus, {text: token for text, token in tokens.items() if token}, options.order)
        floor = floor_table([*words.values(), *(kind._replace(frequency=1e-7) for kind in kinds)])
        shares: list[tuple[NgramSource, float]] = [(counted, 1 - _FLOOR_WEIGHT), (floor, _FLOOR_WEIGHT)]
        return Recipe(parts, Mixture(shares + options.more_ngrams(words), options.max_ngrams))

    def _channel(self) -> Channel:
        typed = self._settings["channels"]["keyboard"]
        rules = [pack_rules(self._typing), slip_rules(self._settings["keyboard"], typed["slips"])]
        return Channel(rules, **typed["plain_edits"])

    def _check_coverage(self, induction: LexiconInduction) -> None:
        listed = sum(count for word, count in induction.counts.items() if induction.is_listed(word))
        if self._dictionary and (share := listed / sum(induction.counts.values())) < _MIN_COVERAGE:
            raise InputError(
                f"{self._dictionary.path} has only {share:.0%} of the corpus's words; are both of one language?"
            )

    def _fitted_settings(self, induction: LexiconInduction, words: Mapping[str, Word]) -> dict[str, Any]:
        settings = overlaid(
            self._settings, {"endings": usual_endings(words), "foreign_words": induction.foreign_words()}
        )
        if not self._scanning:
            settings["channels"] = {"keyboard": settings["channels"]["keyboard"]}
        return settings if self._forms else _cautious_settings(settings, induction.counts.values())

    def _word_relations(self, words: Mapping[str, Word], settings: Mapping[str, Any]) -> WordRelations:
        variants, are_alike = self._options.variants, self._options.are_variants
        endings, confused = Endings(settings), dict.fromkeys(_pairs_within(self._options.confusions), _CONFUSED)
        confused |= dict.fromkeys(_pairs_within(self._options.notorious), _CONFUSED | int(Relation.NOTORIOUS))
        confused |= {(word, other): bits for word in words for other, bits in endings.confused_with(word).items()}

        def are_variants(one: str, other: str) -> bool:
            # Accents are dropped by mistake but hardly ever added, so fördern is not an error for fordern.
            is_meant = lacks_accents(other, one) and not lacks_accents(one, other) and (one, other) not in confused
            return is_meant or variants.get(one, one) == variants.get(other, other) or are_alike(one, other)

        found = WordRelations(dict(confused), settings.get("inflectional_endings", settings["endings"]), are_variants)
        alike = _pairs_with_same_key(words, SOUND_KEYS[settings["sound_key"]])
        found.relate((pair for pair in alike if OSA.distance(*pair) <= 2), Relation.SAME_SOUND)
        twins = list(_pairs_with_same_key(words, without_accents))
        found.relate(twins, Relation.SAME_SOUND)
        found.relate((pair for pair in twins if lacks_accents(*pair)), Relation.ACCENTS)
        found.relate(_pairs_within(self._options.paradigms), Relation.INFLECTION)
        found.relate(((word, form) for word in words for form in endings.inflections(word) if form in words), 0)
        return found


def _cautious_settings(settings: dict[str, Any], counts: Collection[int]) -> dict[str, Any]:
    """Settings for a model without a dictionary: the higher its out-of-vocabulary rate, the fewer edits it makes.

    The rate is the Good-Turing estimate, the share of the corpus's words that occur once.
    """
    unknown = _OUT_OF_DOMAIN_FACTOR * sum(count == 1 for count in counts) / sum(counts)
    unknown = max(
        unknown, min(_HALF_COVERAGE_WORDS / len(counts), 1) / 2
    )  # a corpus that repeats itself has no rare words
    excess, endings = math.log10(max(unknown / _USUAL_OOV_RATE, 1)), settings["endings"]
    changes = {name: round(settings[name] + excess, 2) for name in ("unseen_mass", "unseen_ceiling")}
    # A known word with one usual ending in place of another is well formed.
    changes["affixes"] = [[" ".join(endings), ending, "."] for ending in ("", *endings[:_REPLACED_ENDINGS])]
    changes["channels"] = {}
    for name, channel in settings["channels"].items():
        bias = channel["judge"]["non_word"]["bias"] - _MIN_CAUTION - _CAUTION * excess
        changes["channels"][name] = {"judge": {"non_word": {"bias": round(bias, 2)}}}
    return overlaid(settings, changes)


def with_typos(recipe: Recipe, pairs: Sequence[tuple[str, str, float]], prior_strength: float) -> Recipe:
    """The recipe with its typing rules learned from `pairs`, and interpolated with the seed rules."""
    rules = recipe.parts.rules
    parts = replace(recipe.parts, rules={**rules, "keyboard": {}})
    return replace(
        recipe, parts=parts, typos=TypoPairs(pairs, inherited=rules["keyboard"], prior_strength=prior_strength)
    )


def _pairs_written_apart(corpus: Corpus, words: Collection[str]) -> list[str]:
    """Word pairs that the corpus often writes apart although they also form one word. They are never joined."""
    tokens = np.concatenate(corpus.chunks[:_PAIR_CHUNKS]).astype(np.int64)
    pairs, counts = np.unique(tokens[:-1] << 32 | tokens[1:], return_counts=True)
    uses, found = dict(zip(corpus.words, np.bincount(tokens).tolist(), strict=False)), []
    for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
        first, second = corpus.words[pair >> 32], corpus.words[pair & 0xFFFFFFFF]
        if first + second in words and count > _MIN_APART_RATIO * uses.get(first + second, 0):
            found.append(f"{first} {second}")
    return found


def _variants(words: Mapping[str, Word], variants: Mapping[str, str]) -> dict[str, Word]:
    """A variant shares the token of the usual spelling, and like an informal word is never edited in typed text."""
    found = {}
    for variant, usual in variants.items():
        if usual in words and (variant in words or words[usual].token == usual):
            word = words[usual]
            frequency = words[variant].frequency if variant in words else _VARIANT_SHARE * word.frequency
            found[variant] = word._replace(frequency=frequency, flags=word.flags | Flag.SUGGESTED | Flag.INFORMAL)
    return found


def _pairs_within(groups: Sequence[Sequence[str]]) -> set[tuple[str, str]]:
    return {pair for group in groups for pair in permutations(group, 2)}


def _pairs_with_same_key(words: Collection[str], key: Callable[[str], str]) -> Iterator[tuple[str, str]]:
    """The ordered pairs of words that have the same key."""
    groups: dict[str, list[str]] = {}
    for word in words:
        groups.setdefault(key(word), []).append(word)
    for group in groups.values():
        yield from permutations(islice(group, _LARGEST_SOUND_GROUP), 2)
