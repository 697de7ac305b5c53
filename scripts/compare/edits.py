"""Print the edits for a sample of texts in every language and channel, to compare two builds or systems with diff."""

import argparse
import sys
from pathlib import Path

from spellchan import Corrector
from spellchan.model.folder import shipped_languages

FIXTURES = Path(__file__).parents[2] / "tests" / "fixtures"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="?", type=Path, default=FIXTURES, help="a folder of .tsv sets (the tests' own)")
    parser.add_argument("--lines", type=int, default=100, help="of each set, evenly spaced")
    options = parser.parse_args()
    for path in sorted(options.sets.glob("*.tsv"), key=lambda path: path.name):
        words = path.stem.split("-")
        language = next((code for code in shipped_languages() if code in words), "en")
        corrector = Corrector.load(language, channel="ocr" if {"ocr", "scans"} & set(words) else "keyboard")
        rows = list(enumerate(path.read_text("utf-8").splitlines(), 1))
        for number, row in rows[:: len(rows) // options.lines + 1]:
            for edit in corrector.check(row.partition("\t")[0]).edits:
                line = f"{path.name}:{number}:{edit.start} {edit.original!r} {edit.replacement!r} {edit.confidence:.3f}"
                sys.stdout.buffer.write(f"{line}\n".encode())


if __name__ == "__main__":
    main()
