"""The Russian model: words and grammar classes in one trigram, a context model, and both channels."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np
from model_sources import russian as sources
from model_sources.packages import notice
from model_sources.prose import prose
from rapidfuzz.distance import OSA

from recipes.english_ocr import ALIKE_COST, COST_PER_DIFFERENCE, lookalikes
from recipes.russian_errors import REFLEXIVE_RULES, Misspelling, mine, respelled, run_together
from recipes.russian_words import LANGUAGES, Dictionary, RussianWords, colloquial, frequencies
from spellchan.channel.rules import Rule
from spellchan.lexicon.lexicon import Relation
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lm.table import NgramTable
from spellchan.model.tables import Tables, read_tables, write_tables
from spellchan.text.tokens import COMMA_TOKEN, NUMBER_TOKEN, PAUSE_TOKEN, UNKNOWN_TOKEN, Tokenizer
from spellchan.training.assembly import ModelParts, Word
from spellchan.training.context import DIMENSIONS, train_context_model
from spellchan.training.corpus import BEGIN, PLACEHOLDERS, Corpus
from spellchan.training.kneser_ney import estimate
from spellchan.training.mixing import interpolate, unigram_table
from spellchan.training.neighbours import Kinship
from spellchan.training.pruning import prune
from spellchan.training.typing_rules import TypingChannel, train_typing_channel

ORDER = 3
MOST_NGRAMS = 390_000
PROSE_WEIGHT = 0.88  # the rest goes to word frequencies
UNPUNCTUATED_SHARE = 0.25  # of the prose's weight: much of what is typed in haste has no commas
EPOCHS = 4
MOST_ATTESTED = 28_000

_FIRST_ROWS = (UNKNOWN_TOKEN, NUMBER_TOKEN, COMMA_TOKEN, PAUSE_TOKEN, "<s>")
_PAUSES = [PLACEHOLDERS.index(COMMA_TOKEN), PLACEHOLDERS.index(PAUSE_TOKEN)]


def russian(cache: Path) -> ModelParts:
    corpus = read_prose(cache)
    dictionary, rates = Dictionary(sources.analyses(cache)), frequencies(cache, corpus)
    mined = mine(dictionary, rates, sources.news_counts(cache)) + run_together(corpus, dictionary, rates)
    words = RussianWords(dictionary, rates, corpus, [*colloquial(), *(pair.wrong for pair in mined)])
    return assemble(cache, corpus, words, mined, word_model(corpus, words))


def read_settings() -> dict[str, Any]:
    settings: dict[str, Any] = json.loads((LANGUAGES / "ru.json").read_bytes())
    return settings


def read_prose(cache: Path) -> Corpus:
    return Corpus(Tokenizer(read_settings()), chain.from_iterable(prose(source, cache) for source in sources.PROSE))


def assemble(
    cache: Path, corpus: Corpus, words: RussianWords, mined: list[Misspelling], model: NgramTable
) -> ModelParts:
    settings, typing = read_settings(), typing_channel(words, mined)
    settings["channels"]["keyboard"]["slips"] = typing.slips
    listed = misspellings(words, mined)
    # A listed phrase needs an id in the lexicon. No token can match it, and its words are scored one by one.
    phrases = {right: Word(UNKNOWN_TOKEN, 1e-9, 0, 0) for right in listed.values() if " " in right}
    return ModelParts(
        settings,
        words.words | phrases,
        model,
        {"keyboard": typing.rules | REFLEXIVE_RULES, "ocr": ocr_rules(settings)},
        kinship(words),
        attested(words, mined),
        listed,
        context_model=context_model(cache, corpus, words),
        notice=notice(sources.PACKAGES),
        rare_forms=words.rare,
    )


def token_frequencies(words: RussianWords) -> dict[str, float]:
    totals: dict[str, float] = {}
    for word in chain(words.words.values(), (word for text, word in words.rare.items() if text not in words.words)):
        totals[word.token] = totals.get(word.token, 0) + word.frequency
    return totals


def word_model(corpus: Corpus, words: RussianWords) -> NgramTable:
    totals = token_frequencies(words)
    vocabulary = [*PLACEHOLDERS, *totals]
    numbers = {token: number for number, token in enumerate(vocabulary)}
    chunks = list(corpus.renumbered(lambda text: numbers[words.token_of(text)]))
    unpunctuated = [chunk[~np.isin(chunk, _PAUSES)] for chunk in chunks]
    tables = [estimate(chunks, vocabulary, ORDER), estimate(unpunctuated, vocabulary, ORDER), unigram_table(totals)]
    weights = [PROSE_WEIGHT * (1 - UNPUNCTUATED_SHARE), PROSE_WEIGHT * UNPUNCTUATED_SHARE, 1 - PROSE_WEIGHT]
    return prune(interpolate(tables, weights), MOST_NGRAMS)


def context_model(cache: Path, corpus: Corpus, words: RussianWords) -> tuple[list[str], Tables]:
    """Training takes minutes, so its result is kept in the cache: delete the file to train again."""
    path = cache / "context-ru.tables"
    if not path.exists():
        vocabulary = [*_FIRST_ROWS, *token_frequencies(words)]
        rows = {token: row for row, token in enumerate(vocabulary)}
        tokens = [*PLACEHOLDERS, *map(words.token_of, corpus.words[len(PLACEHOLDERS) :])]
        row_of, rng, sentences = (
            np.array([rows.get(token, 0) for token in tokens], np.uint16),
            np.random.default_rng(0),
            [],
        )
        for chunk in corpus.chunks:
            for piece in np.split(chunk, np.flatnonzero(chunk == BEGIN)):
                kept = piece[~np.isin(piece, _PAUSES)] if rng.random() < UNPUNCTUATED_SHARE else piece
                if len(kept) > 4:
                    sentences.append(row_of[kept[1:-1]])
        tables = train_context_model(sentences, vocabulary, _starting_vectors(cache, vocabulary), epochs=EPOCHS)
        write_tables(path.with_suffix(".partial"), {**tables, "words": "\n".join(vocabulary).encode()})
        path.with_suffix(".partial").replace(path)
    stored = read_tables(memoryview(path.read_bytes()))
    return bytes(stored.pop("words")).decode().split("\n"), stored


def _starting_vectors(cache: Path, vocabulary: list[str]) -> dict[str, Any]:
    """Navec's vectors, reduced to their principal components."""
    found = sources.word_vectors(cache, set(vocabulary))
    vectors = np.array(list(found.values()))
    vectors -= vectors.mean(axis=0)
    axes = np.linalg.svd(vectors, full_matrices=False)[2][:DIMENSIONS]
    return dict(zip(found, vectors @ axes.T, strict=True))


def typing_channel(words: RussianWords, mined: list[Misspelling]) -> TypingChannel:
    pairs = [
        (wrong, right, min(math.sqrt(words.rates[wrong] / 1e-8), 6) * (1 if sounds_alike else 0.6))
        for wrong, right, sounds_alike in mined
        if " " not in right
    ]
    pairs += [(wrong, right, 2.0) for wrong, right in respelled(words.rates, words.dictionary)]
    return train_typing_channel(pairs, "jcuken", SOUND_KEYS["russian"], least_count=6, discount=3)


def ocr_rules(settings: Mapping[str, Any]) -> dict[Rule, float]:
    """By shape alone, with the Latin twins of Cyrillic letters among the look-alikes."""
    costs: dict[Rule, float] = {}
    for rule, similarity in lookalikes("ru"):
        cost = round(ALIKE_COST + COST_PER_DIFFERENCE * (1 - similarity), 2)
        costs[rule] = min(cost, costs.get(rule, settings["channels"]["ocr"]["plain_edits"]["substitution"]))
    return costs


def attested(words: RussianWords, mined: list[Misspelling]) -> dict[str, float]:
    known = {*words.words, *colloquial(), *(pair.wrong for pair in mined)}
    others = [text for text in words.rates if text not in known and text not in words.rare and "-" not in text]
    return {text: words.rates[text] for text in sorted(others, key=lambda text: -words.rates[text])[:MOST_ATTESTED]}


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


def kinship(words: RussianWords) -> Kinship:
    found, sound_key, lemmas = Kinship(), SOUND_KEYS["russian"], words.dictionary.lemmas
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
    """The pairs that school drills: a verb's two endings that sound alike, не and ни, пре and при."""
    for text in words.words:
        for twin in (re.sub("ться$", "тся", text), re.sub("^не", "ни", text), re.sub("^пре", "при", text)):
            if twin != text and twin in words.words:
                yield text, twin
