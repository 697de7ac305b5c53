"""Spellings of a word out of context: a softmax over the scores of a proposer's candidates."""

import math
from collections.abc import Callable

from spellchan.decoding.pipeline import PipelineConfig, Spellings, plain_tokenizer
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.words import MAX_LENGTH


def word_suggester(
    config: PipelineConfig, vocabulary: Vocabulary, search: Callable[[str, bool, int], Spellings]
) -> Callable[[str, int], Spellings]:
    """`Components.suggest` for a language with an alphabet. A known word is its own first suggestion."""
    fold, settings = plain_tokenizer(config.model).fold, config.settings["suggest"]
    sharpness, known_lead = settings["sharpness"], settings["known_lead"]
    elisions = config.model.settings.get("elisions", ())

    def suggest(word: str, top: int) -> Spellings:
        folded = fold(word)
        if not 0 < len(folded) <= MAX_LENGTH or not folded.isprintable():
            return []
        elided, apostrophe, rest = folded.partition("'")
        if rest and elided in elisions:
            return [(elided + apostrophe + text, probability) for text, probability in suggest(word[-len(rest) :], top)]
        found = search(folded, not word.islower(), top)
        if vocabulary.knows(folded):
            entry = vocabulary.entry(folded)
            is_plausible = not (entry["flags"] & Flag.DOUBTFUL and word.islower())
            score = entry["prior"] + known_lead if is_plausible else entry["prior"] - 2 * known_lead
            found.append((folded, max(score, found[0][1] + 0.3) if is_plausible and found else score))
            found.sort(key=lambda option: -option[1])
        weights = [math.exp(sharpness * (score - found[0][1])) for _, score in found]
        total = sum(weights)
        return [(text, weight / total) for (text, _), weight in zip(found[:top], weights, strict=False)]

    return suggest
