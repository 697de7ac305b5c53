"""Read the labelled sets that weights are fitted on, and the options that name them."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

Row = tuple[str, str]  # (noisy, gold)


class SetOptions(NamedTuple):
    """How a set is used. The command line gives it as SET,WEIGHT,UNMARKED,STEP."""

    weight: float = 1.0
    unmarked: float = 0.0  # the share of a set's true errors that its gold leaves as they are
    step: float = 2  # every step-th row is used


def parse_in_data_folder(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Parse the command line, and then enter the `--data` folder, to which the names of sets and models refer."""
    parser.add_argument("--data", type=Path, default=Path(), metavar="FOLDER", help="where the sets are")
    options = parser.parse_args()
    os.chdir(options.data)
    return options


def read_sets(given: Iterable[str], folder: Path = Path()) -> dict[Path, SetOptions]:
    return {
        folder / path: SetOptions(*map(float, set_options)) for path, *set_options in (one.split(",") for one in given)
    }


def read_rows(path: Path) -> list[Row]:
    """A line without a tab is clean text, and its own gold."""
    rows = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    return [(row[0], row[-1]) for row in rows]
