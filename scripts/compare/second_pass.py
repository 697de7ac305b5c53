"""Check folders of proofread documents without and with the second pass, and print a Markdown table.

Each is checked as it is, in a copy with a few typos, and in a copy with real-word errors alone. The last is what a
text is like after another spell checker, and gives no other sign of having errors. Needs the `deep` extra.
"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path

from scripts.fit.error_injection import NO_ERRORS, ErrorInjector, ErrorRates, NoisyDocument
from spellchan import Corrector
from spellchan.documents import check_files
from spellchan.model.model import open_model
from spellchan.rescoring.scorers.caching import scores_kept

COPIES = {
    "typos": NO_ERRORS._replace(typo=ErrorRates().typo),
    "real-word errors": NO_ERRORS._replace(confusion=0.02, notorious=0.06, neighbour=0.008),
}


def count_corrected(corrector: Corrector, noisy: Sequence[NoisyDocument]) -> int:
    errors = {path.name: {span: error.meant for span, error in found.items()} for path, _, found in noisy}
    with tempfile.TemporaryDirectory() as copy:
        for path, text, _ in noisy:
            Path(copy, path.name).write_text(text, "utf-8")
        return sum(
            errors[path.name].get((edit.start, edit.end)) == edit.replacement
            for path, result in check_files(corrector, copy)
            for edit in result.edits
        )


@scores_kept()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    folders, model = parser.parse_args().folders, open_model("en")
    correctors = Corrector.load(), Corrector.load(deep=True)
    print("| Documents | Measure | Without | With `--deep` |\n|---|---|--:|--:|")
    for folder in folders:
        alarms = (sum(len(result.edits) for _, result in check_files(one, folder)) for one in correctors)
        print(f"| {folder.name} | alarms |", *(f"{count} |" for count in alarms))
        for name, rates in COPIES.items():
            noisy = list(ErrorInjector(correctors[0], model).documents(folder, rates))
            total = sum(len(one.errors) for one in noisy)
            shares = (f"{count_corrected(one, noisy) / total:.0%} |" for one in correctors)
            print(f"| | mended of {total} {name} |", *shares, flush=True)


if __name__ == "__main__":
    main()
