"""The OCR channel's shipped rules, from pages that Tesseract read and from how alike glyphs look.

Tesseract shows which mistakes a real engine makes and how often; shapes cover those that other engines would make.
scripts/generate/ocr_pairs.py makes both files.
"""

import gzip
import math
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scripts.recipes.strokes import stroke_rules
from spellchan.channel.rules import Rule
from spellchan.model.upgrading import with_defaults
from spellchan.scanned.error_counts import ErrorCounts
from spellchan.scanned.tokens import ScanTokenizer
from spellchan.training.channel.glyph_rules import rules_from_similarity

DATA = Path(__file__).resolve().parent.parent / "data"

SHIPPED_ERROR_RATE = 0.08  # the share of words that the shipped rules would misread
MIN_COUNT = 2
READ_SHARE = 0.5  # of a rule's rate; the rest comes from glyph similarity
LIGATURES = "ﬀﬁﬂﬃﬄﬅﬆſ"
LIGATURE_COST = 0.1
# Text taken from a PDF loses its ligatures, or keeps only their first letter.
DROPPED_LIGATURES = {(letters, left): 2.4 for letters in ("ff", "fi", "fl", "ffi", "ffl") for left in ("", "f")}


def ocr_rules(settings: Mapping[str, Any]) -> dict[Rule, float]:
    ocr = settings["channels"]["ocr"]
    tokenizer, errors = ScanTokenizer(with_defaults(settings)), ErrorCounts()
    with gzip.open(DATA / "ocr-pairs-en.tsv.gz", "rt", encoding="utf-8") as pairs:
        for line in pairs:
            errors.add_line(tokenizer, *line.rstrip("\n").split("\t"))
    noise, most_cost = errors.noise(SHIPPED_ERROR_RATE), ocr["plain_edits"]["substitution"]
    rates = {
        rule: READ_SHARE * 10 ** -(cost + noise) for rule, cost in errors.rules({}, 0, most_cost, MIN_COUNT).items()
    }
    for rule, cost in rules_from_similarity(DATA / "glyph-similarity-en.tsv"):
        rates[rule] = rates.get(rule, 0) + (1 - READ_SHARE) * 10**-cost
    for rule, cost in stroke_rules():
        rates[rule] = rates.get(rule, 0) + 10**-cost
    rules = {rule: round(-math.log10(rate), 2) for rule, rate in rates.items() if rate > 10**-most_cost}
    return (
        rules | {(unicodedata.normalize("NFKC", sign), sign): LIGATURE_COST for sign in LIGATURES} | DROPPED_LIGATURES
    )
