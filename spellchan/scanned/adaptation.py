"""Learn a collection's channel, with or without gold text.

Without it, the method is expectation-maximisation. The corrector corrects a sample, counts the confusions in its edits,
weighted by their confidence, and corrects a larger sample with the channel that these counts give. A confusion that
shows in non-words (`whicb`) then becomes cheap enough to correct real words too (`bad` for `had`).

The tasks depend on the text alone, and their results are summed in order, so the channel is the same for any number of
processes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from spellchan.channel.learned import LearnedChannel
from spellchan.decoding.pipeline import Collection, Mapper, PipelineConfig
from spellchan.errors import InputError
from spellchan.scanned.collection_words import collection_words, words_of_gold
from spellchan.scanned.error_counts import ErrorCounts
from spellchan.scanned.pipeline import assemble_once, base_rules, scan_tokenizer
from spellchan.scanned.word_counts import CollectionCounts
from spellchan.text.accents import composed
from spellchan.text.splicing import spliced

FIRST_CHARACTERS = 12_000
MIN_CHARACTERS = 60_000  # of the second round, which is longer for a text with few errors to learn from
MAX_CHARACTERS = 400_000
WANTED_ERRORS = 700
PASSAGE_CHARACTERS = 2_000

_TASK_PASSAGES = 3
_MIN_CONFIDENCE = 0.15


def adapt(config: PipelineConfig, texts: Sequence[str], collection: Collection, mapper: Mapper) -> LearnedChannel:
    """`config` has the model's OCR channel, which learning starts from. `texts` are a sample of `collection`."""
    passages = [passage for text in texts for passage in _passages(text)]
    first = _count_sample_errors(config, passages, FIRST_CHARACTERS, mapper)
    characters = min(max(WANTED_ERRORS * FIRST_CHARACTERS / (first.misread + 1), MIN_CHARACTERS), MAX_CHARACTERS)
    second = _count_sample_errors(replace(config, channel=_channel(config, first)), passages, characters, mapper)
    channel = _channel(config, second)
    word_counts = CollectionCounts.of(mapper(partial(_count_words, config), collection))
    words = collection_words(replace(config, channel=channel), word_counts, mapper)
    assemble_once.cache_clear()
    return replace(channel, words=words)


def learn(config: PipelineConfig, pairs: Iterable[tuple[str, str]]) -> LearnedChannel:
    errors = ErrorCounts()
    for noisy, gold in pairs:
        errors.add_line(scan_tokenizer(config.model), noisy, gold)
    if not errors.word_counts.words:
        raise InputError("there are no words in the pairs to learn from; give noisy and gold lines")
    return replace(_channel(config, errors), words=words_of_gold(config.model, errors.word_counts))


def _passages(text: str) -> Iterable[str]:
    start = 0
    while start < len(text):
        end = start + PASSAGE_CHARACTERS
        end = (
            len(text) if end >= len(text) else max(text.rfind("\n", start, end), text.rfind(" ", start, end)) + 1 or end
        )
        yield text[start:end]
        start = end


def _count_sample_errors(
    config: PipelineConfig, passages: Sequence[str], characters: float, mapper: Mapper
) -> ErrorCounts:
    step = max(sum(map(len, passages)) / characters, 1)
    sample = [passages[int(at * step)] for at in range(round(len(passages) / step))]
    tasks = (sample[at : at + _TASK_PASSAGES] for at in range(0, len(sample), _TASK_PASSAGES))
    errors = ErrorCounts()
    for part in mapper(partial(_count_edits, config), tasks):
        errors.add(part)
    return errors


def _count_edits(config: PipelineConfig, passages: Sequence[str]) -> ErrorCounts:
    errors, decoder = ErrorCounts(), assemble_once(config).decoder
    for passage in passages:
        splices = []
        for edit in decoder.decode(passage, _MIN_CONFIDENCE).edits:
            meant = edit.replacements[0]
            errors.add_error(passage[edit.start : edit.end], meant.text, meant.probability)
            splices.append((edit.start, edit.end, meant.text))
        errors.lines += passage.count("\n")
        errors.word_counts.count(decoder.tokenizer, spliced(passage, splices))
    return errors


def _count_words(config: PipelineConfig, text: str | Callable[[], str]) -> CollectionCounts:
    word_counts = CollectionCounts()
    word_counts.count(
        scan_tokenizer(config.model), composed(text if isinstance(text, str) else text()), whole_words=True
    )
    return word_counts


def _channel(config: PipelineConfig, errors: ErrorCounts) -> LearnedChannel:
    settings = config.settings
    noise = errors.noise(settings["usual_error_rate"])
    rules = errors.rules(base_rules(config.model), noise, settings["plain_edits"]["substitution"] - noise)
    return LearnedChannel(
        config.model.settings["language"],
        noise,
        tuple(errors.spacing_costs(settings["spacing"], noise).items()),
        tuple((*rule, cost) for rule, cost in rules.items()),
        specks=tuple(errors.speck_costs(settings["specks"], settings["lattice"]["speck_letter"]).items()),
    )
