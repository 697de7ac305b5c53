"""The Russian model: words and grammar classes in one trigram, a context model, and both channels."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np
from rapidfuzz.distance import OSA

from scripts.model_sources import russian as sources
from scripts.model_sources.packages import notice
from scripts.model_sources.prose import prose
from scripts.model_sources.wordfreq import word_frequencies
from scripts.recipes.english_ocr import DATA
from scripts.recipes.russian_errors import REFLEXIVE_RULES, Misspelling, mine, respelled, run_together
from scripts.recipes.russian_words import OpenCorpora, RussianWords, colloquial, frequencies
from scripts.recipes.settings import source_settings
from spellchan.channel.rules import Rule
from spellchan.lexicon.lexicon import Relation
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.text.tokens import UNKNOWN_TOKEN, Tokenizer
from spellchan.training.assembly import ModelParts, listed_forms
from spellchan.training.channel.glyph_rules import rules_from_similarity
from spellchan.training.channel.seed_rules import cheapest
from spellchan.training.corpus.corpus import PLACEHOLDERS, Corpus
from spellchan.training.lexicon.neighbours import WordRelations
from spellchan.training.lexicon.word import Word
from spellchan.training.lm.context import DIMENSIONS
from spellchan.training.lm.interpolation import unigram_table
from spellchan.training.lm.word_model import CorpusNgrams, Mixture, NgramSource, token_frequencies
from spellchan.training.recipe import ContextTraining, Recipe, TypoPairs

MAX_NGRAMS = 390_000
PROSE_WEIGHT = 0.88  # the rest goes to word frequencies
UNPUNCTUATED_SHARE = 0.25  # of the prose's weight: much of what is typed in haste has no commas
MAX_ATTESTED = 28_000
MIN_ENGLISH = 1e-7


def russian(cache: Path) -> Recipe:
    settings = source_settings("ru")
    corpus = Corpus(Tokenizer(settings), chain.from_iterable(prose(source, cache) for source in sources.PROSE))
    dictionary, rates = OpenCorpora(sources.analyses(cache)), frequencies(cache, corpus)
    mined = mine(dictionary, rates, sources.news_counts(cache)) + run_together(corpus, dictionary, rates)
    words = RussianWords(dictionary, rates, corpus, [*colloquial(), *(pair.wrong for pair in mined)])
    listed = misspellings(words, mined)
    # A listed phrase needs an id in the lexicon. No token can match it, and its words are scored one by one.
    phrases = {right: Word(UNKNOWN_TOKEN, 1e-9, 0, 0) for right in listed.values() if " " in right}
    settings["other_layout_words"] = " ".join(english_on_other_layout(cache, settings, words))
    automata, kinds = listed_forms(words.rare, settings["letter_families"])
    parts = ModelParts(
        settings,
        words.words | phrases,
        {"keyboard": REFLEXIVE_RULES, "ocr": ocr_rules(settings)},
        word_relations(words),
        attested(words, mined),
        listed,
        notice=notice(sources.PACKAGES),
        automata=automata,
        form_entries=kinds,
    )
    totals = token_frequencies((words.words | {t: w for t, w in words.rare.items() if t not in words.words}).values())
    context = ContextTraining(
        [(corpus, 1)],
        list(totals),
        words.token_of,
        partial(_starting_vectors, cache),
        cache / "context-ru.tables",
        unpunctuated_share=UNPUNCTUATED_SHARE,
    )
    return Recipe(parts, ngrams(corpus, words, totals), typos(words, mined), context)


def english_on_other_layout(cache: Path, settings: Mapping[str, Any], words: RussianWords) -> Iterator[str]:
    """English words whose keys spell a Russian word on the other layout, as `here` does `руку`."""
    layout = str.maketrans(*settings["other_layout"])
    for word, rate in word_frequencies(cache).items():
        russian = word.translate(layout)
        if word.isascii() and rate >= MIN_ENGLISH and (russian in words.words or russian in words.rare):
            yield word


def ngrams(corpus: Corpus, words: RussianWords, totals: dict[str, float]) -> Mixture:
    tokens = {token: token for token in totals}
    tokens |= {text: words.token_of(text) for text in corpus.words[len(PLACEHOLDERS) :]}
    shares: list[tuple[NgramSource, float]] = [
        (CorpusNgrams(corpus, tokens), PROSE_WEIGHT * (1 - UNPUNCTUATED_SHARE)),
        (CorpusNgrams(corpus, tokens, unpunctuated=True), PROSE_WEIGHT * UNPUNCTUATED_SHARE),
        (unigram_table(totals), 1 - PROSE_WEIGHT),
    ]
    return Mixture(shares, MAX_NGRAMS)


def _starting_vectors(cache: Path, vocabulary: Sequence[str]) -> dict[str, Any]:
    """Navec's vectors, reduced to their principal components."""
    found = sources.word_vectors(cache, set(vocabulary))
    vectors = np.array(list(found.values()))
    vectors -= vectors.mean(axis=0)
    axes = np.linalg.svd(vectors, full_matrices=False)[2][:DIMENSIONS]
    return dict(zip(found, vectors @ axes.T, strict=True))


def typos(words: RussianWords, mined: list[Misspelling]) -> TypoPairs:
    pairs = [
        (wrong, right, min(math.sqrt(words.rates[wrong] / 1e-8), 6) * (1 if sounds_alike else 0.6))
        for wrong, right, sounds_alike in mined
        if " " not in right
    ]
    pairs += [(wrong, right, 2.0) for wrong, right in respelled(words.rates, words.dictionary)]
    return TypoPairs(pairs, min_count=6, discount=3)


def ocr_rules(settings: Mapping[str, Any]) -> dict[Rule, float]:
    """From glyph similarity alone, including the Latin letters that look like Cyrillic ones."""
    most = settings["channels"]["ocr"]["plain_edits"]["substitution"]
    return cheapest((rule, min(cost, most)) for rule, cost in rules_from_similarity(DATA / "glyph-similarity-ru.tsv"))


def attested(words: RussianWords, mined: list[Misspelling]) -> dict[str, float]:
    known = {*words.words, *colloquial(), *(pair.wrong for pair in mined)}
    others = [text for text in words.rates if text not in known and text not in words.rare and "-" not in text]
    return {text: words.rates[text] for text in sorted(others, key=lambda text: -words.rates[text])[:MAX_ATTESTED]}


def misspellings(words: RussianWords, mined: list[Misspelling]) -> dict[str, str]:
    """A mined pair of single words is too often a name, or has the wrong ending, to be listed: the channel finds it."""
    phrases = {wrong: right for wrong, right, _ in mined if " " in right and set(right.split()) <= words.words.keys()}
    phrases |= {right.replace(" ", "-"): right for right in phrases.values()}
    clipped = {
        text.replace("-нибудь", joint + ending): text
        for text in words.words
        if text.endswith("-нибудь")
        for joint, ending in product(("-", ""), ("нить", "нибуть"))
    }
    return phrases | {wrong: right for wrong, right in clipped.items() if wrong not in words.rare} | colloquial()


def word_relations(words: RussianWords) -> WordRelations:
    found, sound_key, lemmas = WordRelations(), SOUND_KEYS["russian"], words.dictionary.lemmas
    by_sound: dict[str, list[str]] = {}
    by_lemma: dict[str, list[str]] = {}
    for text in words.words:
        by_sound.setdefault(sound_key(text), []).append(text)
        by_lemma.setdefault(lemmas.get(text, text), []).append(text)
    found.relate(_close_pairs(by_sound), Relation.SAME_SOUND)
    found.relate(_close_pairs(by_lemma), Relation.INFLECTION)
    for pair in _confusions(words):
        is_verb = pair[0].endswith("ться") and pair[1].endswith("тся")
        relation = Relation.SAME_SOUND | Relation.CONFUSED | (Relation.NOTORIOUS if is_verb else 0)
        found.related[pair] = found.related[pair[::-1]] = relation
    return found


def _close_pairs(groups: Mapping[str, list[str]]) -> Iterator[tuple[str, str]]:
    for group in groups.values():
        yield from ((one, other) for one in group for other in group if OSA.distance(one, other) == 1)


def _confusions(words: RussianWords) -> Iterator[tuple[str, str]]:
    """The confusions taught in school: a verb's two endings that sound alike, не and ни, пре and при."""
    for text in words.words:
        for twin in (re.sub("ться$", "тся", text), re.sub("^не", "ни", text), re.sub("^пре", "при", text)):
            if twin != text and twin in words.words:
                yield text, twin
