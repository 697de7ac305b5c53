"""Label the edits that the judge weighs in a text: by its gold text, a list of its typos, or seeded errors."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from scripts.fit.datasets import Row, read_typo_list
from scripts.fit.error_injection import ErrorInjector, Errors, SeededError, usual_rates
from scripts.fit.objective import LabelledEdit
from spellchan import Corrector
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.decoding.judge import GROUPS
from spellchan.decoding.pipeline import Span
from spellchan.decoding.results import TracedEdit
from spellchan.decoding.usage import Usage
from spellchan.documents.document import Document
from spellchan.documents.passages import Passage

SETS = Path(__file__).resolve().with_name("sets")
# Errors among real words are too rare to learn from. So this many times more are seeded, and count that much less.
OVERSAMPLING = 10
_MIN_DIALECT = 0.3  # that feature's value if one word in 2,000 is like goin'

Trace = list[TracedEdit]
Tracer = Callable[[Engine, str, Iterable[Span], Usage | None], Trace]
Candidates = list[LabelledEdit]


def judged(engine: Engine, text: str, protect: Iterable[Span] = (), usage: Usage | None = None) -> Trace:
    trace: Trace = []
    engine.components.decoder.decode(text, 1, protect, (), usage, trace)
    return trace


def shifted(trace: Trace, offset: int) -> Trace:
    return [edit._replace(start=edit.start + offset, end=edit.end + offset) for edit in trace]


def row_candidates(engine: Engine, rows: Sequence[Row], trace: Trace) -> Iterator[Candidates]:
    """`trace` is that of the rows as lines of one text."""
    offset, trace = 0, sorted(trace, key=lambda edit: edit.start)
    starts = [edit.start for edit in trace]
    for noisy, gold in rows:
        end = offset + len(noisy)
        inside = [edit for edit in trace[bisect_left(starts, offset) : bisect_left(starts, end)] if edit.end <= end]
        yield label(engine, noisy, gold, shifted(inside, -offset))
        offset = end + 1


def label(engine: Engine, noisy: str, gold: str, trace: Trace) -> Candidates:
    """An edit is right if each word that it changes brings the row nearer to the gold, by word edit distance."""

    def words(text: str) -> list[str]:
        folded = engine.components.tokenizer.fold(text)
        return [folded[start:end] for start, end in engine.components.decoder.tokenizer.tokenize(text).spans()]

    if not trace:
        return []
    spans, seen, meant = engine.components.decoder.tokenizer.tokenize(noisy).spans(), words(noisy), words(gold)
    starts, ends = [start for start, _ in spans], [end for _, end in spans]
    before = Levenshtein.distance(seen, meant)
    candidates = []
    for start, end, text, group, features in trace:
        first, last = bisect_right(ends, start), bisect_left(starts, end)
        new = words(text) if before else []
        gain = before and before - Levenshtein.distance([*seen[:first], *new, *seen[last:]], meant)
        changed = max(Levenshtein.distance(seen[first:last], new), 1)
        candidates.append(LabelledEdit(first, last, gain * (gain >= changed), group, np.array(features, np.float32)))
    return candidates


def without_true_errors(engine: Engine, text: str, trace: Trace) -> Trace:
    """Leave out the edits at known typos of proofread text, which are not false alarms.

    In quoted dialect a listed misspelling is no typo.
    """
    columns = [at for at, name in enumerate(engine.components.features) if name in ("misspelling", "article")]
    dialect = [at for at, name in enumerate(engine.components.features) if name == "dialect"]
    spans = {
        (edit.start, edit.end)
        for edit in trace
        if any(edit.features[at] for at in columns) and not any(edit.features[at] > _MIN_DIALECT for at in dialect)
    }
    spans.update(found.span() for found in (_true_errors().finditer(text) if trace else ()))
    covered = {at for span in spans for at in range(*span)}
    return [edit for edit in trace if covered.isdisjoint(range(edit.start, edit.end))] if covered else trace


@cache
def _true_errors() -> re.Pattern[str]:
    lines = [line for path in sorted(SETS.glob("typos*.txt")) for line in path.read_text("utf-8").splitlines()[1:]]
    letter = r"[^\W\u4e00-\u9fff]"  # Chinese has no spaces around its words
    return re.compile(rf"(?<!{letter})(?:{'|'.join(map(re.escape, lines))})(?!{letter})")


def project_candidates(
    engine: Engine, folder: Path, step: int, seeding: float, tracer: Tracer = judged
) -> Iterator[Candidates]:
    """For every `step`-th document of a folder that is checked as one project.

    If a list of its typos lies beside it, they are the errors. Otherwise it is taken as proofread, or with `seeding`
    errors are seeded: typos at that many times the usual rate, and the other kinds, which survive proofreading, at the
    usual one.
    """
    corrector = Corrector("", engine, Options())
    texts = {path.name: path.read_text("utf-8") for path in sorted(folder.iterdir())}
    has_non_words = not seeding and engine.language != "en"
    if is_listed := folder.with_suffix(".tsv").exists():
        noisy = [(texts[name], errors) for name, errors in _listed_errors(folder, texts).items()]
    elif has_non_words:
        noisy = [(text, _labelled_non_words(text)) for text in texts.values()]
    else:
        injector, rates = (
            ErrorInjector(corrector, engine.model),
            usual_rates(engine.language).times(seeding, OVERSAMPLING),
        )
        noisy = [
            injector.inject(Document.of(text, name), rates) if seeding and at % step == 0 else (text, {})
            for at, (name, text) in enumerate(texts.items())
        ]
    passages = [Document.of(text, name).passages[0] for name, (text, _) in zip(texts, noisy, strict=True)]
    usage = corrector.survey((passage.text, passage.protected) for passage in passages)
    for (_, errors), passage in list(zip(noisy, passages, strict=True))[::step]:
        trace = tracer(engine, passage.text, passage.not_prose(corrector.language), usage)
        if has_non_words:  # its real-word errors are not labelled, and must not count as right words
            trace = [edit for edit in trace if GROUPS[edit.group] == "non_word"]
        yield _passage_candidates(engine, passage, errors, trace, 1 if is_listed else 1 / OVERSAMPLING)


def seeded_line_candidates(
    engine: Engine, lines: Iterable[str], seeding: float, tracer: Tracer = judged
) -> Iterator[Candidates]:
    """Each line is a text of its own, with all errors at `seeding` times the usual rates."""
    injector = ErrorInjector(Corrector("", engine, Options()), engine.model)
    oversampling = max(OVERSAMPLING / seeding, 1)
    rates = usual_rates(engine.language).times(seeding, seeding * oversampling)
    for line in lines:
        text, errors = injector.inject(Document.of(line, "line.txt"), rates)
        for passage in Document.of(text, "line.txt").passages:
            yield _passage_candidates(engine, passage, errors, tracer(engine, passage.text, (), None), 1 / oversampling)


def _listed_errors(folder: Path, texts: dict[str, str]) -> dict[str, Errors]:
    """An error that the project still has is listed without the word that was meant, so any edit of it is right."""
    errors: dict[str, Errors] = {name: {} for name in texts}
    for path in (folder.with_suffix(".unmended.tsv"), folder.with_suffix(".tsv")):
        for typo in read_typo_list(path, texts) if path.exists() else ():
            errors[typo.name][typo.start, typo.start + len(typo.wrong)] = SeededError(typo.right, False)
    return errors


def _labelled_non_words(text: str) -> Errors:
    """Translated manuals have many typos. Those that are listed as a word on its own are errors to learn from."""
    return {found.span(): SeededError("", False) for found in _true_errors().finditer(text) if found[0].isalpha()}


def _passage_candidates(engine: Engine, passage: Passage, errors: Errors, trace: Trace, weight: float) -> Candidates:
    """`weight` is that of an error of a rare kind."""
    kept = {id(edit) for edit in without_true_errors(engine, passage.text, trace)}
    candidates = []
    for edit in trace:
        error = errors.get((passage.source_offset(edit.start), passage.source_end(edit.end)))
        if error or id(edit) in kept:
            is_right = error is not None and engine.components.tokenizer.fold(error.meant) in (edit.text, "")
            features, own_weight = np.array(edit.features, np.float32), weight if error and error.is_rare else 1
            candidates.append(LabelledEdit(edit.start, edit.end, is_right, edit.group, features, own_weight))
    return candidates
