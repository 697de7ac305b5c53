"""Fit the weights with which `clean --quality` estimates a page's word error rate, and measure the estimate.

Each OCR set is cut into pages of about 300 words, and the corrector is adapted to it. The weights are fitted on the
even pages, by the Poisson likelihood of their numbers of word errors, and printed for spellchan/batch/quality.py. The
figures are those of the weights now in that file, on the odd pages.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import correlation, fmean
from typing import NamedTuple

import numpy as np

from scripts.fit.datasets import Row, parse_in_data_folder, read_rows
from spellchan import Corrector
from spellchan.batch.quality import Evidence, PassageEvidence
from spellchan.evaluation.aligning import row_errors
from spellchan.evaluation.metrics import word_spans

_PAGE_WORDS = 300
_ROUNDS = 5000


class LabelledPage(NamedTuple):
    evidence: Evidence
    errors: int
    estimated_rate: float
    true_rate: float
    is_readable: bool


def pages_of(rows: Sequence[Row]) -> Iterator[Sequence[Row]]:
    start = words = 0
    for end, (noisy, _) in enumerate(rows, 1):
        if (words := words + len(noisy.split())) >= _PAGE_WORDS:
            yield rows[start:end]
            start, words = end, 0


def labelled_pages(path: Path, language: str) -> Iterator[LabelledPage]:
    pages = list(pages_of(read_rows(path)))
    texts = ["\n".join(noisy for noisy, _ in page) for page in pages]
    corrector = Corrector.load(language, channel="ocr").adapt(texts)
    for page, text in zip(pages, texts, strict=True):
        unreadable = corrector._engine.unreadable(text)
        found = PassageEvidence(corrector.check(text), [], unreadable)
        errors, (words, estimate) = sum(row_errors(*row) for row in page), found.estimate(0, len(text))
        rate = errors / sum(len(list(word_spans(gold))) for _, gold in page)
        yield LabelledPage(found.within(0, len(text)), errors, min(estimate / words, 1), rate, not unreadable)


def fitted_weights(pages: Sequence[LabelledPage]) -> Evidence:
    """By expectation-maximisation: each error is shared among the kinds of evidence by what they predict."""
    evidence, errors = np.array([page.evidence for page in pages]), np.array([page.errors for page in pages])
    weights = np.ones(evidence.shape[1])
    for _ in range(_ROUNDS):
        weights *= (errors / (evidence @ weights)) @ evidence / evidence.sum(axis=0)
    return Evidence(*weights.round(3).tolist())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", metavar="SET[,LANGUAGE]")
    given = (one.partition(",") for one in parse_in_data_folder(parser).sets)
    sets = {name: list(labelled_pages(Path(name), language or "en")) for name, _, language in given}
    print(fitted_weights([page for pages in sets.values() for page in pages[::2] if page.is_readable]))
    held_out = {name: pages[1::2] for name, pages in sets.items()}
    print(f"{'':26}{'pages':>6}{'correlation':>13}{'estimated':>11}{'true':>8}{'mean gap':>10}")
    held_out["all"] = [page for pages in held_out.values() for page in pages]
    for name, pages in held_out.items():
        estimated, true = [page.estimated_rate for page in pages], [page.true_rate for page in pages]
        gap, fit = fmean(abs(page.estimated_rate - page.true_rate) for page in pages), correlation(estimated, true)
        print(f"{name:26}{len(pages):6}{fit:13.3f}{fmean(estimated):11.1%}{fmean(true):8.1%}{gap:10.1%}")


if __name__ == "__main__":
    main()
