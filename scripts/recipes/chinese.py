"""The Chinese model."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from pathlib import Path

from scripts.model_sources import chinese as sources
from scripts.model_sources.corpora import CHINESE_WIKIPEDIA
from scripts.model_sources.packages import notice
from scripts.model_sources.wordfreq import word_frequencies
from scripts.recipes.chinese_channel import tables
from scripts.recipes.settings import source_settings
from spellchan.chinese.confusions import HAN, is_han, pack_confusions
from spellchan.chinese.pinyin import Pronunciations
from spellchan.lm.table import NgramTable
from spellchan.training.assembly import ModelParts
from spellchan.training.lexicon.word import Word
from spellchan.training.lm.interpolation import restrict
from spellchan.training.lm.word_model import Mixture
from spellchan.training.recipe import Recipe

MAX_NGRAMS = 1_620_000
MAX_DRIFT = 30
MAX_ATTESTED = 50_000
MIN_FREQUENCY = 1e-9  # of a standard character that the language model lacks


def chinese(cache: Path, corpora: Path) -> Recipe:
    settings = source_settings("zh")
    unihan = sources.unihan(cache)
    characters = standard_characters(unihan)
    model = sources.word_trigrams(cache)
    model = restrict(model, {word for word in model.vocabulary if characters.issuperset(word)} | {*settings["signs"]})
    frequencies = dict.fromkeys(characters, MIN_FREQUENCY) | word_frequencies_of(model)
    web = {word: rate for word, rate in word_frequencies(cache, "zh").items() if characters.issuperset(word)}
    attested = [word for word in web if word not in frequencies and len(word) <= 4][:MAX_ATTESTED]
    parts = ModelParts(
        settings,
        # None is marked for suggestion: that would index it by edit distance, which says little about Chinese.
        {word: Word(word, current_frequency(word, frequency, web), 0, 0) for word, frequency in frequencies.items()},
        attested={word: web[word] for word in attested},
        notice=f"{notice(sources.PACKAGES)}\n{CHINESE_WIKIPEDIA.notice(corpora)}",
        channel_tables=channel_tables(cache, unihan, frequencies, web),
    )
    return Recipe(parts, Mixture([(model, 1)], MAX_NGRAMS))


def current_frequency(word: str, frequency: float, web: Mapping[str, float]) -> float:
    """The web's frequency, within a factor of the trigram's, whose text is from the 2000s.

    Single characters keep the trigram's, because the web list segments words differently.
    """
    if len(word) == 1 or word not in web:
        return frequency
    return min(max(web[word], frequency / MAX_DRIFT), frequency * MAX_DRIFT)


def standard_characters(unihan: sources.Unihan) -> set[str]:
    """Those of the Table of General Standard Chinese Characters, and of GB 2312."""
    basic = (character for character, source in unihan["kIRG_GSource"].items() if source.startswith("G0-"))
    return set(filter(is_han, [*unihan["kTGHZ2013"], *basic]))


def word_frequencies_of(model: NgramTable) -> dict[str, float]:
    log10 = model.unigram_log10.tolist()
    return {word: 10**value for word, value in zip(model.vocabulary, log10, strict=True) if is_han(word)}


def channel_tables(
    cache: Path, unihan: sources.Unihan, words: Mapping[str, float], web: Mapping[str, float]
) -> dict[str, bytes]:
    frequencies: dict[str, float] = Counter()  # type: ignore[assignment]
    for word, frequency in words.items():
        for character in word:
            frequencies[character] += frequency
    readings = read_words(cache, unihan, words)
    confusions = tables(readings, unihan, frequencies, web, sources.font(cache))
    return {
        **{name: pack_confusions(table) for name, table in confusions.items()},
        "rarities": bytes(round(-10 * math.log10(frequencies[chr(code)] or MIN_FREQUENCY)) for code in HAN),
        "readings": readings.pack(),
    }


def read_words(cache: Path, unihan: sources.Unihan, words: Collection[str]) -> Pronunciations:
    """Today's readings of the characters among `words`, and the phrases in which one is not read as usual."""
    characters = {}
    for character, readings in sources.character_readings(cache).items():
        if character in words:
            standard = (entry.partition(":")[2] for entry in unihan["kTGHZ2013"].get(character, "").split())
            characters[character] = list(dict.fromkeys([readings[0], *map(sources.numbered, standard)]))
    phrases = {text: row for text, row in sources.phrase_readings(cache).items() if all(c in characters for c in text)}
    in_full, plain = Pronunciations(characters, phrases), Pronunciations(characters, {})
    read = {word: in_full.syllables(word) for word in words} | phrases
    return Pronunciations(characters, {text: row for text, row in read.items() if row != plain.syllables(text)})
