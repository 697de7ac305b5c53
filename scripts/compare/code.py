"""Print, as a Markdown table, how many typos in source code spellchan, codespell and typos find, and how fast.

Each folder is a set from scripts.generate.code_typos. codespell and typos come with the `benchmark` extra.
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from scripts.compare.projects import Place, codespell, spellchan, typos
from spellchan import Corrector
from spellchan.documents.checker import Checker

CHECKERS: dict[str, Callable[[Path], Iterator[Place]]] = {
    "spellchan": partial(spellchan, ["--code"]),
    "codespell": codespell,
    "typos": typos,
}


def prose_words(folder: Path) -> int:
    """Those of the comments, and of the strings that are sentences."""
    checker = Checker(Corrector.load(), code=True)
    passages = (passage for path in folder.rglob("*.*") if path.is_file() for passage in checker.read(path).passages)
    return sum(word[0].isalpha() for passage in passages for word in passage.prose("en").split())


def count(folder: Path, checker: Callable[[Path], Iterator[Place]]) -> Counter[str]:
    started = time.perf_counter()
    reports = Counter(checker(folder))
    counts = Counter(milliseconds=round(1000 * (time.perf_counter() - started)))
    for row in folder.with_suffix(".tsv").read_text("utf-8").splitlines():
        name, line, _, wrong, _, _ = row.split("\t")
        place = Path(name).name, int(line), wrong
        counts.update(typos=1, found=reports[place] > 0)
        reports[place] -= 1
    return counts + Counter(others=(+reports).total())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    folders = parser.parse_args().folders
    words = sum(map(prose_words, folders))
    print(f"| {words:,} words | Typos found | Other reports | In 10,000 words | Seconds |\n|---|--:|--:|--:|--:|")
    for label, checker in CHECKERS.items():
        counts = sum((count(folder, checker) for folder in folders), Counter[str]())
        found, others = f"{counts['found'] / counts['typos']:.1%} of {counts['typos']}", counts["others"]
        print(
            f"| {label} | {found} | {others:,} | {10_000 * others / words:.1f} | {counts['milliseconds'] / 1000:.1f} |"
        )


if __name__ == "__main__":
    main()
