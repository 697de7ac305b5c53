"""OCR rules for a Latin, Greek or Cyrillic alphabet, without training data.

Letters that a shipped model has take its rules. For the others, a rule's cost grows with how different the two glyphs
look, which `glyph_similarity.txt` lists (scripts/generate/ocr_pairs.py measures it). An accented letter is also misread
in the same ways as its base letter.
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

GLYPH_SIMILARITY = Path(__file__).with_name("glyph_similarity.txt")
ALIKE_COST = 1.5  # of glyphs that look the same
COST_PER_DIFFERENCE = 7.0

# The shipped model whose rules each script borrows.
_SOURCE_MODELS = {"LATIN": "en", "CYRILLIC": "ru", "GREEK": None}
_LOST_ACCENT, _OTHER_ACCENT, _ADDED_ACCENT = 2.0, 2.2, 2.8
_ACCENT_SURCHARGE = 0.6  # added to a base letter's rule, for the accent that is lost too
_MAX_COST = 4.3


def scan_rules(letters: str) -> dict[Rule, float]:
    """The cost of each (printed, read) rule. There are none for other scripts."""
    if (script := script_of(letters)) not in _SOURCE_MODELS:
        return {}
    source = _SOURCE_MODELS[script]
    rules = [
        *rules_from_similarity(GLYPH_SIMILARITY),
        *(unpack_rules(open_model(source).channel_tables["ocr"]).items() if source else ()),
    ]
    for letter in letters:
        plain = without_accents(letter)
        if plain != letter:
            rules += [((letter, seen), cost + _ACCENT_SURCHARGE) for (meant, seen), cost in rules if meant == plain]
    rules += accent_rules(letters, _LOST_ACCENT, _OTHER_ACCENT, _ADDED_ACCENT)
    allowed = {*letters, "'", START, END}
    # œ is printed as oe where the font lacks it, which is not an OCR error.
    return cheapest(
        (rule, cost)
        for rule, cost in rules
        if cost < _MAX_COST and set(rule[0]) <= allowed and rule not in (("œ", "oe"), ("æ", "ae"))
    )


def rules_from_similarity(path: Path) -> Iterator[tuple[Rule, float]]:
    """Rules with their costs, from rows of printed<TAB>read<TAB>similarity."""
    for line in path.read_text("utf-8").splitlines():
        printed, read, similarity = line.split("\t")
        meant = unicodedata.normalize("NFKC", printed).lower()
        if not meant.isalpha() or meant == read.lower():
            continue
        # A printed capital starts a word, unless what was read shows that the word is in capitals.
        anchor = START if not printed.islower() and not read.isupper() else ""
        yield (anchor + meant, anchor + read), ALIKE_COST + COST_PER_DIFFERENCE * (1 - float(similarity))
