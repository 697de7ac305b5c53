"""The facade that every front goes through.

A corrector looks for the text t that maximises P(observed | t) · P(t). A room (`typed/`, `scanned/` or `chinese/`)
puts the parts of that formula together, `decoding/decoder.pyx` runs them, and `correction/editing.py` turns the outcome
into edits of the original string.
"""

import os
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

from spellchan.channel.learned import LearnedChannel
from spellchan.correction.editing import EditBuilder
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.correction.records import record
from spellchan.correction.results import Explanation, Result, Suggestion
from spellchan.decoding.pipeline import Collection, Span, no_preprocessing, preprocess_rewritten
from spellchan.decoding.usage import Usage
from spellchan.errors import InputError, ModelError, OptionError
from spellchan.model.folder import AUTO, MANIFEST, shipped_languages
from spellchan.model.model import open_model
from spellchan.text.accents import DECOMPOSED, compose, composed, is_decomposed
from spellchan.text.code import code_spans
from spellchan.text.splicing import spliced
from spellchan.typed.rendering import TypedStyle

if TYPE_CHECKING:
    import random

    from spellchan.channel.sampling import ErrorSampler

MAX_TEXT_LENGTH = 100_000_000

_LEAST_CONFIDENCE = 0.001  # what min_confidence=0 means: below this an edit is not even a guess
_READ_AHEAD = 60_000  # characters; in clean text they hold enough doubts to fill a second pass's batches

T = TypeVar("T")
Request = str | tuple[str, Mapping[str, Any]]


class Corrector:
    """Make one with `Corrector.load`. It never changes, so threads may share it, and it pickles as its options."""

    def __init__(self, source: str, engine: Engine, options: Options) -> None:
        self._source, self._engine, self._options = source, engine, options
        self._threshold = max(self.min_confidence, _LEAST_CONFIDENCE)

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
    ) -> "Corrector":
        """Open a shipped language or a model's folder. "auto" chooses among the shipped ones for each paragraph.

        `channel` is "keyboard", "ocr" or the file of a saved channel. Each of `words` is a word to protect and
        suggest, or "wrong\\tright" to force a correction. Edits less likely than `min_confidence` are not made.
        `keyboard` names a layout. `informal` writes out forms such as "thx", which otherwise stay.
        `deep` adds a second pass: True with the language's own model, which is fetched on first use; or else a name on
        Hugging Face, a masked model's folder or a KenLM file.
        """
        options = Options().updated(
            channel=channel, words=words, min_confidence=min_confidence, keyboard=keyboard, informal=informal, deep=deep
        )
        if lang_or_path == AUTO and not os.path.isfile(os.path.join(AUTO, MANIFEST)):  # a folder may be called so
            from spellchan.polyglot import Polyglot

            return Polyglot(options)
        model = open_model(lang_or_path)
        # A shipped model goes by its name, so that a pickled corrector finds it on another machine.
        source = str(lang_or_path) if lang_or_path in shipped_languages() else str(model.folder)
        return cls(source, Engine(model, options), options)

    def with_options(self, **options: Any) -> "Corrector":
        """A corrector on the same model, with some of `load`'s keywords changed."""
        changed = self._options.updated(**options)
        same_engine = changed.updated(min_confidence=self._options.min_confidence) == self._options
        engine = self._engine if same_engine else Engine(self._engine.model, changed)
        return type(self)(self._source, engine, changed)

    def with_words(self, words: Iterable[str]) -> "Corrector":
        """A corrector with these words besides its own. The time that it takes does not grow with those."""
        options = replace(self._options, words=self._options.words + Options().updated(words=words).words)
        return type(self)(self._source, Engine(self._engine.model, options, self._engine), options)

    @property
    def language(self) -> str:
        return str(self._engine.model.settings["language"])

    @property
    def min_confidence(self) -> float:
        chosen = self._options.min_confidence
        return self._engine.min_confidence if chosen is None else float(chosen)

    @property
    def deep(self) -> bool:
        """Whether a second pass follows the first."""
        return self._engine.second_pass is not None

    @cached_property
    def fingerprint(self) -> str:
        """Differs between correctors whose model, channel or options do."""
        deep = self._engine.second_pass.scorer.fingerprint[:16] if self._engine.second_pass else ""
        return f"{self._engine.model.checksum:08x}{zlib.crc32(ascii(self._options).encode()):08x}{deep}"

    def knows(self, word: str) -> bool:
        """Whether `word`, in any case, is in the lexicon or among the user's words."""
        components = self._engine.components
        return components.decoder.vocabulary.knows(
            components.tokenizer.fold(self._engine.conversion(composed(checked_text(word))))
        )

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
        (start, end, probability). `usage` comes from a `survey` that included this text.
        """
        return (
            EditBuilder(self._engine, checked_text(text), self._threshold, protect, word_confidences, usage)
            .run()
            .result()
        )

    def check_many(self, texts: Iterable[Request]) -> Iterator[Result]:
        """`check` each text, lazily and in order. A text may come with a mapping of `check`'s keywords.

        The results are the same as one by one, but a second pass reads ahead, and is faster so.
        """
        return map(EditBuilder.result, self._editors(several(texts, "check")))

    def survey(self, texts: Iterable[str | tuple[str, Iterable[Span]]]) -> Usage:
        """Learn the words of a project from all its texts, for `check`. A text may come with the spans of its code."""
        usage = Usage()
        for given in [texts] if isinstance(texts, str) else texts:
            text, code = given if isinstance(given, tuple) else (given, ())
            code = [*code, *code_spans(checked_text(text))]
            if is_decomposed(text):
                text, code = preprocess_rewritten(text, DECOMPOSED, compose, no_preprocessing, 0, code, ())[:2]
            self._engine.components.decoder.survey(usage, str(text), code)
        return usage

    def correct(self, text: str) -> str:
        return EditBuilder(self._engine, checked_text(text), self._threshold).run().corrected()

    def correct_many(self, texts: Iterable[str], jobs: int = 1) -> Iterator[str]:
        """Correct each text, lazily and in order, in `jobs` processes."""
        texts = several(texts, "correct")
        if checked_jobs(jobs) == 1:
            return (
                map(EditBuilder.corrected, self._editors(map(checked_text, texts)))
                if self.deep
                else map(self.correct, texts)
            )
        from spellchan.correction.parallel import map_in_processes

        return map_in_processes(self.correct_many, texts, jobs)

    def explain(self, text: str, *, protect: Iterable[Span] = (), usage: Usage | None = None) -> list[Explanation]:
        """For each edit of `text`, the candidates that competed, with their scores."""
        return EditBuilder(self._engine, checked_text(text), self._threshold, protect, (), usage).run().explanations()

    def suggest(self, word: str, top: int = 5) -> list[Suggestion]:
        """The likeliest spellings of a word out of context, best first. A correct word comes first itself."""
        if not isinstance(top, int) or top < 1:
            raise OptionError(f"top must be 1 or more, not {top!r}")
        word, engine = self._engine.conversion(composed(checked_text(word))).strip(), self._engine
        return [
            record(Suggestion, engine.components.render(word, text, "'", False, False), probability)
            for text, probability in engine.components.suggest(word, top)
        ]

    def misspell(self, text: str, rate: float, rng: "random.Random") -> str:
        """Damage about `rate` of the words of `text` with errors drawn from the channel."""
        splices, engine, style = [], self._engine, TypedStyle(self._engine.model, self._engine.config.words)
        for start, end in engine.components.tokenizer.tokenize(checked_text(text)).editable_spans():
            if rng.random() < rate:
                damaged = self._sampler.damage(engine.components.tokenizer.fold(text[start:end]), rng)
                splices.append((start, end, style.render(text[start:end], damaged)))
        return spliced(text, splices)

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
        return _restore, (self._source, self._engine.model.checksum, self._options)

    def __repr__(self) -> str:
        return f"<Corrector {self._source!r}, {self._engine.config.channel_name} channel>"

    def _editors(self, texts: Iterable[Request]) -> Iterator[EditBuilder]:
        waiting, size, ahead = [], 0, _READ_AHEAD if self.deep else 0
        for given in texts:
            text, keywords = given if isinstance(given, tuple) else (given, {})
            waiting.append(EditBuilder(self._engine, checked_text(text), self._threshold, **keywords))
            size += len(text) + 1
            if size > ahead:
                EditBuilder.run(*waiting)
                yield from waiting
                waiting, size = [], 0
        if waiting:
            EditBuilder.run(*waiting)
            yield from waiting

    def _engine_for(self, text: str) -> Engine:
        """That of the text's language."""
        return self._engine

    @cached_property
    def _sampler(self) -> "ErrorSampler":
        from spellchan.channel.sampling import ErrorSampler

        return ErrorSampler(self._engine.components.rules())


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
    # A shipped model is named by its language, and gets better from one release to the next.
    if model.checksum != checksum and source not in shipped_languages():
        raise ModelError(f"the model in {model.folder} is not the one this corrector was pickled with; load it anew")
    return Corrector(source, Engine(model, options), options)


def several(texts: Iterable[T], method: str) -> Iterable[T]:
    if isinstance(texts, str):
        raise InputError(f"{method}_many takes several texts; for one, call {method}")
    return texts


def checked_jobs(jobs: int) -> int:
    if not isinstance(jobs, int) or jobs < 1:
        raise OptionError(f"jobs must be 1 or more, not {jobs!r}")
    return jobs


def checked_text(text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"expected a str, not {type(text).__name__}; decode bytes first")
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"the text has over {MAX_TEXT_LENGTH:,} characters; pass it in paragraphs or pages")
    return str(text)
