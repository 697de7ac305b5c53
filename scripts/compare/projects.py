"""Print, as a Markdown table, how many of real projects' own typos spellchan, codespell and typos find.

Each folder holds a project's documents with the typos put back that its commits had mended. FOLDER.tsv lists them, and
FOLDER.unmended.tsv the errors that it is known still to have. A project is checked whole, but only its odd files are
scored, which nothing is fitted on. codespell and typos come with the `benchmark` extra.
"""

import argparse
import json
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from scripts.compare.documents import output
from scripts.fit.datasets import read_typo_list

KINDS = ("non-word", "real-word", "ending", "article")

Place = tuple[str, int, str]  # a file's name, a line from 1, and the words as written


def spellchan(options: Sequence[str], folder: Path) -> Iterator[Place]:
    for report in map(json.loads, output("spellchan", "check", "--json", *options, folder)):
        yield from ((Path(report["path"]).name, edit["line"], edit["original"]) for edit in report["edits"])


def codespell(folder: Path) -> Iterator[Place]:
    found = (re.match(r"(.*):(\d+): (\S+) ==>", line) for line in output("codespell", folder))
    return ((Path(line[1]).name, int(line[2]), line[3]) for line in found if line)


def typos(folder: Path) -> Iterator[Place]:
    found = map(json.loads, output("typos", "--isolated", "--no-check-filenames", "--format=json", folder))
    return ((Path(line["path"]).name, line["line_num"], line["typo"]) for line in found if line["type"] == "typo")


def count(folder: Path, checker: Callable[[Path], Iterator[Place]]) -> Counter[str]:
    texts = {path.name: path.read_text("utf-8") for path in sorted(folder.iterdir())}
    scored = set(list(texts)[1::2])
    with tempfile.TemporaryDirectory() as copy:  # away from any settings
        shutil.copytree(folder, copy, dirs_exist_ok=True, copy_function=shutil.copyfile)
        reports = Counter(place for place in checker(Path(copy)) if place[0] in scored)
    counts = Counter(words=sum(len(texts[name].split()) for name in scored))
    for suffix in (".tsv", ".unmended.tsv"):
        for name, start, wrong, _, kind in read_typo_list(folder.with_suffix(suffix), texts):
            place = (name, texts[name].count("\n", 0, start) + 1, wrong)
            counts[kind] += name in scored
            counts[f"found {kind}"] += reports[place] > 0
            reports[place] -= 1
    return counts + Counter(others=(+reports).total())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--deep", action="store_true", help="also with the second pass")
    options = parser.parse_args()
    modes = [[], ["--also=endings"], *([["--deep"], ["--deep", "--also=endings"]] if options.deep else [])]
    checkers: dict[str, Callable[[Path], Iterator[Place]]] = {
        " ".join(("spellchan", *mode)): partial(spellchan, mode) for mode in modes
    }
    for at, (label, checker) in enumerate((checkers | {"codespell": codespell, "typos": typos}).items()):
        counts = sum((count(folder, checker) for folder in options.folders), Counter[str]())
        if not at:
            print(f"| {counts['words']:,} words |", *(f"{kind}, of {counts[kind]} |" for kind in KINDS), end=" ")
            print("errors still there | others |\n|---|" + "--:|" * (len(KINDS) + 2))
        shares = (f"{counts[f'found {kind}'] / max(counts[kind], 1):.0%} |" for kind in KINDS)
        print(f"| {label} |", *shares, f"{counts['found ']} | {counts['others']} |", flush=True)


if __name__ == "__main__":
    main()
