"""Fuzz one target with atheris. .ci/fuzz builds the package for that, and passes on libFuzzer's own options."""

import random
import sys
from itertools import islice
from pathlib import Path

import atheris

_FIRST_INPUTS = 100


def main() -> None:
    name, folder, *options = sys.argv[1:]
    with atheris.instrument_imports(include=["spellchan"]):  # all along, since most modules are imported when needed
        from scripts.memory.targets import TARGETS

        Path(folder).mkdir(parents=True, exist_ok=True)
        for number, data in enumerate(islice(TARGETS[name].inputs(random.Random(0)), _FIRST_INPUTS)):
            Path(folder, f"seed-{number}").write_bytes(data)
        atheris.Setup([sys.argv[0], folder, *options], TARGETS[name].run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
