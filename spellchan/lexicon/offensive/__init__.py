"""The slurs and obscenities of each shipped language. They are kept with the code, so that stored models get them too.

A word is listed if it is a slur or vulgar, unless its innocent sense is an everyday one: bitch and cock are, but not
screw, balls or the German Schwanz. Clinical terms and mild oaths are not. Whatever an entry matches also counts as
rightly spelled, so a star must not match the typos of innocent words.

In a list, white space separates the entries, and `#` starts a comment. An entry is in lower case, with е for ё.

    tit{,s}     braces hold alternatives
    *fuck*      a star stands for the rest of a word; Chinese has no word boundaries, and needs none
    blow_job    words in a row
    !marsch     an exception: no match that starts in it counts
"""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

_FOLDER = Path(__file__).parent
_FIRST_HAN = "\u3400"


def offensive_patterns(language: str) -> Iterator[str]:
    """As `Blocklist` takes them, with a space for each word boundary. A language without a list has none."""
    path = _FOLDER / f"{language}.txt"
    if not language.isalpha() or not path.is_file():
        return
    for entry in re.sub("#.*", "", path.read_text("utf-8")).split():
        sign, edge = "!" * entry.startswith("!"), " " * (max(entry) < _FIRST_HAN)
        entry = f"{edge}{entry.removeprefix('!')}{edge}".replace(" *", "").replace("* ", "").replace("_", " ")
        for pieces in product(*(piece.split(",") for piece in entry.replace("}", "{").split("{"))):
            yield sign + "".join(pieces)
