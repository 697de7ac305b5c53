"""An OCR channel for any alphabet whose shapes are known.

The letters that a shipped model has keep its rules. `glyph_similarity.txt` says what the other Latin, Greek and
Cyrillic letters look like, and a letter with an accent is misread as the bare one is.
"""

import unicodedata
from collections.abc import Iterator
from pathlib import Path

from spellchan.channel.costs import END, START, unpack_rules
from spellchan.channel.rules import Rule
from spellchan.model.model import open_model
from spellchan.text.accents import without_accents
from spellchan.training.channel.seed_rules import accent_rules, cheapest
from spellchan.training.lexicon.orthography import script_of

SHAPES = Path(__file__).with_name("glyph_similarity.txt")
ALIKE_COST = 1.5  # of glyphs that look the same
COST_PER_DIFFERENCE = 7.0

_LENDERS = {"LATIN": "en", "CYRILLIC": "ru", "GREEK": None}
_LOST_ACCENT, _OTHER_ACCENT, _ADDED_ACCENT = 2.0, 2.2, 2.8
_BESIDES_ACCENT = 0.6
_MOST_COST = 4.3


def scan_rules(letters: str) -> dict[Rule, float]:
    """There are none for a script whose shapes are not known."""
    if (script := script_of(letters)) not in _LENDERS:
        return {}
    lender = _LENDERS[script]
    seeds = [
        *priced_shapes(SHAPES),
        *(unpack_rules(open_model(lender).channel_tables["ocr"]).items() if lender else ()),
    ]
    for letter in letters:
        plain = without_accents(letter)
        if plain != letter:
            seeds += [((letter, seen), cost + _BESIDES_ACCENT) for (meant, seen), cost in seeds if meant == plain]
    seeds += accent_rules(letters, _LOST_ACCENT, _OTHER_ACCENT, _ADDED_ACCENT)
    allowed = {*letters, "'", START, END}
    # œ is set as oe where the type lacks it, which is no misreading.
    return cheapest(
        (rule, cost)
        for rule, cost in seeds
        if cost < _MOST_COST and set(rule[0]) <= allowed and rule not in (("œ", "oe"), ("æ", "ae"))
    )


def priced_shapes(path: Path) -> Iterator[tuple[Rule, float]]:
    """From rows of what is printed, what is read, and how alike the two are."""
    for line in path.read_text("utf-8").splitlines():
        printed, read, similarity = line.split("\t")
        meant = unicodedata.normalize("NFKC", printed).lower()
        if not meant.isalpha() or meant == read.lower():
            continue
        # A printed capital opens a word, unless what was read shows that the word is in capitals.
        anchor = START if not printed.islower() and not read.isupper() else ""
        yield (anchor + meant, anchor + read), ALIKE_COST + COST_PER_DIFFERENCE * (1 - float(similarity))
