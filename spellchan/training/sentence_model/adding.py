"""`train --sentence-model`: add one to a finished model, if it gains on held-out text."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spellchan.model.folder import SETTINGS, locate, write_manifest
from spellchan.model.model import SENTENCE_MODEL, open_model
from spellchan.model.tables import write_tables
from spellchan.text.conversion import Conversion
from spellchan.training.assembly import replacing_folder, write_settings
from spellchan.training.corpus.holdout import Holdout
from spellchan.training.inputs import corpus_passages
from spellchan.training.options import TrainingOptions, TrainingProgress
from spellchan.training.sentence_model.recipe import TrainingRun, WeightedText, sentence_tables

_CHARACTERS_READ = 200_000_000  # in all, unless the corpus is longer still: a quarter of an hour on a fast core
_MAX_EPOCHS = 6  # with more, the model learns a small corpus by heart
_CHARACTERS_PER_BATCH_TOKEN = 9000  # so that there are at least 1,500 batches
_MIN_BATCH = 256
_LIMITS = ("least_margin", "least_odds", "written_context", "sentence")


def add_sentence_model(options: TrainingOptions, progress: TrainingProgress, folder: Path) -> None:
    """The model in `folder` must have been trained without the part of the corpus that `Holdout` holds out."""
    model, holdout = open_model(folder, is_mapped=False), Holdout()
    convert = Conversion(model.settings.get("conversions", {}))

    def passages(holder: Holdout) -> Iterator[str]:
        return holder.training_part(
            map(convert, corpus_passages(options, model.settings["language"], TrainingProgress()))
        )

    size = sum(map(len, passages(holdout)))
    if not holdout.pieces:
        progress.warn("the corpus is too short to measure a sentence model on, so none was trained")
        return
    epochs = min(max(_CHARACTERS_READ / size, 1), _MAX_EPOCHS)
    run = TrainingRun(progress.say)
    batch = min(max(round(size * epochs / _CHARACTERS_PER_BATCH_TOKEN), _MIN_BATCH), run.tokens_per_batch)
    texts, held_out = [WeightedText(lambda: passages(Holdout()), epochs)], WeightedText(lambda: holdout.pieces, 1)
    tables = sentence_tables(model, texts, held_out, run._replace(tokens_per_batch=batch))
    with tempfile.TemporaryDirectory() as scratch:
        trial = Path(shutil.copytree(folder, Path(scratch, "model")))
        write_tables(trial / SENTENCE_MODEL, tables)
        write_settings(_asking(json.loads((trial / SETTINGS).read_bytes())), trial / SETTINGS)
        write_manifest(trial)
        gain = holdout.compared(folder, trial)
        progress.say(f"with the sentence model, {gain}")
        if gain.is_worthwhile:
            with replacing_folder(folder) as new:
                shutil.copytree(trial, new, dirs_exist_ok=True)
        else:
            kept = "; the base's own is kept" * (model.sentence_model is not None)
            progress.warn(f"that is no gain, so the new sentence model was left out: it needs more text{kept}")


def _asking(settings: dict[str, Any]) -> dict[str, Any]:
    """A judge that has no weights for a sentence model takes those that were fitted on a shipped language."""
    judge = settings["channels"]["keyboard"]["judge"]
    if "sentence" not in judge:
        shipped = json.loads((locate("zh" if settings.get("script") == "han" else "fr") / SETTINGS).read_bytes())
        judge |= {key: value for key, value in shipped["channels"]["keyboard"]["judge"].items() if key in _LIMITS}
    return settings
