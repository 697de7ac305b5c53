"""Measure lookup and search, and print the tables of docs/search.md.

python -m scripts.benchmark.search lookup
python -m scripts.benchmark.search growth
python -m scripts.benchmark.search chinese PAIRS.tsv    rows of noisy<TAB>gold
"""

import fnmatch
import re
import tempfile
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import accumulate
from pathlib import Path
from random import Random
from statistics import fmean

import click
from rapidfuzz.distance import OSA

from spellchan.documents.encoding.reading import read_lines
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.search import Index, Lookup, update_index
from spellchan.search.index import DISTANCES
from spellchan.search.kgrams import KGramIndex, kgrams
from spellchan.search.lookup import soundex

PATTERNS = ("mon*", "*mon", "m*nchen", "gen*ra*", "*ship*", "re*ve", "s*ng", "*a*tion")
MISSPELLED = ("recieve", "bordroom", "teh", "definately", "hermann", "acomodate", "wierd", "fiziks")
RANKS = (3, 10, 30)


class Permuterm:
    """A baseline for the k-gram index: every rotation of every word, sorted."""

    def __init__(self, words: Sequence[str]) -> None:
        self._words = words
        self.rotations = sorted(
            (f"{word[cut:]}\n{word[:cut]}", at) for at, word in enumerate(words) for cut in range(len(word) + 1)
        )

    def wildcard(self, pattern: str) -> list[str]:
        first, *middle, last = pattern.split("*")
        ranges = (
            range(bisect_left(self.rotations, (key,)), bisect_left(self.rotations, (key + "\U0010ffff",)))
            for key in (f"{last}\n{first}", *middle)
        )
        ids = sorted({self.rotations[at][1] for at in min(ranges, key=len)})
        return list(filter(re.compile(fnmatch.translate(pattern)).match, map(self._words.__getitem__, ids)))


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def milliseconds(ask: Callable[[str], object], queries: Sequence[str], rounds: int = 3) -> float:
    """Processor time for one query, in the best round."""
    return 1000 * min(seconds(lambda: [ask(query) for query in queries]) for _ in range(rounds)) / len(queries)


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


@contextmanager
def indexed(lines: Sequence[str], language: str) -> Iterator[tuple[Index, int, float]]:
    """An index of the lines, its size in bytes, and the seconds it took."""
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "lines.txt"), Path(folder, "index.db")
        source.write_text("\n".join(lines), encoding="utf-8")
        took = seconds(lambda: update_index(out, source, lang_or_path=language, lines=True))
        with Index(out) as index:
            yield index, out.stat().st_size, took


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
def lookup() -> None:
    """Each kind of lookup in the English lexicon against a scan, and the two wildcard indexes."""
    english = Lookup.load("en")
    words = list(english)

    def scan_edits(edits: int, query: str) -> list[str]:
        return [word for word in words if OSA.distance(query, word, score_cutoff=edits) <= edits]

    def scan_pattern(pattern: str) -> list[str]:
        return list(filter(re.compile(fnmatch.translate(pattern)).match, words))

    def scan_overlap(query: str) -> list[str]:
        ours = kgrams(query, 2)
        return [word for word in words if len(ours & (theirs := kgrams(word, 2))) / len(ours | theirs) >= 0.4]

    def scan_key(key: Callable[[str], str], query: str) -> list[str]:
        sound = key(query)
        return [word for word in words if key(word) == sound]

    prefixes = [word[:3] for word in MISSPELLED]
    kinds: dict[str, tuple[Callable[[str], object], Callable[[str], object], Sequence[str]]] = {
        **{f"within {k}": (partial(english.within, edits=k), partial(scan_edits, k), MISSPELLED) for k in (1, 2, 3)},
        "prefix": (english.complete, lambda prefix: [word for word in words if word.startswith(prefix)], prefixes),
        "wildcard": (english.wildcard, scan_pattern, PATTERNS),
        "overlap": (english.overlapping, scan_overlap, MISSPELLED),
        "Soundex": (english.soundex, partial(scan_key, soundex), MISSPELLED),
        "sounds like": (english.sounds_like, partial(scan_key, SOUND_KEYS["metaphone"]), MISSPELLED),
    }
    row(f"{len(words):,} words", "Index, ms", "Scan, ms", "Times faster")
    for name, (ask, scan, queries) in kinds.items():
        fast, slow = milliseconds(ask, queries, 20), milliseconds(scan, queries, 1)
        row(name, f"{fast:.3f}", slow, round(slow / fast))
    row("All pairs within 1, s", seconds(lambda: list(english.pairs(1))))
    row("Wildcard index", "Build, s", "Query, ms")
    row("3-gram", seconds(lambda: KGramIndex(words, 3)), milliseconds(english.wildcard, PATTERNS, 20))
    rival = Permuterm(words)
    assert all(rival.wildcard(pattern) == english.wildcard(pattern) for pattern in PATTERNS)
    row("permuterm", seconds(lambda: Permuterm(words)), milliseconds(rival.wildcard, PATTERNS, 20))


@main.command()
@click.option("--documents", default=10_000, help="In the smaller collection.")
@click.option("--lang", "languages", multiple=True, default=("en", "zh"))
def growth(documents: int, languages: Sequence[str]) -> None:
    """Size and time at ten times the documents, which are twelve words drawn by Zipf's law."""
    for language in languages:
        rng, words, gap = Random(0), list(Lookup.load(language)), " " if language == "en" else ""
        weights = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))
        drawn = [rng.choices(words, cum_weights=weights, k=12) for _ in range(10 * documents)]
        lines = [gap.join(document) for document in drawn]
        rarest = [sorted(document, key=len)[-2:] for document in drawn[:100]]
        queries = {"six characters, one wrong": [f"{line[:3]}涛{line[4:6]}" for line in lines[:100]]}
        if language == "en":
            queries = {
                "two words": [f"{a} {b}" for a, b in rarest],
                "phrase": [f'"{" ".join(document[:3])}"' for document in drawn[:100]],
                "wildcard": [f"{b[:3]}*{b[-2:]}" for _, b in rarest],
                "SPELL": [f"SPELL({b[:2]}{b[3:]})" for _, b in rarest],
                "commonest word": words[:1],
            }
        row(language, "MB", "Indexing, s", *(f"{name}, ms" for name in queries))
        for count in (documents, 10 * documents):
            with indexed(lines[:count], language) as (index, size, took):
                row(f"{count:,}", size / 1e6, took, *(milliseconds(index.search, some, 2) for some in queries.values()))


@main.command()
@click.argument("pairs", type=click.Path(exists=True, path_type=Path))
def chinese(pairs: Path) -> None:
    """Index the gold side, and query with the six characters around each error of the noisy side.

    A sentence is relevant if it holds the gold form of those six characters.
    """
    rows = [line.split("\t")[:2] for line in read_lines(pairs, "zh")]
    golds = [gold for _, gold in rows]
    cases = []
    for line, (noisy, gold) in enumerate(rows, 1):
        for at in (at for at in range(len(gold)) if len(noisy) == len(gold) and noisy[at] != gold[at]):
            start = max(min(at - 3, len(gold) - 6), 0)
            relevant = {other for other, text in enumerate(golds, 1) if gold[start : start + 6] in text}
            cases.append((re.sub('[()"“”*]', ",", noisy[start : start + 6]), line, relevant))
    measures = (f"{name}@{rank}" for name in "PR" for rank in RANKS)
    row(f"{len(cases)} queries", "Source first", "Source in top 3", *measures, "ms")
    with indexed(golds, "zh") as (index, _, _):
        for distance in DISTANCES:
            began = time.process_time()
            found = [[hit.line for hit in index.search(case[0], max(RANKS), distance=distance).hits] for case in cases]
            took = 1000 * (time.process_time() - began) / len(cases)
            judged = [(hits, line, relevant) for hits, (_, line, relevant) in zip(found, cases, strict=True)]
            shares = [fmean(line in hits[:rank] for hits, line, _ in judged) for rank in (1, 3)]
            shares += (fmean(len(good & {*hits[:rank]}) / rank for hits, _, good in judged) for rank in RANKS)
            shares += (fmean(len(good & {*hits[:rank]}) / len(good) for hits, _, good in judged) for rank in RANKS)
            row(distance, *(f"{100 * share:.1f}" for share in shares), took)


if __name__ == "__main__":
    main()
