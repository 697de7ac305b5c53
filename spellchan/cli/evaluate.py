"""`spellchan evaluate`: score a corrector on a test set, or on files against their gold versions."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from spellchan.cli.options import (
    PATH,
    corrector_options,
    encoding_option,
    field_option,
    json_option,
    print_json,
    syntax_option,
)
from spellchan.cli.terminal import USER_ERROR, complain, visible, visible_path
from spellchan.documents.checker import Checker
from spellchan.documents.discovery import is_clean_artifact
from spellchan.documents.encoding.reading import read_lines
from spellchan.errors import InputError, OptionError, SpellchanError
from spellchan.evaluation import calibration
from spellchan.evaluation.files import aligned_rows, has_parallel_lines, is_scan, paired_files
from spellchan.evaluation.metrics import KINDS, ScoredRow, Scores, label_edits
from spellchan.evaluation.sets import Example, read_parallel, read_set, read_split_set, sample_errors
from spellchan.evaluation.side_by_side import ScoredFile, side_by_side
from spellchan.project.factory import CheckerFactory

RowMaker = Callable[[Checker], Iterable[ScoredRow]]  # corrects at once, and aligns lazily, so that only that is timed

_LEAST_PLOTTED = 0.02


@click.command()
@click.argument("path", metavar="SET", type=PATH)
@click.argument("gold", required=False, type=PATH)
@click.option("--pool", type=PATH, multiple=True, metavar="SET", help="Score this set's rows along with the first's.")
@click.option("--output", type=PATH, metavar="PATH", help="Score this output, as of clean or another tool.")
@click.option("--report", type=PATH, metavar="FILE", help="Write an HTML page with the texts side by side.")
@field_option
@click.option("--mistakes", type=click.IntRange(min=0), default=10, show_default=True, help="How many to list.")
@click.option("--plot", type=PATH, metavar="FILE", help="Draw the reliability and precision-recall curves.")
@click.option("--make-set", is_flag=True, help="SET is clean text: print it as a test set with sampled errors.")
@click.option("--error-rate", type=click.FloatRange(0, 1), default=0.1, show_default=True, help="For --make-set.")
@click.option("--seed", type=int, default=0, show_default=True, help="For --make-set.")
@json_option
@syntax_option
@encoding_option
@corrector_options()
def evaluate(factory: CheckerFactory, path: Path, gold: Path | None, **options: Any) -> int:
    """Score the corrector on SET, which holds noisy<TAB>gold rows, or is the noisy side of GOLD.

    With GOLD, both are files of any format, or folders of them, which are paired by name.
    """
    checker = factory.checker(syntax=options["syntax"], encoding=options["encoding"], field=options["field"])
    if options["make_set"]:
        lines = read_lines(path, checker.language, checker.encoding)
        for row in sample_errors(checker.corrector, lines, options["error_rate"], options["seed"]):
            print(*row, sep="\t")
        return 0
    if options["output"] and options["plot"]:
        raise click.UsageError("--plot needs confidences, which --output does not have.")
    if (report := options["report"]) and report.is_file() and report.stat().st_size and not is_clean_artifact(report):
        raise OptionError(f"{report} exists, and is not a report; choose another name")
    makers = _row_makers(checker, path, gold, options)
    total, files, seconds = Scores(checker.corrector.knows), list[ScoredFile](), 0.0
    for name, (own, make_rows) in makers.items():
        scores, started = Scores(checker.corrector.knows), time.perf_counter()
        try:
            rows = make_rows(own)
        except InputError as error:
            if len(makers) == 1:
                raise
            complain(str(error))
            continue
        seconds += time.perf_counter() - started
        rows = list(rows)
        for scored in rows:
            scores.add(*scored)
        total.add_all(scores)
        files.append(ScoredFile(name, scores.figures() | {"channel": _channel(own, options)}, rows if report else ()))
    figures = _figures(total, None if options["output"] else seconds, options["mistakes"])
    figures["channel"] = " and ".join(sorted({file.figures["channel"] or "" for file in files})) or None
    if path.is_dir():
        figures["files"] = [{"file": file.name, **file.figures} for file in files]
    if options["plot"]:
        eager = (
            (_with(own, min_confidence=_LEAST_PLOTTED), make) for own, make in (makers[file.name] for file in files)
        )
        labelled = [edit for own, make in eager for row in make(own) for edit in row.labelled]
        calibration.plot(labelled, total.counts["all", "errors"], checker.corrector.min_confidence, options["plot"])
    if report:
        try:
            report.write_text(side_by_side(files, figures), "utf-8", "replace")
        except OSError as error:
            raise SpellchanError(f"cannot write {report}: {error.strerror}") from None
    (print_json if options["as_json"] else _print_table)(figures)
    return USER_ERROR if len(files) < len(makers) else 0


def _row_makers(
    checker: Checker, path: Path, gold: Path | None, options: dict[str, Any]
) -> dict[str, tuple[Checker, RowMaker]]:
    """One for each file, by its name. Files in OCR's formats get that channel, unless another is asked for."""
    language, encoding, output = checker.language, checker.encoding, options["output"]
    if not gold and (path.is_dir() or is_scan(path, checker.read_options)):
        raise InputError(f"{path} is no set of noisy<TAB>gold rows; name its gold version after it")
    pairs = paired_files(path, gold, output, complain) if gold else []
    if not gold or (not path.is_dir() and has_parallel_lines(pairs[0], checker.read_options)):
        rows = read_split_set(path, gold, language, encoding) if gold else read_set(path, language, encoding)
        rows += [row for other in options["pool"] for row in read_set(other, language, encoding)]
        lines = read_parallel(output, [row.noisy for row in rows], language) if output else None
        return {path.name: (checker, partial(_set_rows, rows, lines))}
    if options["pool"]:
        raise click.UsageError("--pool joins sets of rows; to score several files, give two folders.")
    is_default = click.get_current_context().get_parameter_source("channel") is ParameterSource.DEFAULT
    for_scans = cache(lambda: _with(checker, channel="ocr") if is_default and not output else checker)
    return {
        pair.name: (
            for_scans() if is_scan(pair.noisy, checker.read_options) else checker,
            partial(aligned_rows, pair, warn=complain),
        )
        for pair in pairs
    }


def _with(checker: Checker, **options: Any) -> Checker:
    return replace(checker, corrector=checker.corrector.with_options(**options))


def _channel(checker: Checker, options: dict[str, Any]) -> str | None:
    return None if options["output"] else checker.engine_for("").config.channel_name


def _set_rows(rows: list[Example], outputs: list[str] | None, checker: Checker) -> Iterator[ScoredRow]:
    if outputs is not None:
        return (ScoredRow(*row, line) for row, line in zip(rows, outputs, strict=True))
    results = zip(rows, list(checker.corrector.check_many(row.noisy for row in rows)), strict=True)
    return (ScoredRow(*row, result.corrected, label_edits(*row, result.edits)) for row, result in results)


def _figures(scores: Scores, seconds: float | None, mistakes: int) -> dict[str, Any]:
    return scores.figures() | {
        "calibration_error": calibration.calibration_error(scores.labelled),
        "words_per_second": None if seconds is None else round(scores.counts["words"] / max(seconds, 1e-9)),
        "mistakes": [
            {"written": written, "output": output, "gold": meant, "count": count}
            for (written, output, meant), count in scores.mistakes.most_common(mistakes)
        ],
    }


def _print_files(figures: Any) -> None:
    rates = [f"{rate}_{when}" for rate in ("wer", "cer") for when in ("before", "after")]
    print(f"{'':9}{'word errors':>18}{'character errors':>18}\n{'words':>9}{'   before    after' * 2}  file")
    for file in (*figures["files"], figures | {"file": "all"}):
        print(f"{file['words']:9,}{''.join(f'{file[rate]:8.2f}%' for rate in rates)}  {visible_path(file['file'])}")
    print()


def _print_table(figures: Any) -> None:
    if "files" in figures:
        _print_files(figures)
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
    if channel := figures["channel"]:
        print(f"{'channel':22}{channel}{' (for OCR text, give --channel ocr)' * ('keyboard' in channel)}")
    if figures["mistakes"]:
        print(f"\ncommonest mistakes\n{'count':>7}  {'written':20}{'output':20}gold")
    for mistake in figures["mistakes"]:
        print(visible("{count:7}  {written:19} {output:19} {gold}".format(**mistake)))
