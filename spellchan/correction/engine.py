"""Pick the room that a model and the options call for, and add what holds in every room: the user's lists."""

import warnings
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from spellchan.channel.learned import LearnedChannel
from spellchan.correction.options import Options, split_words
from spellchan.correction.orthography import with_orthography
from spellchan.decoding.pipeline import Collection, Components, PipelineConfig
from spellchan.errors import DeepWarning, OptionError
from spellchan.model.model import Model
from spellchan.model.upgrading import second_pass_settings
from spellchan.text.accents import composed
from spellchan.text.conversion import Conversion

if TYPE_CHECKING:
    from spellchan.rescoring.second_pass import SecondPass

Listings = dict[str, tuple[str, str]]  # what is replaced whatever the context: folded form -> (replacement, kind)

# By the model's script and the channel. A room has `parts.assemble`; one for scans has `adaptation.adapt` and `learn`.
# They go by name so that start-up pays only for the room in use.
_PIPELINES = {
    ("alphabet", "keyboard"): "spellchan.typed",
    ("alphabet", "ocr"): "spellchan.scanned",
    ("han", "keyboard"): "spellchan.chinese",
    ("han", "ocr"): "spellchan.chinese",
}


class Engine:
    def __init__(self, model: Model, options: Options, beneath: "Engine | None" = None) -> None:
        """`beneath` is an engine whose options differ only in having just the first of the words. It is built upon."""
        language = model.settings["language"]
        if isinstance(options.channel, LearnedChannel) and options.channel.language != language:
            raise OptionError(f"the channel was learned for {options.channel.language}, not {language}; learn it again")
        self.model, self.options = model, options
        self.beneath: Engine | None = beneath and (beneath.beneath or beneath)
        beneath = self.beneath
        words, forced = split_words(tuple(map(composed, options.words[len(beneath.options.words) if beneath else 0 :])))
        self.conversion = model.shared("conversion", lambda: Conversion(model.settings.get("conversions", {})))
        words = list(map(self.conversion, words))
        self.config = PipelineConfig(
            model, options.channel, tuple(words), options.keyboard, beneath.components if beneath else None
        )
        self.components: Components = with_orthography(_assembled(self.config), model, self.conversion)
        tokenizer, own = self.components.tokenizer, set(map(self.components.tokenizer.fold, words))
        informal = model.settings.get("informal", {}) if options.informal else {}
        is_blocked = self.components.decoder.vocabulary.is_blocked
        informal = {form: full for form, full in informal.items() if not is_blocked(tokenizer.fold(full))}
        listings = beneath.informal if beneath else {form: (full, "informal") for form, full in informal.items()}
        self.informal: Listings = {form: listing for form, listing in listings.items() if form not in own}
        self.forced: Listings = {tokenizer.fold(wrong): (right, "forced") for wrong, right in forced.items()}
        layers = [layer for layer in (self.forced, beneath.forced if beneath else {}, self.informal) if layer]
        self.listed: Mapping[str, tuple[str, str]] = ChainMap(*layers) if len(layers) > 1 else next(iter(layers), {})
        lengths = (len(tokenizer.tokenize(form).spans()) for form in forced)
        self.longest_listed: int = max([beneath.longest_listed if beneath else 1, *lengths])
        self.second_pass = self._second_pass(options.deep) if options.deep else None

    @property
    def min_confidence(self) -> float:
        """The model's own threshold."""
        settings = self.second_pass.settings if self.second_pass else {}
        return float(settings.get("min_confidence", self.config.settings["min_confidence"]))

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

    def _second_pass(self, deep: bool | str) -> "SecondPass | None":
        from spellchan.rescoring.scorers.opening import open_scorer
        from spellchan.rescoring.second_pass import SecondPass
        from spellchan.rescoring.weights import settings_for

        language = second_pass_settings(self.model.settings)
        name = deep if isinstance(deep, str) else language["model"]
        scorer = open_scorer(name)
        settings = settings_for(scorer, language, self.config.channel_name)
        if settings is None:
            test = f"a short test of the language ({self.model.settings['language']})"
            fault = f"fails {test}" if "test" in language else f"is not {language['model']}, and cannot be given {test}"
            warnings.warn(f"{name} {fault}, so there is no second pass", DeepWarning, stacklevel=1)
            return None
        beneath = self.beneath and self.beneath.second_pass
        config = replace(self.config, overrides=settings["wider"], base=beneath.components if beneath else None)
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
