"""Write the recipe for a language that has no model to start from: out of some text, and a dictionary if there is one.

A user's `train --lang` and the shipped German and French go through here alike. Those two only bring more: counts from
the web, settings of their own, and the spellings that are variants of others.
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
from spellchan.lexicon.lexicon import Flag, Relation
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lexicon.tables import Tables
from spellchan.text.accents import lacks_accents, without_accents
from spellchan.text.conversion import Conversion
from spellchan.text.tokens import Tokenizer
from spellchan.training.assembly import ModelParts
from spellchan.training.channel import seed_rules
from spellchan.training.channel.glyph_rules import scan_rules
from spellchan.training.corpus.corpus import Corpus, Usage
from spellchan.training.lexicon.form_automata import Stock
from spellchan.training.lexicon.hunspell import Dictionary
from spellchan.training.lexicon.lexicon_induction import FirstWords
from spellchan.training.lexicon.neighbours import Kinship
from spellchan.training.lexicon.orthography import learn_orthography
from spellchan.training.lexicon.suffix_classes import usual_endings
from spellchan.training.lexicon.word import MOST_WORDS, Word
from spellchan.training.lm.word_model import Counted, Mixture, Ngrams, floor_table
from spellchan.training.recipe import Recipe, Typos

STARTING_SETTINGS = Path(__file__).with_name("starting.json")
SAMPLE_CHARACTERS = 3_000_000
BORROWED = (
    "A model in Latin letters has English words and OCR rules from spellchan's English model, and one in Cyrillic\n"
    "has OCR rules from its Russian model. The NOTICE of that model gives their sources and terms.\n"
)

_LEAST_LISTED = 0.5  # of a corpus's words, for the dictionary to be of its language
_FLOOR_WEIGHT = 0.08
_VARIANT_SHARE = 0.1
_LARGEST_SOUND_GROUP = 12
_LEAST_APART = 0.3
_PAIR_CHUNKS = 10  # of a million words each
_USUAL_UNKNOWN = 0.012  # the share of a text's words that the starting weights expect a model to lack
_ELSEWHERE = 2  # times as many are new in other texts as in more of the corpus
_HALF_KNOWN = 1000  # the most words that cover only half of a text
_LEAST_CAUTION, _CAUTION = 1.5, 3.2  # log odds: at all, and for each tenfold of the usual share
_REPLACED_ENDINGS = 8


@dataclass(frozen=True)
class Choices:
    """What a recipe may know besides its text. `variants` map a spelling that is right too to the usual one."""

    min_count: int = 2
    order: int = 3
    most_words: int = MOST_WORDS
    most_attested: int = 500_000
    most_ngrams: int = 6_000_000
    wrong: Collection[str] = ()
    variants: Mapping[str, str] = field(default_factory=dict)
    are_variants: Callable[[str, str], bool] = lambda one, other: False  # though each is a word by itself
    confusions: Sequence[Sequence[str]] = ()
    typing_rules: Mapping[Rule, float] = field(default_factory=dict)
    scan_rules: Mapping[Rule, float] = field(default_factory=dict)
    own_tokens: Collection[str] = ()
    more_ngrams: Callable[[Mapping[str, Word]], list[tuple[Ngrams, float]]] = lambda words: []


def language_settings(
    code: str, sample: str, dictionary: Dictionary | None, own: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The starting settings, with what the sample shows of the language, and then `own`."""
    learned = learn_orthography(sample, dictionary)
    learned["keyboard"] = seed_rules.keyboard_for(learned["letters"], dictionary)
    settings = {"language": code} | learned | json.loads(STARTING_SETTINGS.read_bytes())
    for_nouns = settings.pop("with_capital_nouns")
    return overlaid(overlaid(settings, for_nouns) if learned.get("capital_nouns") else settings, own or {})


def overlaid(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    nested = {key: overlaid(base[key], value) for key, value in over.items() if isinstance(base.get(key), dict)}
    return {**base, **over, **nested}


class NewLanguage:
    """The dictionary is expanded once, for the first corpus, and serves each later one that adds a little to that."""

    def __init__(self, settings: dict[str, Any], dictionary: Dictionary | None, choices: Choices) -> None:
        self._settings, self._dictionary, self._choices = settings, dictionary, choices
        self._typing = seed_rules.cheapest(
            [*seed_rules.typing_rules(settings, dictionary).items(), *choices.typing_rules.items()]
        )
        self._scanning = seed_rules.cheapest([*scan_rules(settings["letters"]).items(), *choices.scan_rules.items()])
        self._stock: Stock | None = None
        self._automata: tuple[Tables, list[Word]] = {}, []

    def recipe(self, corpus: Corpus, usage: Usage | None = None) -> Recipe:
        """`usage` stands in for the corpus's own counts."""
        choices, prose, is_first = self._choices, corpus.counts(), self._stock is None
        usage = usage or Usage(prose, corpus.counts(mid_sentence=True), corpus.capitals)
        if self._dictionary and is_first:
            fold, convert = Tokenizer(self._settings).fold, Conversion(self._settings.get("conversions", {}))
            self._stock = Stock(self._dictionary, +usage.counts, self._settings, lambda text: fold(convert(text)))
        strings = FirstWords(usage, prose, self._stock, self._settings, self._channel())
        ranked = strings.ranked(choices.min_count, choices.wrong)
        if self._stock and is_first:
            self._check_fit(strings)
            left_out = {word: strings.counts[word] for word in ranked[choices.most_words :] if strings.is_listed(word)}
            self._automata = self._stock.tables(strings.classes, left_out)
        words = strings.lexicon(ranked[: choices.most_words], choices.min_count, choices.own_tokens)
        words |= _variants(words, choices.variants)
        settings = self._fitted_settings(strings, words)
        automata, kinds = self._automata
        others = strings.others(words, choices.most_attested, choices.wrong)
        parts = ModelParts(
            settings,
            words,
            {"keyboard": self._typing} | ({"ocr": self._scanning} if self._scanning else {}),
            self._kinship(words, settings),
            {word: rate for word, rate in others.items() if not strings.is_english(word)},
            strings.misspellings(words) if self._stock else {},
            _pairs_like_words(corpus, words),
            vouched={word: rate for word, rate in others.items() if strings.is_english(word)},
            notice=BORROWED,
            automata=automata,
            form_kinds=kinds,
        )
        tokens = {text: words[text].token if text in words else strings.token_of(text) for text in prose}
        counted = Counted(corpus, {text: token for text, token in tokens.items() if token}, choices.order)
        floor = floor_table([*words.values(), *(kind._replace(frequency=1e-7) for kind in kinds)])
        shares: list[tuple[Ngrams, float]] = [(counted, 1 - _FLOOR_WEIGHT), (floor, _FLOOR_WEIGHT)]
        return Recipe(parts, Mixture(shares + choices.more_ngrams(words), choices.most_ngrams))

    def _channel(self) -> Channel:
        typed = self._settings["channels"]["keyboard"]
        rules = [pack_rules(self._typing), slip_rules(self._settings["keyboard"], typed["slips"])]
        return Channel(rules, **typed["plain_edits"])

    def _check_fit(self, strings: FirstWords) -> None:
        listed = sum(count for word, count in strings.counts.items() if strings.is_listed(word))
        if self._dictionary and (share := listed / sum(strings.counts.values())) < _LEAST_LISTED:
            raise InputError(
                f"{self._dictionary.path} has only {share:.0%} of the corpus's words; are both of one language?"
            )

    def _fitted_settings(self, strings: FirstWords, words: Mapping[str, Word]) -> dict[str, Any]:
        settings = overlaid(self._settings, {"endings": usual_endings(words), "foreign_words": strings.foreign_words()})
        if not self._scanning:
            settings["channels"] = {"keyboard": settings["channels"]["keyboard"]}
        return settings if self._stock else _cautious(settings, strings.counts.values())

    def _kinship(self, words: Mapping[str, Word], settings: Mapping[str, Any]) -> Kinship:
        variants, are_alike = self._choices.variants, self._choices.are_variants
        confused = {pair for group in self._choices.confusions for pair in permutations(group, 2)}

        def are_variants(one: str, other: str) -> bool:
            # Nobody puts an accent on a word by a slip, so one that is there is meant: fördern.
            is_meant = lacks_accents(other, one) and not lacks_accents(one, other) and (one, other) not in confused
            return is_meant or variants.get(one, one) == variants.get(other, other) or are_alike(one, other)

        found = Kinship({}, settings["endings"], are_variants)
        alike = _sharing(words, SOUND_KEYS[settings["sound_key"]])
        found.relate((pair for pair in alike if OSA.distance(*pair) <= 2), Relation.SAME_SOUND)
        twins = list(_sharing(words, without_accents))
        found.relate(twins, Relation.SAME_SOUND)
        found.relate((pair for pair in twins if lacks_accents(*pair)), Relation.ACCENTS)
        found.relate(confused, Relation.CONFUSED)
        return found


def _cautious(settings: dict[str, Any], counts: Collection[int]) -> dict[str, Any]:
    """Without a dictionary. The more words a model will never have met, the less it may hold that against one."""
    unknown = _ELSEWHERE * sum(count == 1 for count in counts) / sum(counts)
    unknown = max(unknown, min(_HALF_KNOWN / len(counts), 1) / 2)  # a corpus that repeats itself has no rare words
    excess, endings = math.log10(max(unknown / _USUAL_UNKNOWN, 1)), settings["endings"]
    changes = {name: round(settings[name] + excess, 2) for name in ("unseen_mass", "unseen_ceiling")}
    # A known word with one usual ending in place of another is well formed.
    changes["affixes"] = [[" ".join(endings), ending, "."] for ending in ("", *endings[:_REPLACED_ENDINGS])]
    changes["channels"] = {}
    for name, channel in settings["channels"].items():
        bias = channel["judge"]["non_word"]["bias"] - _LEAST_CAUTION - _CAUTION * excess
        changes["channels"][name] = {"judge": {"non_word": {"bias": round(bias, 2)}}}
    return overlaid(settings, changes)


def with_typos(recipe: Recipe, pairs: Sequence[tuple[str, str, float]], trust: float) -> Recipe:
    """Have the typing rules learned from these, with the seeded ones to start from."""
    rules = recipe.parts.rules
    parts = replace(recipe.parts, rules={**rules, "keyboard": {}})
    return replace(recipe, parts=parts, typos=Typos(pairs, inherited=rules["keyboard"], trust=trust))


def _pairs_like_words(corpus: Corpus, words: Collection[str]) -> list[str]:
    """Two words that the corpus writes apart about as readily as in one are not to be joined."""
    tokens = np.concatenate(corpus.chunks[:_PAIR_CHUNKS]).astype(np.int64)
    pairs, counts = np.unique(tokens[:-1] << 32 | tokens[1:], return_counts=True)
    uses, found = dict(zip(corpus.words, np.bincount(tokens).tolist(), strict=False)), []
    for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
        first, second = corpus.words[pair >> 32], corpus.words[pair & 0xFFFFFFFF]
        if first + second in words and count > _LEAST_APART * uses.get(first + second, 0):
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


def _sharing(words: Collection[str], key: Callable[[str], str]) -> Iterator[tuple[str, str]]:
    groups: dict[str, list[str]] = {}
    for word in words:
        groups.setdefault(key(word), []).append(word)
    for group in groups.values():
        yield from permutations(islice(group, _LARGEST_SOUND_GROUP), 2)
