"""The entry point of `spellchan train`: train from a parent model if there is one, and otherwise from scratch."""

from pathlib import Path

from spellchan.channel.keyboards import neighbouring_keys
from spellchan.model.folder import MANIFEST, shipped_languages
from spellchan.training.adapt.train import train_from_parent
from spellchan.training.inputs import LANGUAGE_CODE
from spellchan.training.options import TrainingOptions, TrainingProgress


def train(options: TrainingOptions, progress: TrainingProgress | None = None) -> None:
    progress = progress or TrainingProgress()
    if options.keyboard:
        neighbouring_keys(options.keyboard)  # refuses an unknown layout
    if options.dictionary or not (options.base or options.lang is None or _names_a_model(options.lang)):
        from spellchan.training.from_scratch.train import train_from_scratch  # only this loads spylls

        train_from_scratch(options, progress)
    else:
        train_from_parent(options, progress)


def _names_a_model(lang: str) -> bool:
    return lang in shipped_languages() or (Path(lang, MANIFEST).is_file() and not LANGUAGE_CODE.fullmatch(lang))
