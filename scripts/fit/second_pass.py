"""Fit the second pass's weights, and write them into the model's settings.json.

Sets are given as for scripts.fit.judge. The weights now in the settings say which features are used. Each has the prior
mean 0, except that the first pass's log odds have 1. The masked model's scores are kept in the user's cache, so a
second run is quick. Needs the `build` and `deep` extras. English has its own command, scripts.fit.english.
"""

import argparse
import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate
from pathlib import Path

from scripts.fit.cascade import EARLY_FEATURES, OF_CLEAN_TEXT
from scripts.fit.datasets import Row, SetOptions, parse_in_data_folder, read_rows, read_sets
from scripts.fit.estimation import Estimator
from scripts.fit.judge import typed_candidates, with_endings
from scripts.fit.labelling import Candidates, Trace, row_candidates, shifted
from scripts.fit.objective import Objective
from scripts.fit.weights import Weights, save_weights
from spellchan.batch.sampling import all_texts, sample
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.decoding.pipeline import DecoderInput, Span
from spellchan.decoding.results import TracedEdit
from spellchan.decoding.usage import Usage
from spellchan.documents.discovery import FoundFile
from spellchan.documents.source import ReadOptions, TextSource
from spellchan.model.model import Model, open_model
from spellchan.rescoring.candidates import GROUPS
from spellchan.rescoring.scorers.caching import scores_kept
from spellchan.rescoring.second_pass import Features, FirstPass, with_features
from spellchan.text.code import code_spans


def rescored(
    engine: Engine,
    text: str,
    protect: Iterable[Span] = (),
    usage: Usage | None = None,
    is_used: Callable[[int], bool] = lambda place: True,
) -> Trace:
    """The edits that the model scores, each with the features of both passes."""
    assert engine.second_pass
    selector, uncertain = engine.second_pass.first_pass(DecoderInput(text, [*protect, *code_spans(text)], ()), usage)
    uncertain = [span for span in uncertain if is_used(selector.held[span.held[0]].edit.start)]
    trace = []
    for span, scores in zip(uncertain, engine.second_pass.scores([FirstPass(selector, uncertain)]), strict=True):
        for at, _, features in with_features(selector.held, span, scores):
            held = selector.held[at]
            trace.append(
                TracedEdit(*held.edit.span, held.replacement.text, int(held.real_word), [*held.features, *features])
            )
    return trace


def scan_candidates(engine: Engine, rows: Sequence[Row], step: int) -> Iterator[Candidates]:
    """Adapted and cut into blocks as `clean` would, so that measuring finds its predictions in the cache."""
    starts = list(accumulate(len(noisy) + 1 for noisy, _ in rows))
    with tempfile.TemporaryDirectory() as folder:
        item = FoundFile("scan.txt", Path(folder, "scan.txt"))
        item.path.write_text("".join(f"{noisy}\n" for noisy, _ in rows), "utf-8")
        read = partial(TextSource, read_options=ReadOptions(engine.model.settings["language"]))
        channel = engine.adapt(sample([item], read), all_texts([item], read))
        blocks = list(read(item.path).blocks())
    engine = Engine(engine.model, engine.options.updated(channel=channel))
    trace: Trace = []
    for block in blocks:

        def is_used(place: int, offset: int = block.offset) -> bool:
            return bisect_right(starts, offset + place) % step == 0

        found = rescored(engine, block.text, is_used=is_used)
        trace += shifted(found, block.offset)
    return row_candidates(engine, rows, trace)


def gather(model: Model, options: Options, sets: Mapping[Path, SetOptions]) -> Objective:
    engines = Engine(model, options), Engine(model, with_endings(model, options))
    objective = Objective([*engines[0].components.features, *Features._fields])
    for path, set_options in sets.items():
        rows = read_rows(path) if options.channel == "ocr" else []
        if any(noisy != gold for noisy, gold in rows):
            found = scan_candidates(engines[0], rows, int(set_options.step))
        else:
            found = typed_candidates(*engines, path, set_options, rescored)
        for candidates in found:
            objective.add(candidates, set_options)
    return objective


def fitted_weights(objective: Objective, used: Mapping[str, Iterable[str]] | None) -> Weights:
    """Of the features that are `used`, or with None of all that prove useful."""
    # What a recurring word and a clean text mean is left to the first pass, which has learned it from far more text.
    early = [name for name in EARLY_FEATURES if name not in ("repeats", "pair_repeats", *OF_CLEAN_TEXT)]
    features = used or dict.fromkeys(GROUPS, (*early, *Features._fields))
    estimator = Estimator(objective, {group: dict.fromkeys(features[group], 0.0) | {"first": 1.0} for group in GROUPS})
    return estimator.fit() if used else estimator.fit_sparsely()


@scores_kept()
def fit_second_pass(model: Model, channel: str, sets: Mapping[Path, SetOptions], *, selects: bool = False) -> None:
    objective = gather(model, Options(channel, deep=True), sets)
    weights = fitted_weights(objective, None if selects else model.settings["deep"][channel]["weights"])
    save_weights(model.folder, ("deep", channel), {"weights": weights})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", metavar="SET[,WEIGHT[,UNMARKED[,STEP]]]")
    parser.add_argument("--lang", required=True)
    parser.add_argument("--channel", default="keyboard")
    options = parse_in_data_folder(parser)
    fit_second_pass(open_model(options.lang), options.channel, read_sets(options.sets))


if __name__ == "__main__":
    main()
