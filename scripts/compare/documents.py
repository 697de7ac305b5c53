"""Count the alarms that spellchan, codespell, typos and Hunspell raise on folders of proofread documents, and the
typos that they find in a copy. Prints a Markdown table, and one of spellchan's calibration on that copy.

All four run as their users would first run them, with no word list. codespell and typos come with the `benchmark`
extra; Hunspell is Debian's, with hunspell-en-us.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import Any

from spellchan.documents.document import Document
from spellchan.text.splicing import spliced

Words = Counter[tuple[str, str]]  # by the file's name and the word

COMMON = {
    "because": "becuase",
    "before": "befroe",
    "between": "betwen",
    "different": "diffrent",
    "should": "shuold",
    "which": "whcih",
    "without": "withouth",
}
COMMON_SHARE = 0.2
SLIP_SHARE = 0.005
HUNSPELL_MODES = {".tex": ["-t"], ".html": ["-H"], ".xhtml": ["-H"]}


def output(*command: str | Path) -> list[str]:
    return subprocess.run(command, capture_output=True, encoding="utf-8").stdout.splitlines()


def edits(folder: Path) -> list[tuple[str, dict[str, Any]]]:
    reports = map(json.loads, output("spellchan", "check", "--json", folder))
    return [(Path(report["path"]).name, edit) for report in reports for edit in report["edits"]]


def spellchan(folder: Path) -> Words:
    return Counter((name, edit["original"]) for name, edit in edits(folder))


def codespell(folder: Path) -> Words:
    found = (re.match(r"(.*):\d+: (\S+) ==>", line) for line in output("codespell", folder))
    return Counter((Path(line[1]).name, line[2]) for line in found if line)


def typos(folder: Path) -> Words:
    found = map(json.loads, output("typos", "--isolated", "--no-check-filenames", "--format=json", folder))
    return Counter((Path(line["path"]).name, line["typo"]) for line in found if line["type"] == "typo")


def hunspell(folder: Path) -> Words:
    words = Words()
    for path in folder.iterdir():
        found = output("hunspell", "-l", "-i", "utf-8", "-d", "en_US", *HUNSPELL_MODES.get(path.suffix, ()), path)
        words.update((path.name, word) for word in found)
    return words


CHECKERS: dict[str, Callable[[Path], Words]] = {f.__name__: f for f in (spellchan, codespell, typos, hunspell)}


def inject_errors(folder: Path, copy: Path, corrections: set[tuple[str, str]]) -> tuple[Words, Words]:
    """Copy `folder` with errors injected: common misspellings, and random slips that favour no checker's lists.

    A slip drops, doubles or swaps a letter. Each error is added to `corrections`, with the original word.
    """
    rng, common, slips = random.Random(0), Words(), Words()
    for path in sorted(folder.iterdir()):
        source, splices = path.read_text("utf-8"), []
        (passage,) = Document.of(source, path.name).passages
        prose = list(passage.text)
        for start, end in passage.not_prose("en"):
            prose[start:end] = "\0" * (end - start)
        for found in re.finditer(r"(?<=\w )[a-z]{5,}(?= \w)", "".join(prose)):
            word, start, at = found[0], passage.source_offset(found.start()), rng.randrange(1, len(found[0]) - 1)
            if word in COMMON and rng.random() < COMMON_SHARE:
                wrong, kind = COMMON[word], common
            elif rng.random() < SLIP_SHARE:
                middle = rng.choice((word[at + 1], word[at] + word[at : at + 2], word[at + 1] + word[at]))
                wrong, kind = word[:at] + middle + word[at + 2 :], slips
            else:
                continue
            if wrong != word and source.startswith(word, start):
                splices.append((start, start + len(word), wrong))
                kind[path.name, wrong] += 1
                corrections.add((wrong, word))
        (copy / path.name).write_text(spliced(source, splices), "utf-8")
    return common, slips


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    folders = parser.parse_args().folders
    print("| Documents | Measure |", *(f"{name} |" for name in CHECKERS))
    print("|---|---|" + "--:|" * len(CHECKERS))
    corrections: set[tuple[str, str]] = set()
    judged: list[tuple[float, bool]] = []
    for folder in folders:
        size = sum(len(path.read_text("utf-8").split()) for path in folder.iterdir())
        print(f"| {folder.name}, {size:,} words | alarms |", *(f"{c(folder).total():,} |" for c in CHECKERS.values()))
        with tempfile.TemporaryDirectory() as copy:
            injected = inject_errors(folder, Path(copy), corrections)
            judged += [
                (e["confidence"], (e["original"], e["replacement"]) in corrections) for _, e in edits(Path(copy))
            ]
            found = [check(Path(copy)) for check in CHECKERS.values()]
        for label, words in zip(("common misspellings", "slips"), injected, strict=True):
            shares = (f"{(words & reported).total() / words.total():.0%} |" for reported in found)
            print(f"| | found of {words.total()} {label} |", *shares)
    print("\n| Confidence | Edits | Mean confidence | Right |\n|---|--:|--:|--:|")
    for low, high in pairwise((0.3, 0.6, 0.8, 0.9, 1)):
        if inside := [edit for edit in judged if low < edit[0] <= high]:
            confidence, right = map(mean, zip(*inside, strict=True))
            print(f"| {low} to {high} | {len(inside)} | {confidence:.2f} | {right:.0%} |")


if __name__ == "__main__":
    main()
