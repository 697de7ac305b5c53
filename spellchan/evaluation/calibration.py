"""Calibration: whether edits with confidence p are right with probability p. Also draws the curves that show it."""

from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from spellchan.errors import OptionError

LabelledEdits = Sequence[tuple[float, bool]]  # each edit's confidence, and whether it was right

_BINS = 10


class Bin(NamedTuple):
    confidence: float
    accuracy: float
    edits: int


def reliability(labelled: LabelledEdits) -> list[Bin]:
    """The edits in ten bins of equal width; empty bins are left out."""
    bins: dict[int, list[tuple[float, bool]]] = {}
    for edit in labelled:
        bins.setdefault(min(int(edit[0] * _BINS), _BINS - 1), []).append(edit)
    return [
        Bin(fmean(c for c, _ in edits), fmean(r for _, r in edits), len(edits)) for _, edits in sorted(bins.items())
    ]


def calibration_error(labelled: LabelledEdits) -> float | None:
    """The expected calibration error: the gap between confidence and accuracy, averaged over the bins by size."""
    if not labelled:
        return None
    return round(
        sum(abs(bin.confidence - bin.accuracy) * bin.edits for bin in reliability(labelled)) / len(labelled), 4
    )


def plot(labelled: LabelledEdits, errors: int, threshold: float, path: Path) -> None:
    """Draw the reliability diagram, and the precision-recall curve."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise OptionError("--plot needs matplotlib: install spellchan with its plot extra") from None
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    bins = reliability(labelled)
    left.plot([0, 1], [0, 1], color="0.7", linestyle="--")
    left.plot([bin.confidence for bin in bins], [bin.accuracy for bin in bins], marker="o")
    for bin in bins:
        left.annotate(str(bin.edits), bin[:2], xytext=(4, -12), textcoords="offset points", fontsize=8)
    left.set(title="Reliability (edits in each bin)", xlabel="confidence", ylabel="share of edits that are right")
    ranked = sorted(labelled, reverse=True)
    hits = list(accumulate(int(is_right) for _, is_right in ranked))
    recalls, precisions = [hit / max(errors, 1) for hit in hits], [hit / made for made, hit in enumerate(hits, 1)]
    right.plot(recalls, precisions)
    if made := sum(confidence >= threshold for confidence, _ in ranked):
        right.plot(recalls[made - 1], precisions[made - 1], "o", label=f"min_confidence {threshold:g}")
        right.legend(loc="lower left")
    right.set(title="Precision and recall", xlabel="recall", ylabel="precision", xlim=(0, 1), ylim=(0, 1.02))
    try:
        figure.savefig(path, dpi=110, format=path.suffix[1:] or "png")
    except ValueError:
        raise OptionError(f"cannot draw a {path.suffix} file; end the name in .png, .svg or .pdf") from None
