"""Print how often the usual confusions of German and French writers are mended, when they are put into edited news.

Each pattern is applied once to each odd row that has it. A confusion is mended if the row then comes out as it does
without it.
"""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from scripts.fit.datasets import parse_in_data_folder, read_rows
from spellchan import Corrector

Swap = tuple[str, str]  # a pattern for what is right, and what is written instead


def _words(*pairs: str) -> list[Swap]:
    return [(rf"(?<= ){right}(?= )", wrong) for right, wrong in map(str.split, pairs)]


WORDS = {
    "de": {
        "das, dass": _words("das dass", "dass das"),
        "seit, seid; wieder, wider": _words("seit seid", "wieder wider"),
    },
    "fr": {
        "a, à": _words("a à", "à a"),
        "ou, où": _words("ou où", "où ou"),
        "et, est": _words("et est", "est et"),
        "on, ont; son, sont": _words("ont on", "sont son"),
        "ces, ses": _words("ces ses", "ses ces"),
        "-é, -er": [(r"\b([a-zéè]{4,})é\b", r"\1er"), (r"\b([a-zéè]{3,}[^i\W])er\b", r"\1é")],
    },
}
ENDINGS = {
    "de": {
        "-e for an adjective's -en": [(r"\b([a-zäöü]{4,}e)n (?=[A-Z])", r"\1 ")],
        "-n for an article's -m": [(r"\b(de|eine|diese|seine|ihre)m\b", r"\1n")],
    },
    "fr": {
        "a verb's lost -nt": [(r"\b(?!\w*ment\b)(\w{3,}e)nt\b", r"\1")],
        "a noun's lost -s": [(r"\b(les|des) (\w{4,})s\b", r"\1 \2")],
        "a participle's lost agreement": [(r"\b(\w{3,}é)(e|s|es)\b", r"\1")],
    },
}


def mended(corrector: Corrector, lines: Sequence[str], swaps: Sequence[Swap]) -> list[bool]:
    return [
        corrector.correct(re.sub(right, wrong, line, count=1)) == corrector.correct(line)
        for right, wrong in swaps
        for line in lines
        if re.search(right, line)
    ]


def main() -> None:
    parse_in_data_folder(argparse.ArgumentParser(description=__doc__))
    print("| Language | Confusion | Cases | Mended |\n|---|---|--:|--:|")
    for also, confusions in (((), WORDS), (("endings",), ENDINGS)):
        for language, named in confusions.items():
            corrector = Corrector.load(language, also=also)
            lines = [line for line, _ in read_rows(Path(f"clean-{language}-news.txt"))[1::2]]
            for name, swaps in named.items():
                results = mended(corrector, lines, swaps)
                print(f"| {language} | {name} | {len(results)} | {sum(results) / len(results):.0%} |")


if __name__ == "__main__":
    main()
