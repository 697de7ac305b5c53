"""How many of a scan's errors have the right candidate in the lattice, by kind of error.

An error that has none needs a better search or channel; one that has it and stays needs a better judge.
A set is a file of `noisy<TAB>gold` rows. Only its even rows are counted, so that the odd ones stay held out.
"""

import argparse
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from scripts.fit.datasets import Row, read_rows
from scripts.fit.judge import PAGE_ROWS, adapted_options, unbounded_engine
from scripts.fit.labelling import judged
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.model.model import Model, open_model
from spellchan.text.alignment import differing_pieces
from spellchan.text.splicing import Splice, spliced

_MAX_PATHS = 2000  # of the combinations of candidates that are tried for one error


class GoldError(NamedTuple):
    kind: str
    seen: str
    meant: str
    is_in_lattice: bool
    is_mended: bool


def kind_of(engine: Engine, seen: str, meant: str) -> str:
    """Both are folded words, with single spaces between them."""
    old, new = seen.split(), meant.split()
    if len(new) < len(old) and set(new) <= set(old):
        return "speck"
    if any(map(str.isdigit, meant)):
        return "number"
    if not all(map(engine.knows, new)):
        return "word not in the lexicon"
    if len(old) != len(new):
        return "spaces" if "".join(old) == "".join(new) else "spaces and letters"
    if all(map(engine.knows, old)):
        return "real word"
    return f"non-word, {'1 or 2' if Levenshtein.distance(seen, meant) < 3 else '3 or more'} edits"


def errors_of(model: Model, rows: Sequence[Row]) -> Iterator[GoldError]:
    options = adapted_options(model, Options("ocr"), rows)
    engine, tracing = Engine(model, options), unbounded_engine(model, options)
    for first in range(0, len(rows), PAGE_ROWS):
        page = rows[first : first + PAGE_ROWS]
        text, offset = "\n".join(noisy for noisy, _ in page), 0
        offered = sorted(Splice(edit.start, edit.end, edit.text) for edit in judged(tracing, text))
        made = [Splice(edit.start, edit.end, edit.replacement) for edit in engine.check(text, None).edits]
        for number, (noisy, gold) in enumerate(page):
            for start, end, meant in () if number % 2 else differing_pieces(noisy, gold):
                start, end = offset + start, offset + end
                seen, meant = _words(engine, text[start:end]), _words(engine, meant)
                if seen != meant:
                    reachable = _outcomes(engine, text, start, end, offered)
                    is_mended = meant in _outcomes(engine, text, start, end, made)
                    yield GoldError(
                        kind_of(engine, seen, meant), seen, meant, is_mended or meant in reachable, is_mended
                    )
            offset += len(noisy) + 1


def _outcomes(engine: Engine, text: str, start: int, end: int, edits: Sequence[Splice]) -> set[str]:
    """What text[start:end] can become through edits that do not overlap."""
    start, end = max(start - 1, 0), end + 1  # a deletion takes a space with it
    paths: list[list[Splice]] = [[]]
    for edit in edits[bisect_left(edits, (start,)) : bisect_left(edits, (end,))]:
        own = Splice(edit.start - start, edit.end - start, edit.text)
        if edit.end <= end and len(paths) < _MAX_PATHS:
            paths += [[*path, own] for path in paths if not path or path[-1].end <= own.start]
    return {_words(engine, spliced(text[start:end], path)) for path in paths}


def _words(engine: Engine, text: str) -> str:
    tokenizer = engine.components.decoder.tokenizer
    folded = tokenizer.fold(text)
    return " ".join(folded[start:end] for start, end in tokenizer.tokenize(text).spans())


def table(errors: Sequence[GoldError]) -> Iterator[str]:
    yield "| Kind | Errors | In the lattice | Mended |\n|---|--:|--:|--:|"
    by_kind = defaultdict(list)
    for error in errors:
        by_kind[error.kind].append(error)
    for kind, own in [*sorted(by_kind.items(), key=lambda item: -len(item[1])), ("all", errors)]:
        offered, mended = sum(error.is_in_lattice for error in own), sum(error.is_mended for error in own)
        yield f"| {kind} | {len(own):,} | {offered / max(len(own), 1):.0%} | {mended / max(len(own), 1):.0%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path, metavar="SET")
    parser.add_argument("--lang", default="en")
    parser.add_argument("--missing", metavar="KIND", help="also list the errors of this kind that have no candidate")
    options = parser.parse_args()
    for path in options.sets:
        errors = list(errors_of(open_model(options.lang), read_rows(path)))
        print(f"\n{path.name}\n", *table(errors), sep="\n")
        missing = Counter(one[1:3] for one in errors if one.kind == options.missing and not one.is_in_lattice)
        for (seen, meant), count in missing.most_common():
            print(f"{count}\t{seen}\t{meant}")


if __name__ == "__main__":
    main()
