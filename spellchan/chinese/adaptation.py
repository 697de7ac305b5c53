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
_MIN_CONFIDENCE = 0.7  # of an edit that adaptation learns from
_MIN_COST = 0.5


def adapt(config: PipelineConfig, texts: Sequence[str], collection: Collection, mapper: Mapper) -> LearnedChannel:
    """Lower the costs of the confusions that the model's channel corrects confidently in more than one context.

    It learns no words, and its one pass is short, so it has no use for the whole collection or for other processes.
    """
    decoder = assemble(config).decoder
    step = max(sum(map(len, texts)) // _SAMPLE_CHARACTERS, 1)
    passages = [text[at : at + 2000] for text in texts for at in range(0, len(text), 2000)][::step]
    in_context = {
        (edit.replacements[0].text, passage[edit.start], passage[max(edit.start - 1, 0) : edit.end + 1])
        for passage in passages
        for edit in decoder.decode(passage, _MIN_CONFIDENCE).edits
        if edit.end == edit.start + 1
    }
    counts = Counter((meant, seen) for meant, seen, _ in in_context)
    return _learned(config, {pair: count for pair, count in counts.items() if count > 1}, Counter("".join(passages)))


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
    return _learned(config, substitutions, written)


def _learned(
    config: PipelineConfig, substitutions: dict[tuple[str, str], int], written: Counter[str]
) -> LearnedChannel:
    rules = (
        (meant, seen, round(_MIN_COST - math.log10(count / (written[seen] + 5)), 2))
        for (meant, seen), count in sorted(substitutions.items())
    )
    return LearnedChannel(config.model.settings["language"], rules=tuple(rules))
