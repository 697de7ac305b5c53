"""The public facade, `Corrector`.

It looks for the text t that maximises P(observed | t) · P(t). A pipeline (`typed/`, `scanned/` or `chinese/`) supplies
the parts of that formula, `decoding/decoder.pyx` searches with them, and `correction/editing.py` turns the result into
edits of the original string.

This module only validates arguments and keeps the options. The work is done by an `Engine`, which knows one language.
For `Corrector.load("auto")` a `Router` takes its place, and hands each paragraph to the engine of its language.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

from spellchan.channel.learned import LearnedChannel
from spellchan.correction.arguments import (
    CheckInput,
    TextWithCode,
    around_missing,
    checked_jobs,
    checked_many,
    checked_text,
    checked_usage,
    checked_with_code,
    is_missing,
)
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.correction.results import Explanation, Result, Suggestion
from spellchan.correction.routing import Router
from spellchan.decoding.pipeline import Collection, Span
from spellchan.decoding.usage import Usage
from spellchan.errors import ModelError, OptionError
from spellchan.language.identification import LanguageSpan
from spellchan.model.folder import AUTO, MANIFEST, shipped_languages, split_variety
from spellchan.model.model import Model, open_model

if TYPE_CHECKING:
    import random


class Corrector:
    """Make one with `Corrector.load`. It is immutable, so threads may share it, and it pickles as its options."""

    def __init__(self, source: str, engine: Engine | Router, options: Options) -> None:
        self._source, self._engine, self._options = source, engine, options
        self._threshold = None if options.min_confidence is None else float(options.min_confidence)

    @classmethod
    def load(
        cls,
        lang_or_path: str | os.PathLike[str] = "en",
        *,
        channel: str | os.PathLike[str] = "keyboard",
        words: Iterable[str] = (),
        min_confidence: float | None = None,
        keyboard: str | None = None,
        informal: bool = False,
        deep: bool | str | os.PathLike[str] = False,
        also: str | Iterable[str] = (),
    ) -> "Corrector":
        """Open a shipped language or a model's folder. "auto" chooses among the shipped ones for each paragraph.

        "en-US" and "en-GB" also correct the other's spellings, where "en" accepts both.
        `channel` is "keyboard", "ocr" or the file of a saved channel. Each of `words` is a word to protect and
        suggest, or "wrong\\tright" to force a correction. Edits less likely than `min_confidence` are not made.
        `keyboard` names a layout. `informal` writes out forms such as "thx", which otherwise stay.
        `deep` adds a second pass: True with the language's own model, which is fetched on first use; or else a name on
        Hugging Face, a masked model's folder or a KenLM file.
        `also` names further kinds of edit to make: "endings" for a word with the wrong ending, as in "a sessions", and
        "capitals" for one such as "paris".
        """
        lang_or_path, variety = split_variety(lang_or_path)
        options = Options(variety=variety).updated(
            channel=channel,
            words=words,
            min_confidence=min_confidence,
            keyboard=keyboard,
            informal=informal,
            deep=deep,
            also=also,
        )
        if lang_or_path == AUTO and not os.path.isfile(os.path.join(AUTO, MANIFEST)):  # a folder may be called so
            return _auto(options, {code: code for code in ("en", *shipped_languages())})
        model = open_model(lang_or_path)
        return cls(_source_of(lang_or_path, model), Engine(model, options), options)

    def with_options(self, **options: Any) -> "Corrector":
        """A corrector on the same model, with some of `load`'s keywords changed."""
        changed = self._options.updated(**options)
        same_engine = changed.updated(min_confidence=self._options.min_confidence) == self._options
        engine = self._engine if same_engine else self._engine.with_options(changed)
        return type(self)(self._source, engine, changed)

    def with_words(self, words: Iterable[str]) -> "Corrector":
        """A corrector with these words added. Its cost does not grow with the words that this one already has."""
        options = self._options.with_words(words)
        return type(self)(self._source, self._engine.with_words(options), options)

    @property
    def language(self) -> str:
        return self._engine.language

    @property
    def min_confidence(self) -> float:
        return self._engine.main_engine().min_confidence if self._threshold is None else self._threshold

    @property
    def deep(self) -> bool:
        """Whether a second pass follows the first."""
        return self._engine.deep

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the model, the channel and the options."""
        return self._engine.fingerprint(self._options)

    def knows(self, word: str) -> bool:
        """Whether `word`, in any case, is in the lexicon or among the user's words."""
        return self._engine.knows(checked_text(word))

    def check(
        self,
        text: str,
        *,
        protect: Iterable[Span] = (),
        word_confidences: Iterable[tuple[int, int, float]] = (),
        usage: Usage | None = None,
    ) -> Result:
        """Find the edits of `text`.

        The (start, end) spans in `protect` are never edited. `word_confidences` are an OCR engine's, as
        (start, end, probability). `usage` comes from a `survey` of this text's project, or of the catalogue that it
        is a query for.
        """
        return self._engine.check(
            checked_text(text), self._threshold, protect=protect, word_confidences=word_confidences, usage=usage
        )

    def check_many(self, texts: Iterable[CheckInput]) -> Iterator[Result]:
        """`check` each text, lazily and in order. A text may come with a mapping of `check`'s keywords.

        The results are the same as one by one, but a second pass is faster, because it scores several texts at once.
        A missing value, such as None or NaN, is given back as it is.
        """
        return around_missing(partial(self._engine.check_many, threshold=self._threshold), checked_many(texts, "check"))

    def survey(self, texts: Iterable[str | TextWithCode]) -> Usage:
        """Learn the words of a project or a catalogue, for `usage`. A text may come with the spans of its code."""
        from spellchan.decoding.catalogue import Catalogue

        def noted(given: TextWithCode) -> TextWithCode:
            catalogue.add(given[0])
            return given

        catalogue = Catalogue()
        usage = self._engine.survey(map(noted, checked_with_code(texts)))
        usage.catalogue = catalogue
        return usage

    def correct(self, text: str, *, usage: Usage | None = None) -> str:
        return self._engine.correct(checked_text(text), self._threshold, checked_usage(usage))

    def correct_many(self, texts: Iterable[str], jobs: int = 1, *, usage: Usage | None = None) -> Iterator[str]:
        """Correct each text, lazily and in order, in `jobs` processes. A missing value is given back as it is."""
        texts, correct_all = checked_many(texts, "correct"), partial(self._correct_all, usage=checked_usage(usage))
        if checked_jobs(jobs) > 1:
            from spellchan.correction.parallel import map_in_processes

            return around_missing(partial(map_in_processes, correct_all, jobs=jobs), texts)
        if self.deep:
            return around_missing(correct_all, texts)
        # Unlike a generator, a map goes on after a text that raises an error.
        correct = self.correct if usage is None else partial(self.correct, usage=usage)
        return map(lambda text: text if is_missing(text) else correct(text), texts)  # noqa: C417

    def _correct_all(self, texts: Iterable[str], usage: Usage | None) -> Iterator[str]:
        if self.deep:
            inputs = ((checked_text(text), {"usage": usage}) for text in texts)
            return (result.corrected for result in self._engine.check_many(inputs, self._threshold))
        return (self._engine.correct(checked_text(text), self._threshold, usage) for text in texts)

    def explain(self, text: str, *, protect: Iterable[Span] = (), usage: Usage | None = None) -> list[Explanation]:
        """For each edit of `text`, the candidates that competed, with their scores."""
        return self._engine.explain(checked_text(text), self._threshold, protect=protect, usage=usage)

    def suggest(self, word: str, top: int = 5) -> list[Suggestion]:
        """The likeliest spellings of a word out of context, best first. A correct word comes first itself."""
        if not isinstance(top, int) or top < 1:
            raise OptionError(f"top must be 1 or more, not {top!r}")
        return self._engine.suggest(checked_text(word), top)

    def misspell(self, text: str, rate: float, rng: "random.Random") -> str:
        """Damage about `rate` of the words of `text` with errors drawn from the channel."""
        text = checked_text(text)
        return self._engine.main_engine([text]).misspell(text, rate, rng)

    def adapt(self, texts: Sequence[str], *, collection: Collection | None = None, jobs: int = 1) -> "Corrector":
        """A corrector for OCR text like `texts`: it learns their confusions, noise level and vocabulary.

        If they are a sample, the vocabulary can come from the whole `collection`, which is read once, a text at a time.
        The result is the same for any number of `jobs`.
        """
        if isinstance(texts, str):
            texts = [texts]
        return self.with_options(
            channel=self._engine.adapt([*map(checked_text, texts)], collection, checked_jobs(jobs))
        )

    def learn(self, pairs: Iterable[tuple[str, str]]) -> "Corrector":
        """As `adapt`, from (noisy, gold) lines."""
        return self.with_options(channel=self._engine.learn(pairs))

    def save_channel(self, path: str | os.PathLike[str]) -> None:
        """Keep what `adapt` or `learn` found, for `load(channel=path)`."""
        if not isinstance(self._options.channel, LearnedChannel):
            raise OptionError("this corrector has learned nothing to save; call adapt or learn first")
        self._options.channel.write(path)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._source, self._engine.main_engine().model.checksum, self._options)

    def __repr__(self) -> str:
        return f"<Corrector {self._source!r}, {self._engine.main_engine().config.channel_name} channel>"


class AutoCorrector(Corrector):
    """A `Corrector` over a `Router`. It adds only what has no meaning for one language.

    `marked` are the (start, end, language) spans whose language the markup names.
    """

    _engine: Router

    def with_model(self, lang_or_path: str | os.PathLike[str]) -> "AutoCorrector":
        """Use this model for its language, and make that language the default."""
        model = open_model(lang_or_path)
        added = {model.settings["language"]: _source_of(lang_or_path, model)}
        return _auto(self._options, added | self._engine.sources | added)

    @property
    def languages(self) -> list[str]:
        """The languages that have a model. The first is the default."""
        return list(self._engine.languages)

    def stretches(
        self, text: str, protect: Iterable[Span] = (), marked: Sequence[LanguageSpan] = ()
    ) -> list[LanguageSpan]:
        """Each paragraph's span and language, and then the `marked` spans, which take precedence."""
        return [*self._engine.paragraphs(checked_text(text), protect, marked), *marked]

    def check(
        self,
        text: str,
        *,
        protect: Iterable[Span] = (),
        word_confidences: Iterable[tuple[int, int, float]] = (),
        usage: Usage | None = None,
        marked: Sequence[LanguageSpan] = (),
    ) -> Result:
        text, threshold = checked_text(text), self._threshold
        return self._engine.check(
            text, threshold, protect=protect, word_confidences=word_confidences, usage=usage, marked=marked
        )

    def explain(
        self,
        text: str,
        *,
        protect: Iterable[Span] = (),
        usage: Usage | None = None,
        marked: Sequence[LanguageSpan] = (),
    ) -> list[Explanation]:
        return self._engine.explain(checked_text(text), self._threshold, protect=protect, usage=usage, marked=marked)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_auto, (self._options, tuple(self._engine.sources.items()))

    def __repr__(self) -> str:
        return f"<Corrector {AUTO!r} of {', '.join(self.languages)}>"


def correct(text: str, lang: str = "en") -> str:
    """Correct `text` with the default options. The model is loaded on first use."""
    return _default(lang).correct(text)


@lru_cache(maxsize=8)
def _default(lang: str) -> Corrector:
    return Corrector.load(lang)


@lru_cache(maxsize=4)
def _restore(source: str, checksum: int, options: Options) -> Corrector:
    """Cached, because a pool's worker unpickles the same corrector with every task."""
    model = open_model(source)
    # A shipped model may change between releases. Any other must be the one that was pickled.
    if model.checksum != checksum and source not in shipped_languages():
        raise ModelError(f"the model in {model.folder} is not the one this corrector was pickled with; load it anew")
    return Corrector(source, Engine(model, options), options)


@lru_cache(maxsize=4)
def _restore_auto(options: Options, sources: tuple[tuple[str, str], ...]) -> AutoCorrector:
    return _auto(options, dict(sources))


def _auto(options: Options, sources: Mapping[str, str]) -> AutoCorrector:
    return AutoCorrector(AUTO, Router(sources, options), options)


def _source_of(lang_or_path: str | os.PathLike[str], model: Model) -> str:
    """A shipped model goes by its language, so that a pickled corrector finds it on another machine."""
    return str(lang_or_path if lang_or_path in shipped_languages() else model.folder)
