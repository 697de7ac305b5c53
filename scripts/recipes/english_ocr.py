"""The OCR channel's shipped rules: from pages that Tesseract read, a library's misreadings, and how alike glyphs look.

The first two show which mistakes real engines make and how often; shapes cover those that other engines would make.
scripts/generate/ocr_pairs.py makes the files of the pages and of the shapes.
"""

import gzip
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from rapidfuzz.distance import Levenshtein

from scripts.recipes.strokes import stroke_rules
from spellchan.channel.costs import count_sides
from spellchan.channel.rules import Rule, RuleCounts, rules_in
from spellchan.model.upgrading import with_defaults
from spellchan.scanned.error_counts import RULE_SMOOTHING, ErrorCounts, without_needless_context
from spellchan.scanned.tokens import ScanTokenizer
from spellchan.scanned.word_counts import CollectionCounts
from spellchan.training.channel.glyph_rules import rules_from_similarity

DATA = Path(__file__).resolve().parent.parent / "data"

SHIPPED_ERROR_RATE = 0.08  # the share of words that the shipped rules would misread
MIN_COUNT = 2
READ_SHARE = 0.5  # of a rule's rate; the rest comes from glyph similarity
LIGATURES = "ﬀﬁﬂﬃﬄﬅﬆſ"
LIGATURE_COST = 0.1
# Text taken from a PDF loses its ligatures, or keeps only their first letter.
DROPPED_LIGATURES = {(letters, left): 2.4 for letters in ("ff", "fi", "fl", "ffi", "ffl") for left in ("", "f")}

# The list also modernises spellings such as lov'd, and drops footnote marks and punctuation.
_NO_MISREADING = re.compile(r"'(?:d|st|t)$|\W\d*$|'.*'|[^\0-~]")
_FOR_LONG_S = frozenset("flj")


def ocr_rules(settings: Mapping[str, Any], misreadings: Iterable[tuple[str, str, float]]) -> dict[Rule, float]:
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
    for rule, rate in misreading_rates(misreadings, errors.word_counts).items():
        rates[rule] = rates.get(rule, 0) + rate
    for rule, cost in stroke_rules():
        rates[rule] = rates.get(rule, 0) + 10**-cost
    rules = {rule: round(-math.log10(rate), 2) for rule, rate in rates.items() if rate > 10**-most_cost}
    return (
        rules | {(unicodedata.normalize("NFKC", sign), sign): LIGATURE_COST for sign in LIGATURES} | DROPPED_LIGATURES
    )


def misreading_rates(misreadings: Iterable[tuple[str, str, float]], text: CollectionCounts) -> dict[Rule, float]:
    """Each rule's rate, if the list's errors struck SHIPPED_ERROR_RATE of the words of `text`.

    A row counts with the square root of its frequency, so that `tbe` does not outweigh thousands of other words.
    """
    counts, words, total = RuleCounts(context=1), Counter[Rule](), 0.0
    for seen, meant, count in misreadings:
        if _is_of_any_period(seen, meant):
            counts.add_rules(meant, seen, math.sqrt(count))
            words.update({rule[1:] for rule in rules_in(meant, seen, counts.context)})
            total += math.sqrt(count)
    opportunities = count_sides({word: count for word, count in text.words.items() if word.isalpha()})
    scale = SHIPPED_ERROR_RATE * text.total / max(total, 1)
    costs = {
        rule: -math.log10(scale * count / (opportunities.get(rule[0], 0) + RULE_SMOOTHING))
        for rule, count in counts.rules.items()
        if words[rule] >= MIN_COUNT
    }
    return {rule: 10**-cost for rule, cost in without_needless_context(costs).items()}


def _is_of_any_period(seen: str, meant: str) -> bool:
    """Over a third of the rows are of the long s or the ct ligature. Adaptation finds those where a book has them."""
    if _NO_MISREADING.search(seen) or not (meant.isalpha() and meant.islower()):
        return False
    if Levenshtein.distance(seen.lower(), meant) > max(len(meant) // 2, 2):
        return False
    for tag, start, end, seen_start, seen_end in Levenshtein.opcodes(meant, seen.lower()).as_list():
        printed, read = meant[start:end], seen[seen_start:seen_end]
        is_long_s = "s" in meant[start : min(end, len(meant) - 1)] and not _FOR_LONG_S.isdisjoint(read)
        if tag != "equal" and (is_long_s or (printed in ("c", "t", "ct") and "ct" in meant)):
            return False
    return True
