"""Run seeded inputs through every channel, language and reader, for a memory checker to watch."""

import argparse
import random
from itertools import islice

from memory.samples import TEXTS, damaged
from memory.targets import TARGETS, corrector_for, use


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="inputs for each target")
    parser.add_argument("targets", nargs="*", default=list(TARGETS))
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.targets:
        for data in islice(TARGETS[name].inputs(random.Random(options.seed)), options.count):
            try:
                TARGETS[name].run(data)
            except Exception as error:
                error.add_note(f"in the target {name}, with {data!r}")
                raise
        print(f"{name}: {options.count} inputs", flush=True)
    rng = random.Random(options.seed)
    for language, sample in TEXTS.items():
        pages = [sample, *(damaged(sample, rng) for _ in range(2))]
        use(corrector_for(language, "ocr").adapt(pages), sample)
    print(f"adaptation: {len(TEXTS)} languages")


if __name__ == "__main__":
    main()
