"""The entry point of `spellchan train`: train from a parent model if there is one, and otherwise from scratch."""

from pathlib import Path

from spellchan.channel.keyboards import neighbouring_keys
from spellchan.model.folder import MANIFEST, shipped_languages
from spellchan.training.adapt.train import train_from_parent
from spellchan.training.options import LANGUAGE_CODE, Progress, Request


def train(request: Request, progress: Progress | None = None) -> None:
    progress = progress or Progress()
    if request.keyboard:
        neighbouring_keys(request.keyboard)
    if request.dictionary or not (request.base or request.lang is None or _names_a_model(request.lang)):
        from spellchan.training.from_scratch.train import train_from_scratch

        train_from_scratch(request, progress)
    else:
        train_from_parent(request, progress)


def _names_a_model(lang: str) -> bool:
    return lang in shipped_languages() or (Path(lang, MANIFEST).is_file() and not LANGUAGE_CODE.fullmatch(lang))
