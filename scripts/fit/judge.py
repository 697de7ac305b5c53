"""Fit the weights that turn an edit's features into its confidence, and write them into a language's settings.

A set is `noisy<TAB>gold` rows, clean text, or a folder of proofread documents, which is checked as one project with a
few errors put in. `SET,2,0.1,1` counts a set double, allows for a tenth of its errors being unmarked, and uses every
row; by default only the even rows or files are used, which leaves the odd ones to confirm the result. `@FILE` reads
sets from a file, as those in data/ have them. Needs the `build` extra.

`MODEL=SET` reads a set with another model, so that languages can pool their errors. `--lang any` fits the weights that
a newly trained language starts with, and those of German and French start from them.
"""

import argparse
import json
import os
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, reduce
from itertools import islice
from operator import getitem
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy import optimize, sparse

from scripts.fit.error_injection import Errors, Rates, Seeder
from spellchan import Corrector
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.decoding.pipeline import Span
from spellchan.decoding.usage import Usage
from spellchan.documents.document import Document
from spellchan.documents.passages import Passage
from spellchan.model.folder import SETTINGS
from spellchan.model.model import Model, open_model
from spellchan.training.assembly import write_settings
from spellchan.training.from_scratch.new_language import STARTING_SETTINGS

LANGUAGES = Path(__file__).resolve().parents[1] / "languages"
GROUPS = ("non_word", "real_word")
PULL = 1.0  # towards the starting weights, which is all that decides a feature the sets have few examples of
# The sets are single sentences with no engine behind them, and cannot say what the first two are worth. Children's
# dropped endings would make the third cheap, and that harms edited text. The sets' gold does not mind the fourth.
PINNED = ("repeats", "engine_doubt", "inflection", "noun_capital")
FEW_EXAMPLES = (*PINNED, "starts_capital")  # the other languages' sets have hardly a heading or a name that comes first
TRUE_ERRORS = Path(__file__).resolve().parent / "sets" / "typos.txt"
MOST_CHOICES = 600
PAGE_ROWS = 100

Row = tuple[str, str]
Trace = list[tuple[int, int, str, bool, list[float]]]
Tracer = Callable[[Engine, str, Iterable[Span], Usage | None], Trace]


class Trust(NamedTuple):
    weight: float = 1.0
    unmarked: float = 0.0  # the share of a set's true errors that its gold leaves as they are
    step: float = 2  # between the rows that are used


class Candidate(NamedTuple):
    first: int  # tokens, or characters of a document
    last: int
    gain: int  # word errors it removes, or 0 unless it is wholly right
    real_word: bool
    features: list[float]


@dataclass
class Problem:
    """Candidates that overlap form a site; a choice is a set of them that fit together. One choice a site is right."""

    features: Sequence[str]
    candidates: list[Candidate] = field(default_factory=list)
    choices: list[tuple[int, ...]] = field(default_factory=list)
    site_starts: list[int] = field(default_factory=list)
    right_choices: list[int] = field(default_factory=list)
    site_weights: list[float] = field(default_factory=list)
    site_unmarked: list[float] = field(default_factory=list)
    sites: list[int] = field(default_factory=list)  # of each candidate

    def add(self, candidates: Sequence[Candidate], trust: Trust) -> None:
        reach = 0
        site: list[Candidate] = []
        for candidate in sorted(candidates):
            if site and candidate.first >= reach:
                self._add_site(site, trust)
                site = []
            site.append(candidate)
            reach = max(reach, candidate.last)
        if site:
            self._add_site(site, trust)

    def _add_site(self, site: list[Candidate], trust: Trust) -> None:
        choices: list[tuple[int, ...]] = [()]
        for index, candidate in enumerate(site):
            choices += [
                (*choice, index) for choice in choices if not choice or site[choice[-1]].last <= candidate.first
            ]
            if len(choices) > MOST_CHOICES:
                return
        gains = [sum(site[index].gain or -99 for index in choice) - len(choice) / 100 for choice in choices]
        self.site_starts.append(len(self.choices))
        self.right_choices.append(len(self.choices) + gains.index(max(gains)))
        self.site_weights.append(trust.weight)
        self.site_unmarked.append(trust.unmarked)
        self.sites += [len(self.site_starts)] * len(site)
        self.choices += [tuple(index + len(self.candidates) for index in choice) for choice in choices]
        self.candidates += site

    def design(self, names: Sequence[tuple[str, str]]) -> Any:
        """A row for each candidate, and a column for each (group, feature)."""
        features = np.array([[*candidate.features[: len(self.features)], 0.0] for candidate in self.candidates])
        is_real = np.array([[candidate.real_word] for candidate in self.candidates])
        in_group = is_real == np.array([group == "real_word" for group, _ in names])
        return features[:, [[*self.features, "behind"].index(name) for _, name in names]] * in_group

    def fit(
        self, start: Mapping[str, Mapping[str, float]], pinned: Sequence[str] = PINNED
    ) -> dict[str, dict[str, float]]:
        """Maximum likelihood. Only the features named in `start` get a weight, and the `pinned` keep theirs."""
        names = [(group, name) for group in GROUPS for name in start[group]]
        initial = np.array([start[group][name] for group, name in names])
        is_free = np.array([name not in pinned for _, name in names])
        is_behind = np.array([name == "behind" for _, name in names])
        in_group = np.array([[c.real_word == (group == "real_word") for group, _ in names] for c in self.candidates])
        design = self.design(names)
        spans = [(site, c.first, c.last) for site, c in zip(self.sites, self.candidates, strict=True)]
        span_starts = np.array([at for at, span in enumerate(spans) if not at or span != spans[at - 1]])
        span_sizes = np.diff(span_starts, append=len(spans))

        def loss(values: Any) -> tuple[float, Any]:
            odds, behind = design @ values, in_group[:, is_behind] @ values[is_behind]
            trailing = odds - np.repeat(np.maximum.reduceat(odds, span_starts), span_sizes)
            value, slopes = self.surprise(odds + behind * trailing)
            to_leader = np.repeat(np.add.reduceat(slopes * behind, span_starts), span_sizes) * (trailing == 0)
            gradient = (slopes * (1 + behind) - to_leader) @ design
            gradient[is_behind] = (slopes * trailing) @ in_group[:, is_behind]
            strain = values - initial
            return value + PULL * strain @ strain, (gradient + 2 * PULL * strain) * is_free

        values = optimize.minimize(loss, initial, jac=True, method="L-BFGS-B", options={"maxiter": 400, "maxcor": 40}).x
        fitted: dict[str, dict[str, float]] = {group: {} for group in GROUPS}
        for (group, name), value in zip(names, values, strict=True):
            fitted[group][name] = round(float(value), 2)
        return fitted

    @cached_property
    def _arrays(self) -> tuple[Any, ...]:
        members = [index for choice in self.choices for index in choice]
        ends = np.cumsum([0, *map(len, self.choices)])
        choosing = sparse.csr_array((np.ones(len(members)), members, ends), (len(self.choices), len(self.candidates)))
        return choosing, *map(np.array, (self.site_starts, self.right_choices, self.site_weights, self.site_unmarked))

    def surprise(self, candidate_odds: Any) -> tuple[float, Any]:
        """Minus the log likelihood of the gold, which leaves some true errors unmarked, and its slope in each odds."""
        choosing, starts, right, weights, unmarked = self._arrays
        sizes = np.diff(starts, append=len(self.choices))
        odds = choosing @ candidate_odds
        chances = np.exp(odds - np.repeat(np.maximum.reduceat(odds, starts), sizes))
        chances /= np.repeat(np.add.reduceat(chances, starts), sizes)
        truthful = (1 - unmarked) * chances[right]
        likelihood = truthful + unmarked * (right == starts) + 1e-12
        trust = weights * truthful / likelihood
        slopes = chances * np.repeat(trust, sizes)
        slopes[right] -= trust
        return -weights @ np.log(likelihood), slopes @ choosing


def parse_in_data_folder(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Parse the command line, and then enter the `--data` folder, to which the names of sets and models refer."""
    parser.add_argument("--data", type=Path, default=Path(), metavar="FOLDER", help="where the sets are")
    options = parser.parse_args()
    os.chdir(options.data)
    return options


def read_sets(given: Iterable[str], folder: Path = Path()) -> dict[Path, Trust]:
    return {folder / path: Trust(*map(float, trust)) for path, *trust in (one.split(",") for one in given)}


def read_rows(path: Path) -> list[Row]:
    rows = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    return [(row[0], row[-1]) for row in rows]


def labelled_candidates(engine: Engine, rows: Sequence[Row], page_rows: int, step: int) -> Iterator[list[Candidate]]:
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


def row_candidates(engine: Engine, rows: Sequence[Row], trace: Trace) -> Iterator[list[Candidate]]:
    """`trace` is that of the rows as lines of one text."""
    offset = 0
    for noisy, gold in rows:
        inside = [edit for edit in trace if offset <= edit[0] and edit[1] <= offset + len(noisy)]
        yield label(engine, noisy, gold, [(edit[0] - offset, edit[1] - offset, *edit[2:]) for edit in inside])
        offset += len(noisy) + 1


def without_true_errors(engine: Engine, text: str, trace: Trace) -> Trace:
    """Proofread text has its typos too, and an edit there is no false alarm. Those that are known are left out."""
    columns = [at for at, name in enumerate(engine.components.features) if name in ("misspelling", "article")]
    spans = [edit[:2] for edit in trace if any(edit[4][at] for at in columns)]
    spans += [found.span() for found in _true_errors().finditer(text)] if trace else []
    return [edit for edit in trace if not any(start < edit[1] and edit[0] < end for start, end in spans)]


@cache
def _true_errors() -> re.Pattern[str]:
    lines = TRUE_ERRORS.read_text("utf-8").splitlines()[1:]
    return re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, lines))})(?!\w)")


def label(engine: Engine, noisy: str, gold: str, trace: Trace) -> list[Candidate]:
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
        candidates.append(Candidate(first, last, gain if gain >= changed else 0, real_word, features))
    return candidates


def document_candidates(engine: Engine, folder: Path, step: int, tracer: Tracer = judged) -> Iterator[list[Candidate]]:
    corrector = Corrector("", engine, Options())
    seeded = list(Seeder(corrector, engine.model).documents(folder, Rates()))
    passages = [Document.of(text, path.name).passages[0] for path, text, _ in seeded]
    usage = corrector.survey((passage.text, passage.protected) for passage in passages)
    for (_, _, errors), passage in list(zip(seeded, passages, strict=True))[::step]:
        trace = tracer(engine, passage.text, passage.not_prose(corrector.language), usage)
        yield seeded_candidates(engine, passage, errors, trace)


def seeded_candidates(engine: Engine, passage: Passage, errors: Errors, trace: Trace) -> list[Candidate]:
    seeded = [edit for edit in trace if (passage.source_offset(edit[0]), passage.source_end(edit[1])) in errors]
    kept = {edit[:3]: edit for edit in (*without_true_errors(engine, passage.text, trace), *seeded)}
    candidates = []
    for start, end, text, real_word, features in kept.values():
        meant = errors.get((passage.source_offset(start), passage.source_end(end)))
        candidates.append(
            Candidate(start, end, engine.components.tokenizer.fold(meant or "?") == text, real_word, features)
        )
    return candidates


def unbounded_engine(model: Model, options: Options) -> Engine:
    """No short cut may depend on the weights that are about to change."""
    settings = model.settings["channels"]["keyboard" if options.channel == "keyboard" else "ocr"]
    judge = settings["judge"]
    settings["judge"] = judge | {"least_odds": -99, "sure_odds": 99}
    engine = Engine(model, options)
    settings["judge"] = judge
    return engine


def set_candidates(model: Model, options: Options, path: Path, step: int) -> Iterator[list[Candidate]]:
    """Clean text is decoded a row at a time even for scans, which is the harder way to leave it alone."""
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


def gather(model: Model, options: Options, sets: Mapping[Path, Trust], problem: Problem | None = None) -> Problem:
    problem = problem or Problem([*Engine(model, options).components.features])
    for path, trust in sets.items():
        for candidates in set_candidates(model, options, path, int(trust.step)):
            problem.add(candidates, trust)
    return problem


def save_settings(model: Model, section: Sequence[str], fitted: Mapping[str, Any]) -> None:
    """Into the model, and into the settings that it is built from."""
    settings = json.loads((model.folder / SETTINGS).read_bytes())
    reduce(getitem, section, settings).update(fitted)
    write_settings(settings, model.folder)
    save_source(LANGUAGES / f"{model.settings['language']}.json", section, fitted)


def save_source(path: Path, section: Sequence[str], fitted: Mapping[str, Any]) -> None:
    source = json.loads(path.read_bytes())
    reduce(lambda table, name: table.setdefault(name, {}), section, source).update(fitted)
    path.write_text(json.dumps(source, ensure_ascii=False, indent=1) + "\n", "utf-8")
    print(json.dumps(fitted))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", metavar="SET[,WEIGHT[,UNMARKED]]")
    parser.add_argument("--lang", default="en", help="a shipped language, a model's folder, or any")
    parser.add_argument("--channel", default="keyboard")
    options = parse_in_data_folder(parser)
    starts = json.loads((LANGUAGES / "starting-weights.json").read_bytes())
    section, channel = ("channels", options.channel, "judge"), Options(options.channel)
    problem = None
    for given in options.sets:
        reader, _, one = given.rpartition("=")
        problem = gather(open_model(reader or options.lang), channel, read_sets([one]), problem)
    assert problem is not None
    if options.lang == "any":
        return save_source(STARTING_SETTINGS, section, problem.fit(starts["any"][options.channel], FEW_EXAMPLES))
    model = open_model(options.lang)
    if model.settings["language"] in starts:
        return save_settings(model, section, problem.fit(starts[model.settings["language"]][options.channel]))
    start = json.loads(STARTING_SETTINGS.read_bytes())["channels"][options.channel]["judge"]
    return save_settings(model, section, problem.fit(start, FEW_EXAMPLES))


if __name__ == "__main__":
    main()
