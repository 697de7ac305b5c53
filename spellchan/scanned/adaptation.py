"""Learn a collection's channel, with or without gold text.

Without it, the method is stepwise expectation-maximisation. The corrector corrects a few passages, counts the
confusions in its edits, weighted by their confidence, and goes on to more passages with the channel that the counts so
far give. A confusion that shows in non-words (`whicb`) then becomes cheap enough to correct real words too (`bad` for
`had`). No passage is corrected twice. The collection's spelling is learned first, so that it is not counted as errors.

The tasks depend on the text alone, and their results are summed in order, so the channel is the same for any number of
processes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from spellchan.channel.learned import LearnedChannel
from spellchan.decoding.pipeline import Collection, Mapper, PipelineConfig
from spellchan.errors import InputError
from spellchan.scanned.collection_spelling import collection_spellings, old_forms
from spellchan.scanned.collection_words import collection_words, words_of_gold
from spellchan.scanned.error_counts import ErrorCounts
from spellchan.scanned.kept_spans import KeptSpans
from spellchan.scanned.pipeline import assemble_once, base_rules, scan_tokenizer
from spellchan.scanned.word_counts import CollectionCounts
from spellchan.text.accents import composed
from spellchan.text.splicing import blanked, spliced

FIRST_ROUNDS = (6_000, 16_000)  # characters
MIN_CHARACTERS = 40_000  # of the last round, which is longer for a text with few errors to learn from
MAX_CHARACTERS = 378_000
WANTED_ERRORS = 700
PASSAGE_CHARACTERS = 2_000

_TASK_PASSAGES = 3
_MIN_CONFIDENCE = 0.15
_GOLDEN_RATIO = 0.6180339887


def adapt(config: PipelineConfig, texts: Sequence[str], collection: Collection, mapper: Mapper) -> LearnedChannel:
    """`config` has the model's OCR channel, which learning starts from. `texts` are a sample of `collection`."""
    word_counts = CollectionCounts.of(mapper(partial(_count_words, config), collection))
    spellings = collection_spellings(config.model, word_counts)
    forms = old_forms(config.model, spellings, word_counts)
    rules = tuple((*rule, cost) for rule, cost in base_rules(config.model).items())
    channel = LearnedChannel(config.model.settings["language"], rules=rules, spellings=spellings, old_forms=forms)
    passages, errors = _spread([passage for text in texts for passage in _passages(text)]), ErrorCounts()
    for characters in _round_sizes(errors):
        if not (sample := _taken(passages, characters)):
            break
        tasks = (sample[at : at + _TASK_PASSAGES] for at in range(0, len(sample), _TASK_PASSAGES))
        is_shipped = not (errors.word_counts.total or spellings or forms)  # that channel is assembled already
        for part in mapper(partial(_count_edits, config if is_shipped else replace(config, channel=channel)), tasks):
            errors.add(part)
        channel = replace(_channel(config, errors), spellings=spellings, old_forms=forms)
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


def _spread(passages: Sequence[str]) -> Iterator[str]:
    """In an order of which every run is spread evenly over the sample."""
    return (passages[at] for at in sorted(range(len(passages)), key=lambda at: at * _GOLDEN_RATIO % 1))


def _round_sizes(errors: ErrorCounts) -> Iterator[float]:
    """The last depends on the `errors` that have been counted by then."""
    yield from FIRST_ROUNDS
    yield min(max((WANTED_ERRORS / (errors.misread + 1) - 1) * sum(FIRST_ROUNDS), MIN_CHARACTERS), MAX_CHARACTERS)


def _taken(passages: Iterator[str], characters: float) -> list[str]:
    taken = []
    while characters > 0 and (passage := next(passages, None)) is not None:
        taken.append(passage)
        characters -= len(passage)
    return taken


def _count_edits(config: PipelineConfig, passages: Sequence[str]) -> ErrorCounts:
    errors, components = ErrorCounts(), assemble_once(config)
    for passage in passages:
        splices, kept = [], components.preprocess(passage, _MIN_CONFIDENCE, (), ()).protect
        for edit in components.decoder.decode(passage, _MIN_CONFIDENCE, kept).edits:
            meant = edit.replacements[0]
            errors.add_error(passage[edit.start : edit.end], meant.text, meant.probability)
            splices.append((edit.start, edit.end, meant.text))
        errors.lines += passage.count("\n")
        errors.word_counts.count(components.decoder.tokenizer, spliced(blanked(passage, kept), splices))
    return errors


def _count_words(config: PipelineConfig, text: str | Callable[[], str]) -> CollectionCounts:
    word_counts, text = CollectionCounts(), composed(text if isinstance(text, str) else text())
    readable = blanked(text, KeptSpans(config.model, ()).unreadable(text, ()))
    word_counts.count(scan_tokenizer(config.model), readable, whole_words=True)
    return word_counts


def _channel(config: PipelineConfig, errors: ErrorCounts) -> LearnedChannel:
    settings = config.settings
    noise = errors.noise(settings["usual_error_rate"])
    rules = errors.rules(base_rules(config.model), noise, settings["plain_edits"]["substitution"] - max(noise, 0))
    return LearnedChannel(
        config.model.settings["language"],
        noise,
        tuple(errors.spacing_costs(settings["spacing"], noise).items()),
        tuple((*rule, cost) for rule, cost in rules.items()),
        specks=tuple(errors.speck_costs(settings["specks"], settings["lattice"]["speck_letter"]).items()),
    )
