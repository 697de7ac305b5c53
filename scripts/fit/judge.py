"""Fit the judge's weights by maximum likelihood, and write them into the model's settings.json.

A set is a file of `noisy<TAB>gold` rows, a file of clean text, or a folder of proofread documents, which is checked as
one project after a few errors are injected. `SET,2,0.1,1` gives a set the weight 2, assumes that its gold leaves a
tenth of the errors unmarked, and uses every row. By default only the even rows or files are used, so that the odd ones
are held out. `@FILE` reads the sets from a file, such as those in scripts/fit/sets/. Needs the `build` extra.

`MODEL=SET` decodes a set with another model, so that languages can pool their examples. `--lang any` fits the weights
that a newly trained language starts with, which are also the prior for German and French.
"""

import argparse
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from scripts.fit.datasets import Row, SetOptions, parse_in_data_folder, read_rows, read_sets
from scripts.fit.error_injection import ErrorInjector, ErrorRates, Errors
from scripts.fit.objective import LabelledEdit, Objective
from scripts.fit.weights import ANY, prior_weights, save_weights, starting_judge
from spellchan import Corrector
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.decoding.pipeline import Span
from spellchan.decoding.results import TracedEdit
from spellchan.decoding.usage import Usage
from spellchan.documents.document import Document
from spellchan.documents.passages import Passage
from spellchan.model.model import Model, open_model

TRUE_ERRORS = Path(__file__).resolve().parent / "sets" / "typos.txt"
PAGE_ROWS = 100

Trace = list[TracedEdit]
Tracer = Callable[[Engine, str, Iterable[Span], Usage | None], Trace]


def labelled_candidates(engine: Engine, rows: Sequence[Row], page_rows: int, step: int) -> Iterator[list[LabelledEdit]]:
    """For every `step`-th row, every edit that the judge weighs. The rows are decoded `page_rows` at a time."""
    is_marked = any(noisy != gold for noisy, gold in rows)
    for page_start in range(0, len(rows), page_rows):
        page = rows[page_start : page_start + page_rows]
        if page_rows == 1 and page_start % step:
            continue
        text = "\n".join(noisy for noisy, _ in page)
        trace = judged(engine, text)
        trace = trace if is_marked else without_true_errors(engine, text, trace)
        yield from islice(row_candidates(engine, page, trace), -page_start % step, None, step)


def judged(engine: Engine, text: str, protect: Iterable[Span] = (), usage: Usage | None = None) -> Trace:
    trace: Trace = []
    engine.components.decoder.decode(text, 1, protect, (), usage, trace)
    return trace


def row_candidates(engine: Engine, rows: Sequence[Row], trace: Trace) -> Iterator[list[LabelledEdit]]:
    """`trace` is that of the rows as lines of one text."""
    offset = 0
    for noisy, gold in rows:
        inside = [edit for edit in trace if offset <= edit.start and edit.end <= offset + len(noisy)]
        yield label(engine, noisy, gold, shifted(inside, -offset))
        offset += len(noisy) + 1


def shifted(trace: Trace, offset: int) -> Trace:
    return [edit._replace(start=edit.start + offset, end=edit.end + offset) for edit in trace]


def without_true_errors(engine: Engine, text: str, trace: Trace) -> Trace:
    """Leave out the edits at known typos of proofread text, which are not false alarms."""
    columns = [at for at, name in enumerate(engine.components.features) if name in ("misspelling", "article")]
    spans = [(edit.start, edit.end) for edit in trace if any(edit.features[at] for at in columns)]
    spans += [found.span() for found in _true_errors().finditer(text)] if trace else []
    return [edit for edit in trace if not any(start < edit.end and edit.start < end for start, end in spans)]


@cache
def _true_errors() -> re.Pattern[str]:
    lines = TRUE_ERRORS.read_text("utf-8").splitlines()[1:]
    return re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, lines))})(?!\w)")


def label(engine: Engine, noisy: str, gold: str, trace: Trace) -> list[LabelledEdit]:
    """An edit is right if each word that it changes brings the row nearer to the gold, by word edit distance."""

    def words(text: str) -> list[str]:
        folded = engine.components.tokenizer.fold(text)
        return [folded[start:end] for start, end in engine.components.decoder.tokenizer.tokenize(text).spans()]

    spans, seen, meant = engine.components.decoder.tokenizer.tokenize(noisy).spans(), words(noisy), words(gold)
    starts, ends = [start for start, _ in spans], [end for _, end in spans]
    before = Levenshtein.distance(seen, meant)
    candidates = []
    for start, end, text, real_word, features in trace:
        first, last = bisect_right(ends, start), bisect_left(starts, end)
        new = words(text) if before else []
        gain = before and before - Levenshtein.distance([*seen[:first], *new, *seen[last:]], meant)
        changed = max(Levenshtein.distance(seen[first:last], new), 1)
        candidates.append(LabelledEdit(first, last, gain if gain >= changed else 0, real_word, features))
    return candidates


def document_candidates(
    engine: Engine, folder: Path, step: int, tracer: Tracer = judged
) -> Iterator[list[LabelledEdit]]:
    corrector = Corrector("", engine, Options())
    injected = list(ErrorInjector(corrector, engine.model).documents(folder, ErrorRates()))
    passages = [Document.of(text, path.name).passages[0] for path, text, _ in injected]
    usage = corrector.survey((passage.text, passage.protected) for passage in passages)
    for (_, _, errors), passage in list(zip(injected, passages, strict=True))[::step]:
        trace = tracer(engine, passage.text, passage.not_prose(corrector.language), usage)
        yield injected_candidates(engine, passage, errors, trace)


def injected_candidates(engine: Engine, passage: Passage, errors: Errors, trace: Trace) -> list[LabelledEdit]:
    injected = [edit for edit in trace if (passage.source_offset(edit.start), passage.source_end(edit.end)) in errors]
    kept = {
        (edit.start, edit.end, edit.text): edit
        for edit in (*without_true_errors(engine, passage.text, trace), *injected)
    }
    candidates = []
    for start, end, text, real_word, features in kept.values():
        meant = errors.get((passage.source_offset(start), passage.source_end(end)))
        candidates.append(
            LabelledEdit(start, end, engine.components.tokenizer.fold(meant or "?") == text, real_word, features)
        )
    return candidates


def unbounded_engine(model: Model, options: Options) -> Engine:
    """An engine that prunes no candidate by its odds, since those depend on the weights about to change."""
    settings = model.settings["channels"]["keyboard" if options.channel == "keyboard" else "ocr"]
    judge = settings["judge"]
    settings["judge"] = judge | {"least_odds": -99, "sure_odds": 99}
    engine = Engine(model, options)
    settings["judge"] = judge
    return engine


def set_candidates(model: Model, options: Options, path: Path, step: int) -> Iterator[list[LabelledEdit]]:
    """Scans are decoded by the page. Clean text never is: with less context, false alarms are likelier."""
    rows = [] if path.is_dir() else read_rows(path)
    is_scan = options.channel == "ocr" and any(noisy != gold for noisy, gold in rows)
    if is_scan:
        pages = ["\n".join(noisy for noisy, _ in rows[at : at + PAGE_ROWS]) for at in range(0, len(rows), PAGE_ROWS)]
        options = Options(Engine(model, options).adapt(pages))
    engine = unbounded_engine(model, options)
    return (
        labelled_candidates(engine, rows, PAGE_ROWS if is_scan else 1, step)
        if rows
        else document_candidates(engine, path, step)
    )


def gather(
    model: Model, options: Options, sets: Mapping[Path, SetOptions], objective: Objective | None = None
) -> Objective:
    objective = objective or Objective([*Engine(model, options).components.features])
    for path, set_options in sets.items():
        for candidates in set_candidates(model, options, path, int(set_options.step)):
            objective.add(candidates, set_options)
    return objective


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", metavar="SET[,WEIGHT[,UNMARKED[,STEP]]]")
    parser.add_argument("--lang", default="en", help="a shipped language, a model's folder, or any")
    parser.add_argument("--channel", default="keyboard")
    options = parse_in_data_folder(parser)
    section, channel = ("channels", options.channel, "judge"), Options(options.channel)
    objective = None
    for given in options.sets:
        decoding_model, _, one = given.rpartition("=")
        objective = gather(open_model(decoding_model or options.lang), channel, read_sets([one]), objective)
    assert objective is not None
    if options.lang == ANY:
        folder, language, judge = None, ANY, starting_judge(options.channel)
    else:
        model = open_model(options.lang)
        folder, language = model.folder, model.settings["language"]
        judge = model.settings["channels"][options.channel]["judge"]
    save_weights(folder, section, objective.fit(*prior_weights(language, options.channel, judge)))


if __name__ == "__main__":
    main()
