"""Learn which characters a collection of Chinese scans confuses, with or without gold text."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from spellchan.channel.learned import LearnedChannel
from spellchan.chinese.confusions import is_han
from spellchan.chinese.pipeline import assemble
from spellchan.decoding.decoder import Decoder
from spellchan.decoding.pipeline import Collection, Mapper, PipelineConfig
from spellchan.errors import InputError

_SAMPLE_CHARACTERS = 200_000
_MIN_CONFIDENCE = 0.7  # of an edit that adaptation learns from
_MIN_COST = 0.5
_USUAL_ERROR_RATE = 0.004  # of the errors that the lattice holds, for a character
_FOUND_SHARE = 0.5  # of all errors
_PSEUDO_ERRORS = 3  # so that a few lines cannot show a collection to be noisy
_MIN_NOISE, _MAX_NOISE = -0.5, 1.3
_NOISE_ROUNDS, _NOISE_PASSAGES = 3, 8
_COUNTED_CONFIDENCE = 0.05


def adapt(config: PipelineConfig, texts: Sequence[str], collection: Collection, mapper: Mapper) -> LearnedChannel:
    """Estimate the rate of errors, and lower the costs of the confusions that are corrected in more than one context.

    It learns no words, and its passes are short, so it has no use for the whole collection or for other processes.
    """
    step = max(sum(map(len, texts)) // _SAMPLE_CHARACTERS, 1)
    passages = [text[at : at + 2000] for text in texts for at in range(0, len(text), 2000)][::step]
    noise = _estimated_noise(config, passages[:: len(passages) // _NOISE_PASSAGES + 1])
    decoder = _decoder(config, noise)
    in_context = {
        (edit.replacements[0].text, passage[edit.start], passage[max(edit.start - 1, 0) : edit.end + 1])
        for passage in passages
        for edit in decoder.decode(passage, _MIN_CONFIDENCE).edits
        if edit.end == edit.start + 1
    }
    counts = Counter((meant, seen) for meant, seen, _ in in_context)
    recurring = {pair: count for pair, count in counts.items() if count > 1}
    return _learned(config, recurring, Counter("".join(passages)), noise)


def _estimated_noise(config: PipelineConfig, passages: Sequence[str]) -> float:
    """By expectation-maximisation: the edits' probabilities add up to the number of errors, which sets their prior."""
    characters, noise = sum(map(is_han, "".join(passages))), 0.0
    for _ in range(_NOISE_ROUNDS):
        decoder = _decoder(config, noise)
        edits = (edit for passage in passages for edit in decoder.decode(passage, _COUNTED_CONFIDENCE).edits)
        noise = _noise(sum(edit.replacements[0].probability for edit in edits), characters)
    return noise


def _decoder(config: PipelineConfig, noise: float) -> Decoder:
    channel = config.learned or LearnedChannel(config.model.settings["language"])
    return assemble(replace(config, channel=replace(channel, noise=noise))).decoder


def _noise(errors: float, characters: int) -> float:
    noise = math.log10((errors + _PSEUDO_ERRORS) / (_USUAL_ERROR_RATE * characters + _PSEUDO_ERRORS))
    return round(min(max(noise, _MIN_NOISE), _MAX_NOISE), 2)


def learn(config: PipelineConfig, pairs: Iterable[tuple[str, str]]) -> LearnedChannel:
    from rapidfuzz.distance import Levenshtein

    substitutions: Counter[tuple[str, str]] = Counter()
    written: Counter[str] = Counter()
    for lines in pairs:
        noisy, gold = ("".join(filter(is_han, line)) for line in lines)
        written.update(noisy)
        edits = Levenshtein.editops(noisy, gold)
        substitutions.update((gold[edit.dest_pos], noisy[edit.src_pos]) for edit in edits if edit.tag == "replace")
    if not written:
        raise InputError("there is no Chinese in the pairs to learn from; give noisy and gold lines")
    return _learned(config, substitutions, written, _noise(_FOUND_SHARE * substitutions.total(), written.total()))


def _learned(
    config: PipelineConfig, substitutions: dict[tuple[str, str], int], written: Counter[str], noise: float
) -> LearnedChannel:
    rules = (
        (meant, seen, round(_MIN_COST - math.log10(count / (written[seen] + 5)), 2))
        for (meant, seen), count in sorted(substitutions.items())
    )
    return LearnedChannel(config.model.settings["language"], noise, rules=tuple(rules))
