"""Makes (as read, as printed) pairs of lines by printing prose, wearing the pages and reading them back.

Engines and typefaces tolerate different amounts of wear, so no fixed strength suits all. Each engine and face has
its own severity, which is adjusted after every page towards a target share of wrong words.
"""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from scripts.ocr_data.render import Style, Wear, degrade, render_page
from scripts.ocr_data.tesseract import Tesseract
from scripts.ocr_data.typefaces import TYPEFACES, Typeface

Pair = tuple[str, str]

LINES_A_PAGE = 48
TARGET_WORD_ERRORS = 0.25
LEGACY_SHARE = 0.17  # of the pages; that engine is three times slower
MIN_LINE_SIMILARITY = 0.7
_STRAIGHT_QUOTES = str.maketrans("‘’“”", "''\"\"")


def make_pairs(
    genres: Sequence[Sequence[str]], legacy: Tesseract, neural: Tesseract, seed: int
) -> Iterator[list[Pair]]:
    """The aligned lines of one page after another, without end. `genres` holds a list of paragraphs for each."""
    rng = np.random.default_rng(seed)
    shares = np.array([typeface.share for typeface in TYPEFACES])
    severities: dict[tuple[Tesseract, Typeface], float] = {}
    while True:
        engine = legacy if rng.random() < LEGACY_SHARE else neural
        typeface = TYPEFACES[rng.choice(len(TYPEFACES), p=shares / shares.sum())]
        severity = severities.get((engine, typeface), 0.25 if engine.legacy else 0.8)
        gold = page_lines(genres[int(rng.integers(len(genres)))], rng)
        page = render_page(gold, random_style(typeface, rng), seed=int(rng.integers(2**32)))
        read = [straighten(line) for line in engine.read(degrade(page, random_wear(severity, rng), rng))]
        errors = min(0.6, word_error_rate([(" ".join(read), " ".join(gold))]))
        severities[engine, typeface] = max(0.0, severity + 0.6 * (TARGET_WORD_ERRORS - errors))
        yield align_lines(read, gold)


def page_lines(paragraphs: Sequence[str], rng: np.random.Generator) -> list[str]:
    """A column of extracts; now and then the opening words of one are set as a heading."""
    width = int(rng.integers(45, 76))
    lines: list[str] = []
    while len(lines) < LINES_A_PAGE:
        extract = textwrap.wrap(straighten(paragraphs[int(rng.integers(len(paragraphs)))]), width)[:8]
        if rng.random() < 0.2:
            extract[:1] = textwrap.wrap(extract[0].upper(), width * 3 // 4)
        lines += extract
    return lines[:LINES_A_PAGE]


def random_style(typeface: Typeface, rng: np.random.Generator) -> Style:
    return Style(
        typeface,
        letter_spacing=rng.choice([-1.2, -0.5, 0, 1, 2.5, 5], p=[0.1, 0.2, 0.35, 0.22, 0.09, 0.04]),
        word_spacing=rng.uniform(0.65, 1.4),
        ligatures=rng.random() < 0.8,
        long_s=rng.random() < 0.04,
        unevenness=rng.uniform(0.3, 1),
    )


def random_wear(severity: float, rng: np.random.Generator) -> Wear:
    """Severity 0 is a fair scan and 1 a poor one. A page is either starved of ink or clogged with it, by degrees."""
    inking = rng.uniform(-1, 1)
    return Wear(
        blur=1 + severity * rng.uniform(0.4, 1.1),
        threshold=max(0.15, 0.4 - severity * inking * (0.2 if inking > 0 else 0.1)),
        grain=0.05 + severity * rng.uniform(0.08, 0.25),
        blotches=0.03 + severity * rng.uniform(0.03, 0.15),
        specks=severity * rng.choice([0.03, 0.2, 0.8]),
        pits=severity * rng.uniform(0, 14),
        resolution=max(0.35, 1 - severity * rng.uniform(0, 0.5)),
    )


def align_lines(read: Sequence[str], gold: Sequence[str]) -> list[Pair]:
    """Pair each printed line with the line read that is most like it, if any is close. Engines drop and add lines."""
    pairs = []
    unused = list(read)
    for line in gold:
        scores = [Levenshtein.normalized_similarity(line, candidate) for candidate in unused]
        if scores and max(scores) >= MIN_LINE_SIMILARITY:
            pairs.append((unused.pop(scores.index(max(scores))), line))
    return pairs


def word_error_rate(pairs: Sequence[Pair]) -> float:
    errors = sum(Levenshtein.distance(noisy.split(), gold.split()) for noisy, gold in pairs)
    return errors / sum(len(gold.split()) for _, gold in pairs)


def straighten(text: str) -> str:
    """Single spaces and straight quotes: whether an engine writes curly ones is a habit, not an error."""
    return " ".join(text.translate(_STRAIGHT_QUOTES).split())
