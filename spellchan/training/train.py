"""The entry point of `spellchan train`: train from a parent model if there is one, and otherwise from scratch."""

from importlib.util import find_spec
from pathlib import Path

from spellchan.channel.keyboards import neighbouring_keys
from spellchan.errors import OptionError
from spellchan.model.folder import MANIFEST, shipped_languages
from spellchan.training.adapt.train import train_from_parent
from spellchan.training.assembly import replacing_folder
from spellchan.training.inputs import LANGUAGE_CODE, check_options
from spellchan.training.options import TrainingOptions, TrainingProgress


def train(options: TrainingOptions, progress: TrainingProgress | None = None) -> None:
    progress = progress or TrainingProgress()
    if options.keyboard:
        neighbouring_keys(options.keyboard)  # refuses an unknown layout
    if not options.sentence_model:
        _train_ngrams(options, progress, options.out)
        return
    if not options.corpus:
        raise OptionError("a sentence model is trained on text; give a corpus")
    if not find_spec("torch"):
        raise OptionError('a sentence model needs PyTorch, which the torch extra has: pip install ".[torch]"')
    from spellchan.training.sentence_model.adding import add_sentence_model  # only this loads PyTorch

    check_options(options)
    with replacing_folder(options.out) as new:  # so that a run that is stopped leaves the old model whole
        _train_ngrams(options, progress, new)
        add_sentence_model(options, progress, new)


def _train_ngrams(options: TrainingOptions, progress: TrainingProgress, folder: Path) -> None:
    if options.dictionary or not (options.base or options.lang is None or _names_a_model(options.lang)):
        from spellchan.training.from_scratch.train import train_from_scratch  # only this loads spylls

        train_from_scratch(options, progress, folder)
    else:
        train_from_parent(options, progress, folder)


def _names_a_model(lang: str) -> bool:
    return lang in shipped_languages() or (Path(lang, MANIFEST).is_file() and not LANGUAGE_CODE.fullmatch(lang))
