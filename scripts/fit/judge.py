"""Fit the judge's weights by maximum likelihood, and write them into the model's settings.json.

A set is a file of `noisy<TAB>gold` rows, a file of clean text, or a folder of documents, which is checked as one
project. `SET,2,0.1,1,4` gives a set the weight 2, assumes that its gold leaves a tenth of the errors unmarked, uses
every row, and seeds errors into it at four times the usual rate. By default only the even rows or files are used, so
that the odd ones are held out. `@FILE` reads the sets from a file, such as those in scripts/fit/sets/.
Needs the `build` extra. English has its own command, scripts.fit.english.

`MODEL=SET` decodes a set with another model, so that languages can pool their examples. `--lang any` fits the weights
that a newly trained language starts with, which are also the prior for German and French.
"""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from scripts.fit.cascade import fit_from_prior, fitted_cascade, for_real_errors
from scripts.fit.datasets import Row, SetOptions, parse_in_data_folder, read_rows, read_sets
from scripts.fit.labelling import (
    Candidates,
    Tracer,
    judged,
    project_candidates,
    row_candidates,
    seeded_line_candidates,
    without_true_errors,
)
from scripts.fit.objective import Examples, Objective
from scripts.fit.weights import ANY, prior_weights, save_weights, starting_judge
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.decoding.judge import GROUPS
from spellchan.model.model import Model, open_model

PAGE_ROWS = 100
_MAX_FIELD = 25  # characters in a line, on average
_HOPELESS_ODDS = -11  # under the present weights; such an edit would add nothing to the likelihood


def labelled_candidates(
    engine: Engine, rows: Sequence[Row], page_rows: int, step: int, tracer: Tracer = judged
) -> Iterator[Candidates]:
    """For every `step`-th row, every edit that the judge weighs. The rows are decoded `page_rows` at a time."""
    is_marked = any(noisy != gold for noisy, gold in rows)
    for page_start in range(0, len(rows), page_rows):
        page = rows[page_start : page_start + page_rows]
        if page_rows == 1 and page_start % step:
            continue
        text = "\n".join(noisy for noisy, _ in page)
        trace = tracer(engine, text, (), None)
        trace = trace if is_marked else without_true_errors(engine, text, trace)
        yield from islice(row_candidates(engine, page, trace), -page_start % step, None, step)


def unbounded_engine(model: Model, options: Options) -> Engine:
    """An engine that computes every feature of nearly every edit, since the weights that prune are about to change."""
    settings = model.settings["channels"]["keyboard" if options.channel == "keyboard" else "ocr"]
    judge = settings["judge"]
    groups = {group: {"affinity_new": 0} | judge[group] for group in GROUPS if group in judge}
    settings["judge"] = judge | groups | {"least_odds": -99, "sure_odds": 99}
    if "sentence" in judge:
        limits = {"least_odds": dict.fromkeys(groups, _HOPELESS_ODDS), "sure_odds": 99}
        settings["judge"]["sentence"] = judge["sentence"] | {group: {} for group in groups} | limits
    engine = Engine(model, options)
    settings["judge"] = judge
    return engine


def typed_candidates(
    engine: Engine, endings_engine: Engine, path: Path, set_options: SetOptions, tracer: Tracer = judged
) -> Iterator[Candidates]:
    """Gold that corrects only spelling leaves wrong endings as they are, so they are not offered there."""
    step, seeding = int(set_options.step), set_options.seeding
    if path.is_dir():
        return project_candidates(endings_engine, path, step, seeding, tracer)
    if seeding:
        return seeded_line_candidates(endings_engine, [line for line, _ in read_rows(path)[::step]], seeding, tracer)
    return labelled_candidates(engine, read_rows(path), 1, step, tracer)


def scan_candidates(model: Model, options: Options, rows: Sequence[Row], step: int) -> Iterator[Candidates]:
    """Scans are adapted to, and decoded by the page. So are clean forms, which have a field on each line.

    Clean prose is decoded by the line: with less context, false alarms are likelier.
    """
    if all(noisy == gold for noisy, gold in rows) and sum(len(row[0]) for row in rows) > _MAX_FIELD * len(rows):
        return labelled_candidates(unbounded_engine(model, options), rows, 1, step)
    return labelled_candidates(unbounded_engine(model, adapted_options(model, options, rows)), rows, PAGE_ROWS, step)


def adapted_options(model: Model, options: Options, rows: Sequence[Row]) -> Options:
    pages = ["\n".join(noisy for noisy, _ in rows[at : at + PAGE_ROWS]) for at in range(0, len(rows), PAGE_ROWS)]
    engine = Engine(model, options)
    channel = engine.adapt(pages)
    if model.settings.get("script") == "han":  # its estimate of the noise depends on the very weights being fitted
        channel = replace(channel, noise=engine.learn(rows).noise)
    return Options(channel)


def with_endings(model: Model, options: Options) -> Options:
    has_endings = options.channel == "keyboard" and "ending" in model.settings["channels"]["keyboard"]["judge"]
    return replace(options, also=("endings",)) if has_endings else options


def gather(model: Model, options: Options, sets: Mapping[Path, SetOptions]) -> Examples:
    engines = unbounded_engine(model, options), unbounded_engine(model, with_endings(model, options))
    return [
        (candidates, set_options)
        for path, set_options in sets.items()
        for candidates in (
            typed_candidates(*engines, path, set_options)
            if options.channel == "keyboard" or set_options.seeding
            else scan_candidates(model, options, read_rows(path), int(set_options.step))
        )
        if candidates
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", metavar="SET[,WEIGHT[,UNMARKED[,STEP[,SEEDING]]]]")
    parser.add_argument("--lang", required=True, help="a shipped language, a model's folder, or any")
    parser.add_argument("--channel", default="keyboard")
    options = parse_in_data_folder(parser)
    section, channel, examples = ("channels", options.channel, "judge"), Options(options.channel), Examples()
    for given in options.sets:
        decoding_model, _, one = given.rpartition("=")
        model = open_model(decoding_model or options.lang)
        examples += gather(model, channel, read_sets([one]))
    objective = Objective.of(Engine(model, channel).components.features, examples)
    if options.lang == ANY:
        folder, language, judge = None, ANY, starting_judge(options.channel)
    else:
        model = open_model(options.lang)
        folder, language = model.folder, model.settings["language"]
        judge = model.settings["channels"][options.channel]["judge"]
    if language == "en":
        parser.error("the English judge is fitted by scripts.fit.english")
    first_stage = fit_from_prior(objective, *prior_weights(language, options.channel, judge))
    fitted = fitted_cascade(objective, judge, first_stage) if folder else for_real_errors(first_stage)
    save_weights(folder, section, fitted)


if __name__ == "__main__":
    main()
