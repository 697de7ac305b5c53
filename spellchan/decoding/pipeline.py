"""What a room is asked for, what it hands back, and the steps that all rooms share in between.

A room is a package for one way that text goes wrong. Its `parts.assemble` takes a `PipelineConfig` and returns `Parts`.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from spellchan.channel.costs import Channel
from spellchan.channel.learned import LearnedChannel
from spellchan.decoding.decoder import Decoder
from spellchan.decoding.extra_words import vocabulary_with
from spellchan.decoding.judge import Weights
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.errors import OptionError
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.packing import Entry
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.text.splicing import Rewritten
from spellchan.text.tokens import Tokenizer

if TYPE_CHECKING:
    from spellchan.decoding.decoder import _Site

    Findings = tuple[list[_Site], list[tuple[int, int]]]

Span = tuple[int, int]
Confidences = Iterable[tuple[int, int, float]]  # an OCR engine's, of each (start, end)
Collection = Iterable[str | Callable[[], str]]  # texts, or what reads each in the process that needs it
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]  # as `map` is, perhaps in other processes
Render = Callable[[str, str, str, bool, bool], str]
Spellings = list[tuple[str, float]]  # folded, best first


@dataclass(frozen=True, repr=False)
class PipelineConfig:
    """`words` are the user's own; `keyboard` is a layout that they named.

    `beneath` are parts that were assembled alike but for other words, to which `words` are added.
    `wider` changes sections of the channel's settings, to offer a second pass more candidates.
    """

    model: Model
    channel: str | LearnedChannel = "keyboard"
    words: tuple[str, ...] = ()
    keyboard: str | None = None
    base: "Components | None" = None
    overrides: Mapping[str, Mapping[str, Any]] | None = field(default=None, hash=False)

    @property
    def channel_name(self) -> str:
        return self.channel if isinstance(self.channel, str) else "ocr"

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
        settings: dict[str, Any] = language["channels"][name]
        return settings | {section: settings[section] | more for section, more in (self.overrides or {}).items()}

    def vocabulary(self, entries: Mapping[str, Entry]) -> Vocabulary:
        return vocabulary_with(self.model, entries, self.base.decoder.vocabulary if self.base else None)

    def decoder(self, tokenizer: Tokenizer, vocabulary: Vocabulary, proposer: Proposer, weights: Weights) -> Decoder:
        models = (self.model.word_model, self.model.context_model)
        return Decoder(tokenizer, vocabulary, proposer, *models, weights, **self.settings["beam"])


class DecoderInput(NamedTuple):
    """A text as the decoder should see it. `restore` turns what is found there into findings of the text as given."""

    text: str
    protect: Iterable[Span]
    word_confidences: Confidences
    postprocess: Callable[["Findings"], "Findings"] = lambda findings: findings


def no_preprocessing(
    text: str, min_confidence: float, protect: Iterable[Span], word_confidences: Confidences
) -> DecoderInput:
    return DecoderInput(text, protect, word_confidences)


def preprocess_rewritten(
    text: str,
    pattern: re.Pattern[str],
    read: Callable[[str], str],
    preprocess: Callable[[str, float, Iterable[Span], Confidences], DecoderInput],
    min_confidence: float,
    protect: Iterable[Span],
    confidences: Confidences,
    unseen: str = "",
) -> DecoderInput:
    """`frame` the text with each match put through `read`. No finding ends in the `unseen` characters."""
    plain = Rewritten(text, 0, len(text), pattern, read)
    protect = [(plain.place(start), plain.place(end)) for start, end in protect]
    confidences = [(plain.place(start), plain.place(end), value) for start, end, value in confidences]
    inner = preprocess(plain.text, min_confidence, protect, confidences)

    def back(start: int, end: int) -> Span:
        start = plain.offset(start)
        return start, start + len(text[start : plain.offset(end)].rstrip(unseen))

    def postprocess(findings: "Findings") -> "Findings":
        sites, unknown = inner.postprocess(findings)
        return [(*back(*site[:2]), *site[2:]) for site in sites], [back(*span) for span in unknown]

    return inner._replace(postprocess=postprocess)


class Components(NamedTuple):
    """`tokenizer` cuts sound text, such as the user's lists; the decoder has its own for damaged text.

    `frame(text, min_confidence, protect, word_confidences)` is whatever the room does before and after the decoder.
    `render(original, folded, apostrophe, initial, is_name)` gives the text to put in place of `original`, which
    opens a sentence if `initial`. `suggest(word, top)` gives spellings out of context, with their probabilities.
    `rules()` are the channel's, for sampling errors. `features` names the judge's evidence, in order.
    `undiscounted()` is the channel with each rule at its own cost, if the searches' `channel` prices them otherwise.
    """

    tokenizer: Tokenizer
    channel: Channel
    decoder: Decoder
    preprocess: Callable[[str, float, Iterable[Span], Confidences], DecoderInput]
    features: Iterable[str]
    render: Render
    suggest: Callable[[str, int], Spellings]
    rules: Callable[[], Mapping[tuple[str, str], float]]
    undiscounted: Callable[[], Channel] | None = None

    def measuring_channel(self) -> Channel:
        return self.undiscounted() if self.undiscounted else self.channel


def plain_tokenizer(model: Model) -> Tokenizer:
    return model.shared("tokenizer", lambda: Tokenizer(model.settings))


def word_suggester(
    config: PipelineConfig, vocabulary: Vocabulary, search: Callable[[str, bool, int], Spellings]
) -> Callable[[str, int], Spellings]:
    """`Parts.suggest` for an alphabet, from a proposer's scored candidates. A known word is its own first."""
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
            is_sound = not (entry["flags"] & Flag.DOUBTFUL and word.islower())
            score = entry["prior"] + known_lead if is_sound else entry["prior"] - 2 * known_lead
            found.append((folded, max(score, found[0][1] + 0.3) if is_sound and found else score))
            found.sort(key=lambda option: -option[1])
        weights = [math.exp(sharpness * (score - found[0][1])) for _, score in found]
        total = sum(weights)
        return [(text, weight / total) for (text, _), weight in zip(found[:top], weights, strict=False)]

    return suggest
