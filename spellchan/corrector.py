"""The public facade: `Corrector` corrects text in one language.

It looks for the text t that maximises P(observed | t) · P(t). A pipeline (`typed/`, `scanned/` or `chinese/`) supplies
the parts of that formula, `decoding/decoder.pyx` searches with them, and `correction/editing.py` turns the result into
edits of the original string.

`Corrector.load("auto")` gives an `AutoCorrector`, which has the same methods and hands each paragraph to one
`Corrector` or another through `correction/routing.py`.
"""

import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

from spellchan.channel.learned import LearnedChannel
from spellchan.correction.arguments import CheckInput, SurveyInput, batches, checked_jobs, checked_many, checked_text
from spellchan.correction.editing import EditBuilder
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.correction.records import record
from spellchan.correction.results import Explanation, Result, Suggestion
from spellchan.correction.routing import Router
from spellchan.decoding.pipeline import Collection, Span, no_preprocessing, preprocess_rewritten
from spellchan.decoding.usage import Usage
from spellchan.errors import ModelError, OptionError
from spellchan.model.folder import AUTO, MANIFEST, shipped_languages
from spellchan.model.model import Model, open_model
from spellchan.text.accents import DECOMPOSED, compose, composed, is_decomposed
from spellchan.text.code import code_spans
from spellchan.text.splicing import spliced
from spellchan.typed.rendering import TypedStyle

if TYPE_CHECKING:
    import random

    from spellchan.channel.sampling import ErrorSampler

_LOWEST_THRESHOLD = 0.001  # what min_confidence=0 means: an edit less likely than this is not even a guess


class Corrector:
    """Make one with `Corrector.load`. It is immutable, so threads may share it, and it pickles as its options."""

    def __init__(self, source: str, engine: Engine, options: Options) -> None:
        self._source, self._engine, self._options = source, engine, options
        self._threshold = max(self.min_confidence, _LOWEST_THRESHOLD)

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
            return AutoCorrector(options)
        model = open_model(lang_or_path)
        return cls(_source_of(lang_or_path, model), Engine(model, options), options)

    def with_options(self, **options: Any) -> "Corrector":
        """A corrector on the same model, with some of `load`'s keywords changed."""
        changed = self._options.updated(**options)
        same_engine = changed.updated(min_confidence=self._options.min_confidence) == self._options
        engine = self._engine if same_engine else Engine(self._engine.model, changed)
        return type(self)(self._source, engine, changed)

    def with_words(self, words: Iterable[str]) -> "Corrector":
        """A corrector with these words added. Its cost does not grow with the words that this one already has."""
        options = self._options.with_words(words)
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
        """A hash of the model, the channel and the options."""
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
        builder = EditBuilder(self._engine, checked_text(text), self._threshold, protect, word_confidences, usage)
        return builder.run().result()

    def check_many(self, texts: Iterable[CheckInput]) -> Iterator[Result]:
        """`check` each text, lazily and in order. A text may come with a mapping of `check`'s keywords.

        The results are the same as one by one, but a second pass is faster, because it scores several texts at once.
        """
        return self._results(checked_many(texts, "check"))

    def survey(self, texts: Iterable[SurveyInput]) -> Usage:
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
        texts = checked_many(texts, "correct")
        if checked_jobs(jobs) > 1:
            from spellchan.correction.parallel import map_in_processes

            return map_in_processes(self.correct_many, texts, jobs)
        if self.deep:
            return (result.corrected for result in self.check_many(map(checked_text, texts)))
        return map(self.correct, texts)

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

    def _results(self, texts: Iterable[CheckInput]) -> Iterator[Result]:
        for batch in batches(texts, self.deep):
            builders = [EditBuilder(self._engine, text, self._threshold, **keywords) for text, keywords in batch]
            EditBuilder.run(*builders)
            yield from map(EditBuilder.result, builders)

    @cached_property
    def _sampler(self) -> "ErrorSampler":
        from spellchan.channel.sampling import ErrorSampler

        return ErrorSampler(self._engine.components.rules())


class AutoCorrector(Corrector):
    """The methods of a `Corrector` over a `Router`. It has no engine of its own.

    The options are checked at once, but a language's model is opened only when a text first needs it.
    """

    def __init__(
        self, options: Options, sources: Mapping[str, str] | None = None, base: "AutoCorrector | None" = None
    ) -> None:
        """`sources` maps each language to its model, the default language first.

        `base` differs only in its threshold and in lacking the last of the words, so its correctors are built upon.
        """
        self._options, self._base = options, base
        self._sources = dict(sources or {code: code for code in ("en", *shipped_languages())})
        if base:
            load = partial(_derived_corrector, base, options)
        else:
            options.check_for(list(self._sources))
            load = partial(_new_corrector, self._sources, options)
        self.router = Router[Corrector](list(self._sources), load, bool(options.deep))

    def with_model(self, lang_or_path: str | os.PathLike[str]) -> "AutoCorrector":
        """Use this model for its language, and make that language the default."""
        model = open_model(lang_or_path)
        added = {model.settings["language"]: _source_of(lang_or_path, model)}
        return AutoCorrector(self._options, added | self._sources | added)

    def with_options(self, **options: Any) -> "AutoCorrector":
        base = (self._base or self) if options.keys() <= {"min_confidence"} else None
        return AutoCorrector(self._options.updated(**options), self._sources, base)

    def with_words(self, words: Iterable[str]) -> "AutoCorrector":
        return AutoCorrector(self._options.with_words(words), self._sources, self._base or self)

    @property
    def language(self) -> str:
        return AUTO

    @property
    def languages(self) -> list[str]:
        return list(self._sources)

    @property
    def min_confidence(self) -> float:
        return self.router.corrector(self.languages[0]).min_confidence

    @property
    def deep(self) -> bool:
        return bool(self._options.deep)

    @cached_property
    def fingerprint(self) -> str:
        checksums = [open_model(source).checksum for source in self._sources.values()]
        return f"{zlib.crc32(ascii((checksums, self._options, self._options.deep)).encode()):08x}"

    def knows(self, word: str) -> bool:
        return any(self.router.corrector(language).knows(word) for language in self._sources)

    def check(self, text: str, **keywords: Any) -> Result:
        return next(self.router.check_many([(text, keywords)]))

    def check_many(self, texts: Iterable[CheckInput]) -> Iterator[Result]:
        return self.router.check_many(checked_many(texts, "check"))

    def survey(self, texts: Iterable[SurveyInput]) -> Usage:
        return self.router.survey(texts)

    def correct(self, text: str) -> str:
        return self.check(text).corrected

    def explain(self, text: str, **keywords: Any) -> list[Explanation]:
        return self.router.explain(text, **keywords)

    def suggest(self, word: str, top: int = 5) -> list[Suggestion]:
        return self.router.suggest(word, top)

    def misspell(self, text: str, rate: float, rng: "random.Random") -> str:
        return self.router.main_corrector([checked_text(text)]).misspell(text, rate, rng)

    def adapt(self, texts: Sequence[str], *, collection: Collection | None = None, jobs: int = 1) -> "AutoCorrector":
        """Learn the channel of the language that most of `texts` is in. The others keep their shipped channels."""
        texts = [*map(checked_text, [texts] if isinstance(texts, str) else texts)]
        main = self.router.main_corrector(texts)
        # This is pickled for the workers with every text, so it goes without the options.
        extract = partial(_paragraphs_in, AutoCorrector(Options(), self._sources), main.language)
        whole = None if collection is None else (partial(extract, text) for text in collection)
        adapted = main.adapt([*map(extract, texts)], collection=whole, jobs=jobs)
        return self.with_options(channel=adapted._options.channel)

    def learn(self, pairs: Iterable[tuple[str, str]]) -> "AutoCorrector":
        pairs = list(pairs)
        learned = self.router.main_corrector(gold for _, gold in pairs).learn(pairs)
        return self.with_options(channel=learned._options.channel)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_auto, (self._options, tuple(self._sources.items()))

    def __repr__(self) -> str:
        return f"<Corrector {AUTO!r} of {', '.join(self._sources)}>"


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
    return AutoCorrector(options, dict(sources))


def _source_of(lang_or_path: str | os.PathLike[str], model: Model) -> str:
    """A shipped model goes by its language, so that a pickled corrector finds it on another machine."""
    return str(lang_or_path if lang_or_path in shipped_languages() else model.folder)


def _new_corrector(sources: Mapping[str, str], options: Options, language: str) -> Corrector:
    model = open_model(sources[language])
    options = options.applicable_to(model)
    return Corrector(sources[language], Engine(model, options), options)


def _derived_corrector(base: AutoCorrector, options: Options, language: str) -> Corrector:
    corrector = base.router.corrector(language)
    if added := options.words[len(base._options.words) :]:
        corrector = corrector.with_words(added)
    return corrector.with_options(min_confidence=options.min_confidence)


def _paragraphs_in(auto: AutoCorrector, language: str, text: str | Callable[[], str]) -> str:
    """The paragraphs of a collection's text that are in one language."""
    text = text if isinstance(text, str) else text()
    return "\n\n".join(text[start:end] for start, end, code in auto.router.paragraphs(text) if code == language)
