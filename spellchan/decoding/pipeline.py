"""The interface between the corrector and a pipeline.

A pipeline is a package for one source of errors: `typed`, `scanned` or `chinese`. Its `pipeline.assemble` takes a
`PipelineConfig` and returns the `Components` that correct a text:

    preprocess -> decoder.decode -> postprocess -> render
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from spellchan.channel.costs import Channel
from spellchan.channel.learned import LearnedChannel
from spellchan.decoding.decoder import Decoder
from spellchan.decoding.extra_words import vocabulary_with
from spellchan.decoding.judge import Weights
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.results import DecoderOutput
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.errors import OptionError
from spellchan.lexicon.packing import EntryFields
from spellchan.model.model import Model
from spellchan.text.splicing import Rewritten
from spellchan.text.tokens import Tokenizer

Span = tuple[int, int]
Confidences = Iterable[tuple[int, int, float]]  # (start, end, confidence) of each word, from an OCR engine
Collection = Iterable[str | Callable[[], str]]  # texts, or functions that read one in the process that needs it
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]  # like `map`, perhaps over other processes
Render = Callable[[str, str, str, bool, bool], str]
Spellings = list[tuple[str, float]]  # (folded text, score), best first


@dataclass(frozen=True, repr=False)
class PipelineConfig:
    """`words` are the user's own; `keyboard` is a layout that they named.

    `base` is a pipeline with the same options but other words. It is built upon, and `words` are added to its own.
    `overrides` changes sections of the channel's settings; the second pass widens the lattice with it.
    `also` names the further kinds of edit that the user asked for.
    """

    model: Model
    channel: str | LearnedChannel = "keyboard"
    words: tuple[str, ...] = ()
    keyboard: str | None = None
    base: "Components | None" = None
    overrides: Mapping[str, Mapping[str, Any]] | None = field(default=None, hash=False)
    also: tuple[str, ...] = ()

    @property
    def channel_name(self) -> str:
        return self.channel if isinstance(self.channel, str) else "ocr"

    @property
    def all_words(self) -> tuple[str, ...]:
        return (*self.base.words, *self.words) if self.base else self.words

    @property
    def learned(self) -> LearnedChannel | None:
        return None if isinstance(self.channel, str) else self.channel

    @property
    def settings(self) -> dict[str, Any]:
        """The model's settings for this channel."""
        language, name = self.model.settings, self.channel_name
        if name not in language["channels"]:
            reason = "the shapes of its letters are not known" if name == "ocr" else "choose another"
            raise OptionError(f"the {language['language']} model has no {name} channel; {reason}")
        return _overridden(language["channels"][name], self.overrides or {})

    def vocabulary(self, entries: Mapping[str, EntryFields]) -> Vocabulary:
        return vocabulary_with(self.model, entries, self.base.decoder.vocabulary if self.base else None)

    def decoder(self, tokenizer: Tokenizer, vocabulary: Vocabulary, proposer: Proposer, weights: Weights) -> Decoder:
        models = (self.model.word_model, self.model.context_model, self.model.sentence_model)
        return Decoder(tokenizer, vocabulary, proposer, *models, weights, **self.settings["beam"])


def _overridden(settings: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """An override for a section that the model lacks, as an older one may, has no effect."""
    merged = dict(settings)
    for key, value in overrides.items():
        if not isinstance(value, Mapping):
            merged[key] = value
        elif key in settings:
            merged[key] = _overridden(settings[key], value)
    return merged


class DecoderInput(NamedTuple):
    """A preprocessed text. `postprocess` turns the decoder's output for it into that for the original text."""

    text: str
    protect: Iterable[Span]
    word_confidences: Confidences
    postprocess: Callable[[DecoderOutput], DecoderOutput] = lambda output: output


Preprocess = Callable[[str, float, Iterable[Span], Confidences], DecoderInput]


def no_preprocessing(
    text: str, min_confidence: float, protect: Iterable[Span], word_confidences: Confidences
) -> DecoderInput:
    return DecoderInput(text, protect, word_confidences)


def preprocess_rewritten(
    text: str,
    pattern: re.Pattern[str],
    rewrite: Callable[[str], str],
    preprocess: Preprocess,
    min_confidence: float,
    protect: Iterable[Span],
    confidences: Confidences,
    invisible: str = "",
) -> DecoderInput:
    """Replace each match of `pattern` by `rewrite(match)` before `preprocess`, and map the offsets back afterwards.

    The `invisible` characters are left off the end of every span.
    """
    plain = Rewritten(text, 0, len(text), pattern, rewrite)
    protect = [(plain.text_offset(start), plain.text_offset(end)) for start, end in protect]
    confidences = [(plain.text_offset(start), plain.text_offset(end), value) for start, end, value in confidences]
    inner = preprocess(plain.text, min_confidence, protect, confidences)

    def original(start: int, end: int) -> Span:
        start = plain.source_offset(start)
        return start, start + len(text[start : plain.source_offset(end)].rstrip(invisible))

    def postprocess(output: DecoderOutput) -> DecoderOutput:
        edits, unknown = inner.postprocess(output)
        edits = [edit._replace(start=start, end=end) for edit in edits for start, end in [original(*edit.span)]]
        return DecoderOutput(edits, [original(*span) for span in unknown])

    return inner._replace(postprocess=postprocess)


class Components(NamedTuple):
    """What a pipeline is made of.

    `tokenizer` is for undamaged text, such as the user's word lists; the decoder may have another.
    `preprocess(text, min_confidence, protect, word_confidences)` holds the pipeline's steps around the decoder.
    `features` names the judge's features, in the order of their values.
    `render(original, folded, apostrophe, initial, is_name)` gives a replacement the case and typography of `original`.
    `suggest(word, top)` gives spellings out of context, with their probabilities.
    `rules()` gives the cost of each of the channel's rules, for sampling errors.
    `undiscounted()` gives the channel with those costs, if `channel` discounts them for the search.
    `unreadable(text, protect)` gives the spans that an OCR engine could not read, which `preprocess` protects.
    `words` are the user's, including those of the pipeline that this one builds upon.
    `rescore_query(catalogue, text, protect, output, min_confidence)` decides the edits of a query again.
    """

    tokenizer: Tokenizer
    channel: Channel
    decoder: Decoder
    preprocess: Preprocess
    features: Sequence[str]
    render: Render
    suggest: Callable[[str, int], Spellings]
    rules: Callable[[], Mapping[tuple[str, str], float]]
    undiscounted: Callable[[], Channel] | None = None
    unreadable: Callable[[str, Iterable[Span]], list[Span]] | None = None
    words: tuple[str, ...] = ()
    rescore_query: Callable[..., DecoderOutput] | None = None

    def measuring_channel(self) -> Channel:
        return self.undiscounted() if self.undiscounted else self.channel


def plain_tokenizer(model: Model) -> Tokenizer:
    return model.shared("tokenizer", lambda: Tokenizer(model.settings))
