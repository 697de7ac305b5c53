"""The corrector of one language, behind the `Corrector` facade.

An `Engine` assembles the pipeline that its model and options call for, adds the replacements that the user's lists
force, and runs it. Its arguments have been validated by the facade. The threshold is an argument of each call, so that
correctors which differ only in that share one engine; None means the model's own.
"""

import warnings
import zlib
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from spellchan.channel.learned import LearnedChannel
from spellchan.correction.arguments import CheckInput, TextWithCode, batches
from spellchan.correction.editing import EditBuilder, WordCheck, respelled
from spellchan.correction.options import Options, split_words
from spellchan.correction.orthography import with_orthography
from spellchan.correction.results import Explanation, Result, Suggestion
from spellchan.decoding.pipeline import (
    Collection,
    Components,
    PipelineConfig,
    Span,
    no_preprocessing,
    preprocess_rewritten,
)
from spellchan.decoding.usage import Usage
from spellchan.errors import DeepWarning, OptionError
from spellchan.model.model import Model
from spellchan.model.upgrading import second_pass_settings
from spellchan.text.accents import DECOMPOSED, compose, composed, is_decomposed
from spellchan.text.code import code_spans
from spellchan.text.conversion import Conversion
from spellchan.text.splicing import spliced
from spellchan.typed.rendering import TypedStyle

if TYPE_CHECKING:
    import random

    from spellchan.channel.sampling import ErrorSampler
    from spellchan.rescoring.second_pass import SecondPass

Listings = dict[str, tuple[str, str]]  # replacements made in any context: folded form -> (replacement, kind of edit)

_LOWEST_THRESHOLD = 0.001  # what min_confidence=0 means: an edit less likely than this is not even a guess
# The package for each script and channel. It has `pipeline.assemble`, and for OCR `adaptation.adapt` and `learn` too.
# They are imported by name, so that start-up pays only for the one in use.
_PIPELINES = {
    ("alphabet", "keyboard"): "spellchan.typed",
    ("alphabet", "ocr"): "spellchan.scanned",
    ("han", "keyboard"): "spellchan.chinese",
    ("han", "ocr"): "spellchan.chinese",
}


class Engine:
    def __init__(self, model: Model, options: Options, base: "Engine | None" = None) -> None:
        """`base` has the same options but only the first of the words. Its indexes are reused."""
        self.model, self.options, self.language = model, options, str(model.settings["language"])
        if isinstance(options.channel, LearnedChannel) and options.channel.language != self.language:
            raise OptionError(
                f"the channel was learned for {options.channel.language}, not {self.language}; learn it again"
            )
        options.check_also([model], f"the {self.language} model")
        base = base and (base._base or base)  # never more than two layers
        self._base: Engine | None = base
        words, forced = split_words(tuple(map(composed, options.words[len(base.options.words) if base else 0 :])))
        self.conversion = model.shared("conversion", lambda: Conversion(model.settings.get("conversions", {})))
        words = list(map(self.conversion, words))
        self.config = PipelineConfig(
            model, options.channel, tuple(words), options.keyboard, base.components if base else None, also=options.also
        )
        self.components: Components = with_orthography(_assembled(self.config), model, self.conversion)
        tokenizer, own = self.components.tokenizer, set(map(self.components.tokenizer.fold, words))
        informal = model.settings.get("informal", {}) if options.informal else {}
        is_blocked = self.components.decoder.vocabulary.is_blocked
        informal = {form: full for form, full in informal.items() if not is_blocked(tokenizer.fold(full))}
        listings = base._informal if base else {form: (full, "informal") for form, full in informal.items()}
        self._informal: Listings = {form: listing for form, listing in listings.items() if form not in own}
        self._forced: Listings = {tokenizer.fold(wrong): (right, "forced") for wrong, right in forced.items()}
        layers = [layer for layer in (self._forced, base._forced if base else {}, self._informal) if layer]
        self.listed: Mapping[str, tuple[str, str]] = ChainMap(*layers) if len(layers) > 1 else next(iter(layers), {})
        lengths = (len(tokenizer.tokenize(form).spans()) for form in forced)
        self.longest_listed: int = max([base.longest_listed if base else 1, *lengths])  # in tokens
        self.word_checks = self._word_checks()
        self.second_pass = self._second_pass(options.deep) if options.deep else None
        self.deep = self.second_pass is not None

    def with_options(self, options: Options) -> "Engine":
        return Engine(self.model, options)

    def with_words(self, options: Options) -> "Engine":
        """`options` have further words after this engine's."""
        return Engine(self.model, options, self)

    def main_engine(self, texts: Iterable[str] = ()) -> "Engine":
        """Itself. A `Router` has several to choose from."""
        return self

    @cached_property
    def min_confidence(self) -> float:
        """The model's own threshold."""
        settings = self.second_pass.settings if self.second_pass else {}
        return float(settings.get("min_confidence", self.config.settings["min_confidence"]))

    def fingerprint(self, options: Options) -> str:
        deep = self.second_pass.scorer.fingerprint[:16] if self.second_pass else ""
        learned = self.config.learned
        orthography = (*learned.spellings, *learned.old_forms) if learned else ()
        described = " ".join(
            [ascii(options), *options.also, *filter(None, [options.variety]), *map(ascii, orthography)]
        )
        return f"{self.model.checksum:08x}{zlib.crc32(described.encode()):08x}{deep}"

    def knows(self, word: str) -> bool:
        return self.components.decoder.vocabulary.knows(self.components.tokenizer.fold(self.conversion(composed(word))))

    def check(self, text: str, threshold: float | None, **keywords: Any) -> Result:
        return EditBuilder(self, text, self._threshold(threshold), **keywords).run().result()

    def check_many(self, texts: Iterable[CheckInput], threshold: float | None) -> Iterator[Result]:
        threshold = self._threshold(threshold)
        for batch in batches(texts, self.deep):
            builders = [EditBuilder(self, text, threshold, **keywords) for text, keywords in batch]
            EditBuilder.run(*builders)
            yield from map(EditBuilder.result, builders)

    def correct(self, text: str, threshold: float | None, usage: Usage | None = None) -> str:
        return EditBuilder(self, text, self._threshold(threshold), usage=usage).run().corrected()

    def explain(self, text: str, threshold: float | None, **keywords: Any) -> list[Explanation]:
        return EditBuilder(self, text, self._threshold(threshold), **keywords).run().explanations()

    def unreadable(self, text: str, protect: Iterable[Span] = ()) -> list[Span]:
        find = self.components.unreadable
        return find(text, protect) if find else []

    def survey(self, texts: Iterable[TextWithCode]) -> Usage:
        usage = Usage()
        for text, code in texts:
            code = [*code, *code_spans(text)]
            if is_decomposed(text):
                text, code = preprocess_rewritten(text, DECOMPOSED, compose, no_preprocessing, 0, code, ())[:2]
            self.components.decoder.survey(usage, text, code)
        return usage

    def suggest(self, word: str, top: int) -> list[Suggestion]:
        word = self.conversion(composed(word)).strip()
        found: dict[str, float] = {}
        for text, probability in self.components.suggest(word, top):
            text = respelled(self.word_checks, self.components.render(word, text, "'", False, False))
            found[text] = found.get(text, 0) + probability
        return [Suggestion(*item) for item in found.items()]

    def misspell(self, text: str, rate: float, rng: "random.Random") -> str:
        splices, tokenizer, style = [], self.components.tokenizer, TypedStyle(self.model, self.config.words)
        for start, end in tokenizer.tokenize(text).editable_spans():
            if rng.random() < rate:
                damaged = self._sampler.damage(tokenizer.fold(text[start:end]), rng)
                splices.append((start, end, style.render(text[start:end], damaged)))
        return spliced(text, splices)

    def adapt(self, texts: Sequence[str], collection: Collection | None = None, jobs: int = 1) -> LearnedChannel:
        from spellchan.correction.parallel import ordered_mapper

        config, whole = self._scan_config(), texts if collection is None else collection
        adapt = _pipeline_module(config, "adaptation").adapt  # imported before any worker is forked
        with ordered_mapper(jobs) as mapper:
            channel: LearnedChannel = adapt(config, [*map(composed, texts)], whole, mapper)
        return channel

    def learn(self, pairs: Iterable[tuple[str, str]]) -> LearnedChannel:
        config = self._scan_config()
        channel: LearnedChannel = _pipeline_module(config, "adaptation").learn(
            config, (map(composed, pair) for pair in pairs)
        )
        return channel

    def _threshold(self, chosen: float | None) -> float:
        return max(self.min_confidence if chosen is None else chosen, _LOWEST_THRESHOLD)

    @cached_property
    def _sampler(self) -> "ErrorSampler":
        from spellchan.channel.sampling import ErrorSampler

        return ErrorSampler(self.components.rules())

    def _word_checks(self) -> list[WordCheck]:
        checks: list[WordCheck] = []
        if self.options.variety:
            from spellchan.orthography.varieties import Variety

            checks.append(Variety(self.language, self.options.variety, split_words(self.options.words)[0]))
        if "capitals" in self.options.also:
            from spellchan.orthography.capitals import Capitals

            checks.append(Capitals(self.model, split_words(self.options.words)[0]))
        return checks

    def _second_pass(self, deep: bool | str) -> "SecondPass | None":
        from spellchan.rescoring.scorers.opening import scorer_for
        from spellchan.rescoring.second_pass import SecondPass
        from spellchan.rescoring.weights import settings_for

        language = second_pass_settings(self.model.settings)
        name = deep if isinstance(deep, str) else language["model"]
        scorer = scorer_for(name)
        settings = settings_for(scorer, language, self.config.channel_name)
        if settings is None:
            test = f"a short test of the language ({self.language})"
            problem = (
                f"fails {test}" if "test" in language else f"is not {language['model']}, and cannot be given {test}"
            )
            warnings.warn(f"{name} {problem}, so there is no second pass", DeepWarning, stacklevel=1)
            return None
        base = self._base and self._base.second_pass
        config = replace(self.config, overrides=settings["wider"], base=base.components if base else None)
        return SecondPass(_assembled(config), scorer, settings)

    def _scan_config(self) -> PipelineConfig:
        return PipelineConfig(self.model, "ocr", tuple(split_words(self.options.words)[0]), self.options.keyboard)


def _assembled(config: PipelineConfig) -> Components:
    with config.model.reading():
        components: Components = _pipeline_module(config, "pipeline").assemble(config)
    return components


def _pipeline_module(config: PipelineConfig, module: str) -> ModuleType:
    script = config.model.settings.get("script", "alphabet")
    return import_module(f"{_PIPELINES[script, config.channel_name]}.{module}")
