"""Run seeded inputs through every channel, language and reader, for a memory checker to watch."""

import argparse
import random
import zlib
from itertools import islice

from scripts.memory.samples import TEXTS, damaged
from scripts.memory.targets import TARGETS, Found, corrector_for, use


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="inputs for each target")
    parser.add_argument("targets", nargs="*", default=list(TARGETS))
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.targets:
        inputs = islice(TARGETS[name].inputs(random.Random(options.seed)), options.count)
        _report(name, [_run(name, data) for data in inputs])
    rng = random.Random(options.seed)
    collections = {language: [sample, damaged(sample, rng), damaged(sample, rng)] for language, sample in TEXTS.items()}
    _report(
        "adaptation", [use(corrector_for(code, "ocr").adapt(pages), pages[0]) for code, pages in collections.items()]
    )


def _run(name: str, data: bytes) -> Found:
    try:
        return TARGETS[name].run(data)
    except Exception as error:
        error.add_note(f"in the target {name}, with {data!r}")
        raise


def _report(name: str, results: list[Found]) -> None:
    print(f"{name}: {len(results)} inputs, checksum {zlib.crc32(ascii(results).encode()):08x}", flush=True)


if __name__ == "__main__":
    main()
