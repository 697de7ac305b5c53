"""Learn which characters a collection of Chinese scans confuses, with or without gold text."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from spellchan.channel.learned import LearnedChannel
from spellchan.chinese.confusions import is_han
from spellchan.chinese.pipeline import assemble
from spellchan.decoding.pipeline import Collection, Mapper, PipelineConfig
from spellchan.errors import InputError

_SAMPLE_CHARACTERS = 200_000
_SURE = 0.7  # an edit that adaptation may learn from
_CHEAPEST = 0.5


def adapt(config: PipelineConfig, texts: Sequence[str], collection: Collection, mapper: Mapper) -> LearnedChannel:
    """Make cheap the confusions that the stock channel is sure of in more than one context.

    It learns no words, and its one pass is short, so it has no use for the whole collection or for other processes.
    """
    decoder = assemble(config).decoder
    step = max(sum(map(len, texts)) // _SAMPLE_CHARACTERS, 1)
    passages = [text[at : at + 2000] for text in texts for at in range(0, len(text), 2000)][::step]
    swaps = {
        (options[0][0], passage[start:end], passage[max(start - 1, 0) : end + 1])
        for passage in passages
        for start, end, _, _, _, options in decoder.decode(passage, _SURE)[0]
        if end == start + 1
    }
    counts = Counter(swap[:2] for swap in swaps)
    return _learned(config, {pair: count for pair, count in counts.items() if count > 1}, Counter("".join(passages)))


def learn(config: PipelineConfig, pairs: Iterable[tuple[str, str]]) -> LearnedChannel:
    from rapidfuzz.distance import Levenshtein

    swaps: Counter[tuple[str, str]] = Counter()
    written: Counter[str] = Counter()
    for lines in pairs:
        noisy, gold = ("".join(filter(is_han, line)) for line in lines)
        written.update(noisy)
        edits = Levenshtein.editops(noisy, gold)
        swaps.update((gold[edit.dest_pos], noisy[edit.src_pos]) for edit in edits if edit.tag == "replace")
    if not written:
        raise InputError("there is no Chinese in the pairs to learn from; give noisy and gold lines")
    return _learned(config, swaps, written)


def _learned(config: PipelineConfig, swaps: dict[tuple[str, str], int], written: Counter[str]) -> LearnedChannel:
    rules = (
        (meant, seen, round(_CHEAPEST - math.log10(count / (written[seen] + 5)), 2))
        for (meant, seen), count in sorted(swaps.items())
    )
    return LearnedChannel(config.model.settings["language"], rules=tuple(rules))
