"""Read the labelled sets that weights are fitted on, and the options that name them."""

import argparse
import os
from collections.abc import Iterable, Mapping
from glob import glob
from pathlib import Path
from typing import NamedTuple

Row = tuple[str, str]  # (noisy, gold)


class SetOptions(NamedTuple):
    """How a set is used. The command line gives it as SET,WEIGHT,UNMARKED,STEP,SEEDING."""

    weight: float = 1.0
    unmarked: float = 0.0  # the share of a set's true errors that its gold leaves as they are
    step: float = 2  # every step-th row is used
    seeding: float = 0  # errors are seeded at this many times the usual rate


class ListedTypo(NamedTuple):
    name: str  # of its file
    start: int
    wrong: str
    right: str = ""
    kind: str = ""


def parse_in_data_folder(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Parse the command line, and then enter the `--data` folder, to which the names of sets and models refer."""
    parser.add_argument("--data", type=Path, default=Path(), metavar="FOLDER", help="where the sets are")
    options = parser.parse_args()
    os.chdir(options.data)
    return options


def read_sets(given: Iterable[str], folder: Path = Path()) -> dict[Path, SetOptions]:
    """A name with a wildcard stands for all the sets that match it."""
    return {
        path: SetOptions(*map(float, set_options))
        for name, *set_options in (one.split(",") for one in given)
        for path in sorted(map(Path, glob(str(folder / name)))) or [folder / name]
    }


def read_rows(path: Path) -> list[Row]:
    """A line without a tab is clean text, and its own gold."""
    rows = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    return [(row[0], row[-1]) for row in rows]


def read_typo_list(path: Path, texts: Mapping[str, str]) -> list[ListedTypo]:
    """The rows give a file's name, a line, a column and the wrong word, and may add the right one and the kind."""
    typos = []
    for name, line, column, *rest in (row.split("\t") for row in path.read_text("utf-8").splitlines()):
        line_start = sum(len(before) + 1 for before in texts[name].split("\n")[: int(line) - 1])
        typos.append(ListedTypo(name, line_start + int(column) - 1, *rest))
    return typos
