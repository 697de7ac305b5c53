"""The recipe that German and French share: that of `train --lang`, plus word and pair lists from the web."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from scripts.model_sources.corpora import LargeCorpus
from scripts.model_sources.packages import Package, notice
from scripts.model_sources.prose import ProseSource, prose
from scripts.model_sources.tesseract_lists import word_pairs
from scripts.recipes.settings import source_settings
from spellchan.channel.costs import END, START
from spellchan.channel.rules import Rule
from spellchan.language.common_words import common_words
from spellchan.lm.table import Ngrams, NgramTable
from spellchan.text.accents import without_accents
from spellchan.text.tokens import Tokenizer
from spellchan.training.corpus.corpus import Corpus, WordCounts
from spellchan.training.from_scratch.new_language import (
    LanguageOptions,
    NewLanguage,
    with_typos,
)
from spellchan.training.lexicon.hunspell import HunspellDictionary
from spellchan.training.lexicon.word import Word
from spellchan.training.lm.word_model import CorpusNgrams, floor_table
from spellchan.training.recipe import Recipe

LANGUAGES = Path(__file__).resolve().parent.parent / "languages"

WEB_WORDS = 1e8  # the length of a text that would have the web list's rarest word once
WEB_SHARE = 0.8  # of a word's frequency; the rest is the prose's
MIN_UNLISTED = 150  # a string that the dictionary lacks is a word if such a text has it this often
FUNCTION_WORD = 20_000
WELL_COUNTED = 20  # uses in the prose
PAIRS_WEIGHT = 0.9  # against 1 for the prose
NOVELS_WEIGHT, NOVELS_STEP = 0.4, 2
MIN_PAIR_RATE = 1.5e-7  # about that of the rarest pair that is listed
PAIR_AFFINITY = 2  # a listed pair of common words is commoner than chance by about this
MAX_LISTED_SHARE = 0.85  # of what follows a word
OWN_TOKEN_PAIRS = 3
GLOSS_STEP = 3  # a dictionary's definitions are phrases, and all of them would outweigh the sentences


@dataclass(frozen=True)
class Sources:
    code: str
    prose: Sequence[ProseSource]
    pairs: Package
    packages: Sequence[Package]
    dictionary: HunspellDictionary
    web_rates: Mapping[str, float]
    novels: LargeCorpus


def shipped_recipe(sources: Sources, options: LanguageOptions, cache: Path, corpora: Path) -> Recipe:
    paragraphs = [
        text
        for source in sources.prose
        for text in islice(prose(source, cache), 0, None, GLOSS_STEP if source.genre == "glosses" else 1)
        if not is_english(text)
    ]
    settings = source_settings(sources.code)
    tokenizer = Tokenizer(settings)
    corpus = Corpus(tokenizer, paragraphs)
    in_prose = corpus.counts()
    word_counts = WordCounts(_counts(in_prose, sources.web_rates), corpus.counts(mid_sentence=True), corpus.capitals)
    pairs = set(_folded_pairs(word_pairs(sources.pairs, cache), tokenizer, word_counts))
    # The novels have the everyday phrases that the prose lacks, but their old spellings must stay out of the lexicon.
    novels = Corpus(tokenizer, islice(sources.novels.paragraphs(corpora), 0, None, NOVELS_STEP))
    partners = Counter(word for pair in pairs for word in pair)
    options = replace(
        options,
        min_count=MIN_UNLISTED,
        wrong=run_together(pairs, word_counts.counts, in_prose),
        own_tokens={word for word, count in partners.items() if count >= OWN_TOKEN_PAIRS},
        more_ngrams=lambda words: [
            (_pair_table(pairs, words), PAIRS_WEIGHT),
            (CorpusNgrams(novels, {text: word.token for text, word in words.items()}, options.order), NOVELS_WEIGHT),
        ],
    )
    recipe = NewLanguage(settings, sources.dictionary, options).recipe(corpus, word_counts)
    # A pair that differs in its ending is too often a form that the dictionary lacks.
    mined = [(typo, meant, 1.0) for typo, meant in recipe.parts.misspellings.items() if typo[-2:] == meant[-2:]]
    notices = (notice(sources.packages), sources.novels.notice(corpora), recipe.parts.notice)
    recipe = replace(recipe, parts=replace(recipe.parts, notice="\n".join(notices)))
    return with_typos(recipe, mined, len(mined))


def is_english(paragraph: str) -> bool:
    """Translated documents have untranslated parts."""
    words, common = set(paragraph.lower().split()), common_words()
    return len(words & common["en"]) > 1 + len(words & (common["de"] | common["fr"]))


def run_together(pairs: set[tuple[str, str]], counts: Counter[str], in_prose: Counter[str]) -> set[str]:
    """Pairs of very common words that the web writes as one, and prose never does: parceque, garnicht."""
    common = (pair for pair in pairs if min(map(counts.__getitem__, pair)) > FUNCTION_WORD)
    return {joined for pair in common if (joined := "".join(pair).replace("'", "")) in counts and not in_prose[joined]}


def listed_rules(name: str) -> dict[Rule, float]:
    """From rows of a cost and then `meant>seen`, or `one=other` for both ways. ^ and $ mark a word's ends."""
    rules = {}
    for cost, *pairs in rows(name):
        for pair in (pair.replace("^", START).replace("$", END) for pair in pairs):
            one, other = pair.replace("=", ">").split(">")
            rules[one.lower(), other] = float(cost)
            if "=" in pair:
                rules[other.lower(), one] = float(cost)
    return rules


def rows(name: str) -> list[list[str]]:
    return [line.split() for line in (LANGUAGES / name).read_text("utf-8").splitlines() if not line.startswith("#")]


def respelled(words: Iterable[str], respell: Callable[[str], Iterable[str]]) -> dict[str, str]:
    return {variant: word for word in words for variant in respell(word) if variant != word}


def _counts(in_prose: Counter[str], web_rates: Mapping[str, float]) -> Counter[str]:
    total, rates = in_prose.total(), Counter[str]()
    for word in {**web_rates, **in_prose}:
        # One occurrence in so little prose says almost nothing.
        seen = max(in_prose[word] - 1, 0.03 * in_prose[word]) / total
        rates[word] = max(round(WEB_WORDS * (WEB_SHARE * web_rates.get(word, 0) + (1 - WEB_SHARE) * seen)), 1)
    # The web often drops accents, which inflates the unaccented words. The prose gives their true share.
    for word, count in in_prose.items():
        if count >= WELL_COUNTED and (plain := without_accents(word)) != word and plain in rates:
            rates[plain] = min(rates[plain], math.ceil(2 * rates[word] * (in_prose[plain] + 0.1) / count))
    return rates


def _folded_pairs(pairs: list[list[str]], tokenizer: Tokenizer, word_counts: WordCounts) -> Iterator[tuple[str, str]]:
    """The list also shows which words have a capital in mid-sentence, and that is added to `usage`."""
    for pair in pairs:
        for words, capitals in tokenizer.tokenize(" ".join(pair)).sentences():
            yield from pairwise(words)
            if pair[0].islower() and len(words) > 1:
                word_counts.mid_sentence[words[-1]] += 1
                word_counts.capitals[words[-1]] += len(words) - 1 in capitals


def _pair_table(pairs: set[tuple[str, str]], words: Mapping[str, Word]) -> NgramTable:
    """A bigram model from a list without counts: P(a b) = MIN_PAIR_RATE + PAIR_AFFINITY · P(a) · P(b)."""
    unigrams = floor_table(words.values())
    ids = {token: number for number, token in enumerate(unigrams.vocabulary)}
    rates: dict[tuple[int, int], Any] = Counter()
    for first, second in sorted(pairs):
        if first in words and second in words:
            one, other = words[first], words[second]
            rates[ids[one.token], ids[other.token]] += MIN_PAIR_RATE + PAIR_AFFINITY * one.frequency * other.frequency
    bigrams, joint = np.array(list(rates)), np.array(list(rates.values()))
    listed = np.bincount(bigrams[:, 0], joint, len(ids)) / MAX_LISTED_SHARE
    probabilities = joint / np.maximum(10**unigrams.unigram_log10, listed)[bigrams[:, 0]]
    first_order = Ngrams(np.arange(len(ids))[:, None], unigrams.unigram_log10, np.zeros(len(ids)))
    second_order = Ngrams(bigrams, np.log10(probabilities), np.zeros(len(joint)))
    return NgramTable.from_ngrams(unigrams.vocabulary, [first_order, second_order]).normalised()
