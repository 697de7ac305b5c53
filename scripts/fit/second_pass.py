"""Fit the second pass's weights, and write them into the model's settings.json.

Sets are given as for scripts.fit.judge. The weights now in the settings say which features are used. Each has the prior
mean 0, except that the first pass's log odds have 1 and the pinned keep their values. The masked model's scores
are cached, so a second run is quick. Needs the `build` and `deep` extras.
"""

import argparse
import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate
from pathlib import Path

from scripts.fit.datasets import Row, SetOptions, parse_in_data_folder, read_rows, read_sets
from scripts.fit.judge import Trace, document_candidates, row_candidates, shifted, without_true_errors
from scripts.fit.objective import LabelledEdit, Objective
from scripts.fit.weights import save_weights
from spellchan.batch.sampling import all_texts, sample
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.decoding.pipeline import DecoderInput, Span
from spellchan.decoding.results import TracedEdit
from spellchan.decoding.usage import Usage
from spellchan.documents.discovery import FoundFile
from spellchan.documents.source import ReadOptions, Source
from spellchan.model.model import open_model
from spellchan.rescoring.scorers.caching import scores_kept
from spellchan.rescoring.second_pass import Features, FirstPass, with_features
from spellchan.text.code import code_spans

# The documents here have typos injected, so they say nothing about a long text without any. In such a text an odd word
# is mostly intended, but real-word errors survive the removal of typos. scripts.compare.second_pass measures both.
PINNED = ("clean_text",)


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
                TracedEdit(*held.edit.span, held.replacement.text, held.real_word, [*held.features, *features])
            )
    return trace


def scan_candidates(engine: Engine, rows: Sequence[Row], step: int) -> Iterator[list[LabelledEdit]]:
    """Adapted and cut into blocks as `clean` would, so that measuring finds its predictions in the cache."""
    starts = list(accumulate(len(noisy) + 1 for noisy, _ in rows))
    with tempfile.TemporaryDirectory() as folder:
        item = FoundFile("scan.txt", Path(folder, "scan.txt"))
        item.path.write_text("".join(f"{noisy}\n" for noisy, _ in rows), "utf-8")
        read = partial(Source, read_options=ReadOptions(engine.model.settings["language"]))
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


def set_candidates(engine: Engine, path: Path, step: int) -> Iterator[list[LabelledEdit]]:
    if path.is_dir():
        yield from document_candidates(engine, path, step, rescored)
        return
    rows = read_rows(path)
    is_marked = any(noisy != gold for noisy, gold in rows)
    if is_marked and engine.options.channel == "ocr":
        yield from scan_candidates(engine, rows, step)
        return
    for noisy, gold in rows[::step]:
        trace = rescored(engine, noisy)
        yield from row_candidates(
            engine, [(noisy, gold)], trace if is_marked else without_true_errors(engine, noisy, trace)
        )


def gather(engine: Engine, sets: Mapping[Path, SetOptions]) -> Objective:
    objective = Objective([*engine.components.features, *Features._fields])
    for path, set_options in sets.items():
        for candidates in set_candidates(engine, path, int(set_options.step)):
            objective.add(candidates, set_options)
    return objective


@scores_kept()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", metavar="SET[,WEIGHT[,UNMARKED[,STEP]]]")
    parser.add_argument("--lang", default="en")
    parser.add_argument("--channel", default="keyboard")
    options = parse_in_data_folder(parser)
    engine = Engine(open_model(options.lang), Options(options.channel, deep=True))
    assert engine.second_pass
    weights = engine.second_pass.settings["weights"]
    start = {
        group: {name: value if name in PINNED else float(name == "first") for name, value in given.items()}
        for group, given in weights.items()
    }
    fitted = gather(engine, read_sets(options.sets)).fit(start, PINNED)
    save_weights(engine.model.folder, ("deep", options.channel), {"weights": fitted})


if __name__ == "__main__":
    main()
