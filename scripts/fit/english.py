"""Fit all the English weights by maximum likelihood, and write them into the model's settings.json.

The parts are fitted in order, since each builds on the one before: the judge for typed text and for scans, and then
the second pass for both. The sets are listed in scripts/fit/sets/, in the form that scripts.fit.judge describes.
Needs the `build` extra, and for the second pass `deep`.
"""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scripts.fit.cascade import OF_SCANS, OF_TYPED_TEXT, fit_first_stage, fitted_cascade
from scripts.fit.datasets import SetOptions, parse_in_data_folder, read_sets
from scripts.fit.estimation import Estimator
from scripts.fit.judge import gather
from scripts.fit.labelling import SETS
from scripts.fit.objective import Objective
from scripts.fit.second_pass import fit_second_pass
from scripts.fit.weights import prior_weights, save_weights
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.model.model import Model, open_model


def listed_sets(name: str, folder: Path = Path()) -> dict[Path, SetOptions]:
    return read_sets((SETS / f"{name}.txt").read_text("utf-8").split(), folder)


def fitted_judge(model: Model, options: Options, sets: Mapping[Path, SetOptions]) -> dict[str, Any]:
    """The judge's settings, with new weights.

    The scans have no seeded errors and no OCR confidences, so their first stage needs informed prior means.
    """
    channel = str(options.channel)
    judge = model.settings["channels"][channel]["judge"]
    objective = Objective.of(Engine(model, options).components.features, gather(model, options, sets))
    if channel == "keyboard":
        first = fit_first_stage(objective, judge)
    else:
        first = Estimator(objective, *prior_weights("en", channel, judge)).fit()
    return fitted_cascade(objective, judge, first, OF_TYPED_TEXT if channel == "keyboard" else OF_SCANS)


def main() -> None:
    parts = ("keyboard", "ocr", "deep-keyboard", "deep-ocr")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="fit this part alone")
    for part in parse_in_data_folder(parser).only or parts:
        model, channel = open_model("en"), part.removeprefix("deep-")
        if part == channel:
            judge = fitted_judge(model, Options(channel), listed_sets(part))
            save_weights(model.folder, ("channels", channel, "judge"), judge)
        else:
            fit_second_pass(model, channel, listed_sets(part), selects=channel == "keyboard")


if __name__ == "__main__":
    main()
