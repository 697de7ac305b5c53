"""Put a model's parts together as the options ask: the channel, the vocabulary, the source of candidates, the judge."""

import math
import weakref
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from spellchan.channel.costs import Channel, unpack_rules
from spellchan.channel.keyboards import slip_rules
from spellchan.channel.learned import LearnedChannel
from spellchan.decoding.decoder import Decoder
from spellchan.decoding.features import FEATURES
from spellchan.decoding.judge import Weights
from spellchan.decoding.real_words import RealWords
from spellchan.decoding.speller import Speller
from spellchan.decoding.typed import TypedProposer
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.errors import OptionError
from spellchan.lexicon.layout import Entry, lexicon_tables
from spellchan.lexicon.lexicon import Flag, Lexicon
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.options import Options, split_words
from spellchan.text.styling import restyle, unfold
from spellchan.text.tokens import Tokenizer

T = TypeVar("T")

USER_WORD_PRIOR = -4.5  # whoever lists a word expects to meet it

_shared: weakref.WeakKeyDictionary[Model, dict[object, Any]] = weakref.WeakKeyDictionary()


def shared(model: Model, key: object, make: Callable[[], T]) -> T:
    """A part that depends on the model alone is made once. Two threads may both make it, which does no harm."""
    parts = _shared.setdefault(model, {})
    if key not in parts:
        parts[key] = make()
    part: T = parts[key]
    return part


class Engine:
    """The engine for typed text."""

    name = "keyboard"
    features = FEATURES
    tokenizer_class = Tokenizer

    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options = model, options
        if self.name not in model.settings["channels"]:
            raise OptionError(f"the {model.settings['language']} model has no {self.name} channel; choose another")
        self.settings: dict[str, Any] = model.settings["channels"][self.name]
        self.keyboard: str = options.keyboard or model.settings["keyboard"]
        self.tokenizer = shared(model, "tokenizer", lambda: self.tokenizer_class(model.settings))
        words, forced = split_words(options.words)
        informal = model.settings.get("informal", {}) if options.informal else {}
        self._user_spellings = {self.tokenizer.fold(word): word for word in words}
        # What is replaced whatever the context: folded form -> (replacement, kind of edit).
        self.listed = {form: (full, "informal") for form, full in informal.items() if form not in self._user_spellings}
        self.listed |= {self.tokenizer.fold(wrong): (right, "forced") for wrong, right in forced.items()}
        self.longest_listed = max((len(self.tokenizer.cut(form).spans()) for form in forced), default=1)
        self._folds: dict[str, str] = model.settings.get("folds", {})
        self._always_capital = frozenset(model.settings.get("always_capital", ()))
        self.vocabulary = self._vocabulary(self._extra_words(words))
        self.channel = self._channel()
        self.proposer = self._proposer()
        self.decoder = Decoder(
            self._tokenizer(),
            self.vocabulary,
            self.proposer,
            model.word_model,
            model.context_model,
            self._weights(),
            **self.settings["beam"],
        )

    def render(self, original: str, folded: str, apostrophe: str, initial: bool, is_name: bool) -> str:
        """The text to put in place of `original`. `initial`: it opens a sentence; `is_name`: the new word is one."""
        spelling = self._user_spellings.get(folded, folded)
        if spelling != folded and not original.isupper():
            return spelling
        return restyle(original, unfold(original, folded, self._folds), apostrophe, self._always_capital)

    @cached_property
    def rules(self) -> dict[tuple[str, str], float]:
        """The channel's rules, for sampling errors from it."""
        return unpack_rules(self._slips()) | unpack_rules(self.model.channel_tables[self.name])

    def adapt(self, texts: Sequence[str]) -> LearnedChannel:
        from spellchan.ocr.adaptation import adapt

        return adapt(self.model, self.options, texts)

    def learn(self, pairs: Iterable[tuple[str, str]]) -> LearnedChannel:
        from spellchan.ocr.adaptation import learn

        return learn(self.model, self.options, pairs)

    def _tokenizer(self) -> Tokenizer:
        return self.tokenizer

    def _weights(self) -> Weights:
        return Weights(**self.settings["judge"])

    def _slips(self) -> bytes:
        return slip_rules(self.keyboard, self.settings["slips"])

    def _channel(self) -> Channel:
        def make() -> Channel:
            return Channel([self.model.channel_tables[self.name], self._slips()], **self.settings["plain_edits"])

        return shared(self.model, (self.name, self.keyboard), make)

    def _proposer(self) -> Any:
        speller = Speller(self.vocabulary, self.channel, self.model.sound_key, self.settings["speller"])
        stored_costs = self.keyboard == self.model.settings["keyboard"]
        costs = self.settings["lattice"]
        real_words = RealWords(self.model.lexicon, self.model.word_model, self.channel, costs, stored_costs)
        return TypedProposer(self.vocabulary, speller, real_words, costs)

    def _extra_words(self, user_words: Iterable[str]) -> dict[str, Entry]:
        """A user's word is protected and suggested; so is each part of a name like `Ursula K. Le Guin`."""
        entries = {}
        for line in user_words:
            for start, end in self.tokenizer.cut(line).spans():
                word = self.tokenizer.fold(line[start:end])
                capital = 0.9 if line[start].isupper() else 0.1
                is_whole = end - start == len(line)
                if is_whole or not self._stock.knows(word):
                    entries[word] = self.promoted(word, USER_WORD_PRIOR, capital, Flag.SUGGESTED | Flag.FIXED)
        return entries

    def promoted(self, word: str, prior: float, capital: float, flags: int) -> Entry:
        """The word's entry, made at least as frequent as `prior`."""
        stock = self._stock.entry(word)
        gain = max(prior - stock["prior"], 0)
        gain = min(gain, -stock["share"]) if stock["token"] == 0 else gain
        prior = stock["prior"] + gain
        return Entry(stock["token"], prior, stock["share"] + gain, stock["vector"], capital, flags)

    @property
    def _stock(self) -> Vocabulary:
        return shared(self.model, "vocabulary", lambda: self._vocabulary({}))

    def _vocabulary(self, entries: dict[str, Entry]) -> Vocabulary:
        model = self.model
        entries = {word: entry for word, entry in entries.items() if 0 < len(word) <= MAX_LENGTH and word.isprintable()}
        extra = Lexicon(lexicon_tables(entries, model.sound_key)) if entries else None
        return Vocabulary(model.lexicon, extra, model.word_model, model.letter_model, model.settings)

    def suggest(self, word: str, top: int) -> list[tuple[str, float]]:
        """Spellings of `word` out of context, folded, with their probabilities. A known word is its own first."""
        folded = self.tokenizer.fold(word)
        if not 0 < len(folded) <= MAX_LENGTH or not folded.isprintable():
            return []
        sharpness, known_lead = self.settings["suggest"]["sharpness"], self.settings["suggest"]["known_lead"]
        found = self.proposer.suggest(folded, not word.islower(), top)
        if self.vocabulary.knows(folded):
            entry = self.vocabulary.entry(folded)
            is_sound = not (entry["flags"] & Flag.DOUBTFUL and word.islower())
            score = entry["prior"] + known_lead if is_sound else entry["prior"] - 2 * known_lead
            found.append((folded, max(score, found[0][1] + 0.3) if is_sound and found else score))
            found.sort(key=lambda option: -option[1])
        weights = [math.exp(sharpness * (score - found[0][1])) for _, score in found]
        total = sum(weights)
        return [(text, weight / total) for (text, _), weight in zip(found[:top], weights, strict=False)]


def make_engine(model: Model, options: Options) -> Engine:
    if isinstance(options.channel, LearnedChannel) and options.channel.language != model.settings["language"]:
        raise OptionError(
            f"the channel was learned for {options.channel.language}, not {model.settings['language']}; learn it again"
        )
    if model.settings.get("script") == "han":
        from spellchan.chinese.engine import HanEngine

        return HanEngine(model, options)
    if options.channel == "keyboard":
        return Engine(model, options)
    from spellchan.ocr.engine import ScanEngine

    return ScanEngine(model, options)
