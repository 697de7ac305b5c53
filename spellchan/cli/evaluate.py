"""`spellchan evaluate`: score a corrector on a test set."""

import time
from pathlib import Path
from typing import Any

import click

from spellchan.cli.options import PATH, corrector_options, encoding_option, json_option, print_json
from spellchan.cli.terminal import visible
from spellchan.corrector import Corrector
from spellchan.documents.encoding.reading import read_lines
from spellchan.evaluation import calibration
from spellchan.evaluation.metrics import KINDS, Scores, label_edits
from spellchan.evaluation.sets import Example, read_parallel, read_set, read_split_set, sample_errors
from spellchan.project.factory import CheckerFactory

_LEAST_PLOTTED = 0.02


@click.command()
@click.argument("path", metavar="SET", type=PATH)
@click.argument("gold", required=False, type=PATH)
@click.option("--pool", type=PATH, multiple=True, metavar="SET", help="Score this set's rows along with the first's.")
@click.option("--output", type=PATH, metavar="FILE", help="Score another tool's output, a line for each row.")
@click.option("--mistakes", type=click.IntRange(min=0), default=10, show_default=True, help="How many to list.")
@click.option("--plot", type=PATH, metavar="FILE", help="Draw the reliability and precision-recall curves.")
@click.option("--make-set", is_flag=True, help="SET is clean text: print it as a test set with sampled errors.")
@click.option("--error-rate", type=click.FloatRange(0, 1), default=0.1, show_default=True, help="For --make-set.")
@click.option("--seed", type=int, default=0, show_default=True, help="For --make-set.")
@json_option
@encoding_option
@corrector_options()
def evaluate(factory: CheckerFactory, path: Path, gold: Path | None, encoding: str | None, **options: Any) -> None:
    """Score the corrector on SET, which holds noisy<TAB>gold rows, or is the noisy side of the file GOLD."""
    corrector = factory.corrector()
    language = corrector.language
    if options["make_set"]:
        for row in sample_errors(
            corrector, read_lines(path, language, encoding), options["error_rate"], options["seed"]
        ):
            print(*row, sep="\t")
        return
    if options["output"] and options["plot"]:
        raise click.UsageError("--plot needs confidences, which --output does not have.")
    rows = read_split_set(path, gold, language, encoding) if gold else read_set(path, language, encoding)
    rows += [row for other in options["pool"] for row in read_set(other, language, encoding)]
    scores, speed = Scores(corrector.knows), None
    if options["output"]:
        for row, line in zip(
            rows, read_parallel(options["output"], [row.noisy for row in rows], language), strict=True
        ):
            scores.add(*row, line)
    else:
        speed = _run(corrector, rows, scores)
    figures = scores.figures() | {
        "calibration_error": calibration.calibration_error(scores.labelled),
        "words_per_second": speed,
        "mistakes": [
            {"written": written, "output": output, "gold": meant, "count": count}
            for (written, output, meant), count in scores.mistakes.most_common(options["mistakes"])
        ],
    }
    if options["plot"]:
        eager = corrector.with_options(min_confidence=_LEAST_PLOTTED)
        results = zip(rows, eager.check_many(row.noisy for row in rows), strict=True)
        labelled = [edit for row, result in results for edit in label_edits(*row, result.edits)]
        calibration.plot(labelled, scores.counts["all", "errors"], corrector.min_confidence, options["plot"])
    (print_json if options["as_json"] else _print_table)(figures)


def _run(corrector: Corrector, rows: list[Example], scores: Scores) -> int:
    """Returns words a second."""
    started = time.perf_counter()
    results = list(corrector.check_many(row.noisy for row in rows))
    seconds = time.perf_counter() - started
    for row, result in zip(rows, results, strict=True):
        scores.add(*row, result.corrected, result.edits)
    return round(scores.counts["words"] / max(seconds, 1e-9))


def _print_table(figures: Any) -> None:
    print(f"{'':24}{'detection':^27}{'correction':^27}".rstrip())
    print(f"{'':10}{'errors':>7}{'edits':>7}" + f"{'precision':>11}{'recall':>8}{'F1':>8}" * 2)
    for name, group in (("all", figures), *((kind.replace("_", "-"), figures[kind]) for kind in KINDS)):
        cells = (
            "{precision:11.1f}{recall:8.1f}{f1:8.1f}".format(**group[task]) for task in ("detection", "correction")
        )
        print(f"{name:10}{group['errors']:7}{group['edits']:7}{''.join(cells)}")
    print(f"\n{'correct words broken':22}{figures['broken']:.2f}%")
    for label, name in (("word error rate", "wer"), ("character error rate", "cer")):
        before, after, cut = (figures[f"{name}_{when}"] for when in ("before", "after", "cut"))
        print(f"{label:22}{before:.2f}% → {after:.2f}% ({cut:.1f}% removed)")
    for label, name in (("calibration error", "calibration_error"), ("words a second", "words_per_second")):
        if figures[name] is not None:
            print(f"{label:22}{figures[name]:,}")
    if figures["mistakes"]:
        print(f"\ncommonest mistakes\n{'count':>7}  {'written':20}{'output':20}gold")
    for mistake in figures["mistakes"]:
        print(visible("{count:7}  {written:19} {output:19} {gold}".format(**mistake)))
