"""Print, as a Markdown table, how many misspelled queries to a catalogue are mended, and how many sound ones changed.

A query is two to four words from one of the catalogue's titles. A misspelled one gets, in one word, the change that a
real typo made. symspellpy comes with the `benchmark` extra.
"""

import argparse
import random
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from pathlib import Path

from rapidfuzz.distance import Postfix, Prefix

from spellchan import Corrector

_QUERIES = 3000
_SHORTEST = 4  # letters of a word that is misspelled

Correct = Callable[[str], str]


def typo_changes(path: Path) -> Iterator[tuple[str, str]]:
    """What each typo changed, with the letter before it: `c` and `cc` for `reccord`."""
    for row in path.read_text("utf-8").lower().splitlines():
        wrong, right = (f"^{word}$" for word in row.split("\t"))
        start = Prefix.similarity(wrong, right)
        kept = Postfix.similarity(wrong[start:], right[start:])
        kept -= kept == 1  # a change of the ending stays one
        if wrong != right and (wrong[1:-1] + right[1:-1]).isalpha():
            yield right[start - 1 : len(right) - kept], wrong[start - 1 : len(wrong) - kept]


def queries_from(titles: Sequence[list[str]], rng: random.Random) -> Iterator[list[str]]:
    """Half are words in a row. The others leave some out, or have another order."""
    while True:
        title, size = rng.choice(titles), rng.randint(2, 4)
        if len(title) >= size:
            start = rng.randrange(len(title) - size + 1)
            yield title[start : start + size] if rng.random() < 0.5 else rng.sample(title, size)


def misspelled(words: list[str], changes: Sequence[tuple[str, str]], rng: random.Random) -> str | None:
    at = rng.randrange(len(words))
    for meant, seen in rng.choices(changes, k=200) if words[at].isalpha() and len(words[at]) >= _SHORTEST else ():
        if meant in f"^{words[at]}$":
            return " ".join([*words[:at], f"^{words[at]}$".replace(meant, seen, 1)[1:-1], *words[at + 1 :]])
    return None


def spellchan_with(lines: Sequence[str]) -> Correct:
    corrector = Corrector.load()
    usage = corrector.survey(lines)
    usage.catalogue.index()
    return lambda query: corrector.correct(query, usage=usage)


def symspellpy_with(titles: Sequence[list[str]], is_compound: bool) -> Correct:
    from symspellpy import SymSpell, Verbosity

    speller = SymSpell()
    for word, count in Counter(word for title in titles for word in title).items():
        speller.create_dictionary_entry(word, count)
    if is_compound:
        speller.bigrams.update(Counter(" ".join(pair) for title in titles for pair in pairwise(title)))
        speller.bigram_count_min = 1
        return lambda query: speller.lookup_compound(query, 2, ignore_term_with_digits=True)[0].term
    return lambda query: " ".join(
        speller.lookup(word, Verbosity.TOP, include_unknown=True)[0].term for word in query.split()
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("titles", type=Path, help="one on each line")
    parser.add_argument("typos", type=Path, help="rows of wrong<TAB>right")
    parser.add_argument("others", type=Path, help="sound queries for other things, in the last column")
    parser.add_argument("--mistakes", type=int, default=0, help="how many to list")
    options, rng = parser.parse_args(), random.Random(1)
    lines = options.titles.read_text("utf-8").splitlines()
    titles = [re.findall(r"[^\W_]+(?:'[a-z]+)*", line.lower()) for line in lines]
    changes, queries = list(typo_changes(options.typos)), queries_from(titles, rng)
    damaged = ((typed, " ".join(words)) for words in queries if (typed := misspelled(words, changes, rng)))
    sets = (
        list(islice(damaged, _QUERIES)),
        [(" ".join(words),) * 2 for words in islice(queries, _QUERIES)],
        [(row.rpartition("\t")[2],) * 2 for row in options.others.read_text("utf-8").splitlines()],
    )
    systems: dict[str, Callable[[], Correct]] = {
        "spellchan, without the catalogue": lambda: Corrector.load().correct,
        "spellchan": lambda: spellchan_with(lines),
        "symspellpy, word by word": lambda: symspellpy_with(titles, False),
        "symspellpy, with its pairs": lambda: symspellpy_with(titles, True),
    }
    print(f"| {len(lines):,} titles | Mended | Sound ones changed | Those for other things | Set-up, s | Query, µs |")
    print("|---|--:|--:|--:|--:|--:|")
    for label, load in systems.items():
        started = time.perf_counter()
        correct, loaded = load(), time.perf_counter()
        wrong = [
            [(query, found, right) for query, right in rows if (found := correct(query)) != right] for rows in sets
        ]
        each = 1e6 * (time.perf_counter() - loaded) / sum(map(len, sets))
        missed, changed, others = (len(some) / len(rows) for some, rows in zip(wrong, sets, strict=True))
        print(f"| {label} | {1 - missed:.1%} | {changed:.1%} | {others:.1%} | {loaded - started:.1f} | {each:.0f} |")
        for some in wrong if label == "spellchan" else ():
            print(*("\t".join(row) + "\n" for row in some[: options.mistakes]), sep="", end="")


if __name__ == "__main__":
    main()
