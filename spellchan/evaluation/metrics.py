"""Precision, recall, F1 and error rates of a corrector's output against gold text.

Lines are compared as words, without case or punctuation; a Han character is a word. An error is a span of the noisy
line that differs from gold. It is detected if the output changes that span, and corrected if the output has gold there.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import regex
from rapidfuzz.distance import Levenshtein

from spellchan.correction.results import Edit, apply_edits
from spellchan.text.alignment import differing_pieces

KINDS = ("non_word", "real_word")

_PART = r"[^\W\p{Han}]+"
_WORD = regex.compile(rf"\p{{Han}}|{_PART}(?:['-]{_PART})*")
_EQUIVALENT = str.maketrans("’ё", "'е")


def normalised(line: str) -> str:
    return " ".join(_WORD.findall(line.lower().translate(_EQUIVALENT)))


def word_spans(text: str) -> Iterator[tuple[str, int, int]]:
    """Each word as it is compared, with its start and end."""
    return (
        (found[0].lower().translate(_EQUIVALENT), *found.span()) for found in _WORD.finditer(text.replace("’", "'"))
    )


class ScoredRow(NamedTuple):
    """`labelled` has each edit's confidence, and whether it was right."""

    noisy: str
    gold: str
    output: str
    labelled: Sequence[tuple[float, bool]] = ()


class Scores:
    """Accumulates counts over a test set. `knows` tells real-word errors from non-word errors."""

    def __init__(self, knows: Callable[[str], bool]) -> None:
        self._knows = knows
        self.counts: Counter[Any] = Counter()
        self.mistakes: Counter[tuple[str, str, str]] = Counter()  # (written, output, gold)
        self.labelled: list[tuple[float, bool]] = []  # each edit's confidence, and whether it was right

    def add(self, noisy: str, gold: str, output: str, labelled: Iterable[tuple[float, bool]] = ()) -> None:
        written, meant, given = map(normalised, (noisy, gold, output))
        errors = {(start, end): piece for start, end, piece in differing_pieces(written, meant)}
        changes = {(start, end): piece for start, end, piece in differing_pieces(written, given)}
        for span in sorted({*errors, *changes}):
            self._add_span(written[slice(*span)], errors.get(span), changes.get(span))
        counts = self.counts
        counts["broken"] += sum(not any(a <= end and start <= b for a, b in errors) for start, end in changes)
        counts["correct_words"] += len(written.split()) - sum(len(written[start:end].split()) for start, end in errors)
        counts["words"] += len(meant.split())
        counts["characters"] += len(gold)
        for when, line, words in (("before", noisy, written), ("after", output, given)):
            counts["word", when] += Levenshtein.distance(words.split(), meant.split())
            counts["character", when] += Levenshtein.distance(line, gold)
        self.labelled += labelled

    def add_all(self, other: "Scores") -> None:
        self.counts.update(other.counts)
        self.mistakes.update(other.mistakes)
        self.labelled += other.labelled

    def _add_span(self, written: str, gold: str | None, output: str | None) -> None:
        kind = "real_word" if all(map(self._knows, regex.split("[ -]", written))) else "non_word"
        for group in ("all", kind):
            self.counts[group, "errors"] += gold is not None
            self.counts[group, "edits"] += output is not None
            self.counts[group, "detection"] += gold is not None and output is not None
            self.counts[group, "correction"] += gold == output
        if gold != output:
            self.mistakes[written, written if output is None else output, written if gold is None else gold] += 1

    def figures(self) -> dict[str, Any]:
        """Percentages, apart from the counts of words, errors and edits."""
        counts, overall = self.counts, self._group("all")
        figures = {
            **overall,
            "words": counts["words"],
            "fixed": overall["correction"]["recall"],
            "precision": overall["correction"]["precision"],
            "f1": overall["correction"]["f1"],
            **{kind: self._group(kind) for kind in KINDS},
            "broken": _percent(counts["broken"], counts["correct_words"]),
        }
        for name, unit in (("wer", "word"), ("cer", "character")):
            before, after, size = counts[unit, "before"], counts[unit, "after"], counts[unit + "s"]
            figures |= {
                f"{name}_before": _percent(before, size),
                f"{name}_after": _percent(after, size),
                f"{name}_cut": _percent(before - after, before),
            }
        return figures

    def _group(self, group: str) -> dict[str, Any]:
        errors, edits = self.counts[group, "errors"], self.counts[group, "edits"]
        figures: dict[str, Any] = {"errors": errors, "edits": edits}
        for task in ("detection", "correction"):
            hits = self.counts[group, task]
            figures[task] = {
                "precision": _percent(hits, edits),
                "recall": _percent(hits, errors),
                "f1": _percent(2 * hits, errors + edits),
            }
        return figures


def label_edits(noisy: str, gold: str, edits: Iterable[Edit]) -> list[tuple[float, bool]]:
    """Each edit's confidence, and whether gold has it. An edit of punctuation or case alone is ignored."""
    written = normalised(noisy)
    errors = set(differing_pieces(written, normalised(gold)))
    alone = ((edit, set(differing_pieces(written, normalised(apply_edits(noisy, [edit]))))) for edit in edits)
    return [(edit.confidence, changes <= errors) for edit, changes in alone if changes]


def _percent(part: int, whole: int) -> float:
    return round(100 * part / whole, 2) if whole else 0.0
