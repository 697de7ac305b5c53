"""`spellchan lookup`: find words in a lexicon, and compare two strings."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import click

from spellchan.cli.options import PATH, encoding_option, json_option, model_options, print_json
from spellchan.cli.streams import input_pieces, split_lines
from spellchan.cli.terminal import visible_line
from spellchan.corrector import Corrector
from spellchan.documents.word_lists import read_word_list
from spellchan.errors import InputError
from spellchan.model.model import open_model
from spellchan.project.factory import chosen_model
from spellchan.search.edit_distance import align
from spellchan.search.lookup import Lookup, soundex

_MODES = ("prefix", "wildcard", "overlap", "soundex", "sounds_like", "pairs", "distance")
_COSTS = ("insertion", "deletion", "substitution", "transposition")
_COMPLETIONS = 10


@click.command()
@click.argument("queries", metavar="[QUERY]...", nargs=-1)
@click.option("--within", "-k", type=click.IntRange(min=0), metavar="K", help="Edits allowed. [default: 2; pairs: 1]")
@click.option("--prefix", is_flag=True, help="Complete QUERY, the most frequent words first.")
@click.option("--wildcard", is_flag=True, help="Match * and ?. A QUERY that has one needs no option.")
@click.option("--overlap", is_flag=True, help="Words that share many pairs of letters with QUERY.")
@click.option("--soundex", is_flag=True, help="Words with QUERY's Soundex code.")
@click.option("--sounds-like", is_flag=True, help="Words with QUERY's phonetic key, which is more exact.")
@click.option("--pairs", is_flag=True, help="List all pairs of words within K edits.")
@click.option("--distance", is_flag=True, help="Print the Levenshtein distance and alignment of two strings.")
@click.option("--damerau", is_flag=True, help="With --distance: a swap of neighbours is one edit.")
@click.option("--insertion", type=float, metavar="COST", help="With --distance. [default: 1]")
@click.option("--deletion", type=float, metavar="COST", help="With --distance. [default: 1]")
@click.option("--substitution", type=float, metavar="COST", help="With --distance. [default: 1]")
@click.option("--transposition", type=float, metavar="COST", help="With --distance: the cost of a swap.")
@click.option("--channel", metavar="keyboard|ocr|FILE", help="With --distance: use this channel's weights.")
@click.option("--words", type=PATH, multiple=True, metavar="FILE", help="Look in this list: word or word<TAB>count.")
@click.option("--top", type=click.IntRange(1, 10**9), help="Answers for each query. [default: all; prefix: 10]")
@model_options
@json_option
@encoding_option
def lookup(queries: tuple[str, ...], within: int | None, top: int | None, as_json: bool, **options: Any) -> None:
    """Find words in a model's lexicon or in a list: by default those within two edits.

    Prints a line of tab-separated words for each QUERY, or for each line of standard input.
    """
    mode = _mode(within, options)
    source = chosen_model(options["lang"], options["model"]) or "en"
    if mode == "distance":
        return _compare(queries, source, as_json, options)
    if mode == "pairs" and queries:
        raise click.UsageError("--pairs takes no QUERY; name a list with --words.")
    settings = open_model(source).settings
    if options["words"]:
        counts = _read_counts(options["words"], settings["language"], options["encoding"])
        words = Lookup(counts, sound_key=settings["sound_key"])
    else:
        words = Lookup.load(source)
    if mode == "pairs":
        return _print_pairs(islice(words.pairs(1 if within is None else within), top), as_json)
    for query in queries or (line for line, _ in split_lines(input_pieces(settings["language"], options["encoding"]))):
        matches = _matches(words, query.strip(), mode, 2 if within is None else within) if query.strip() else ()
        found = list(islice(matches, top or (_COMPLETIONS if mode == "prefix" else None)))
        if as_json:
            print_json({"query": query, "matches": found})
        else:
            print(visible_line("\t".join([match["word"] for match in found])))


def _mode(within: int | None, options: dict[str, Any]) -> str | None:
    modes = [mode for mode in _MODES if options[mode]]
    if within is not None and modes != ["pairs"]:
        modes.append("within")
    if len(modes) > 1:
        raise click.UsageError(f"Give only one of --{' and --'.join(modes).replace('_', '-')}.")
    has_costs = options["damerau"] or any(options[name] is not None for name in _COSTS)
    if (has_costs or options["channel"]) and modes != ["distance"]:
        raise click.UsageError("Costs, --damerau and --channel go with --distance.")
    if has_costs and options["channel"]:
        raise click.UsageError("Give costs or --channel, not both.")
    return modes[0] if modes else None


def _matches(words: Lookup, query: str, mode: str | None, edits: int) -> Iterator[dict[str, Any]]:
    match mode or ("wildcard" if {"*", "?"} & set(query) else "within"):
        case "within":
            return ({"word": word, "distance": distance} for word, distance in words.within(query, edits))
        case "overlap":
            return ({"word": word, "overlap": round(overlap, 4)} for word, overlap in words.overlapping(query))
        case "soundex":
            return ({"word": word, "code": soundex(word)} for word in words.soundex(query))
        case other:
            find = {"prefix": words.complete, "wildcard": words.wildcard, "sounds_like": words.sounds_like}[other]
            return ({"word": word} for word in find(query))


def _read_counts(paths: Iterable[Path], language: str, encoding: str | None) -> dict[str, float]:
    counts: dict[str, float] = Counter()  # type: ignore[assignment]
    for path in paths:
        for line in read_word_list(path, language, encoding, counts=True):
            word, _, count = map(str.strip, line.strip().partition("\t"))
            if count and not (re.fullmatch(r"\d+(\.\d*)?([eE][-+]?\d+)?", count) and math.isfinite(float(count))):
                raise InputError(f"{path}: {count[:20]!r} is no count for {word[:40]!r}; write word or word<TAB>count")
            counts[word] += float(count or 1)
    return counts


def _print_pairs(pairs: Iterable[tuple[str, str, int]], as_json: bool) -> None:
    for one, other, distance in pairs:
        if as_json:
            print_json({"words": [one, other], "distance": distance})
        else:
            print(visible_line(f"{one}\t{other}\t{distance}"))


def _compare(strings: tuple[str, ...], source: str | Path, as_json: bool, options: dict[str, Any]) -> None:
    if len(strings) != 2:
        raise click.UsageError("--distance compares two strings.")
    costs: dict[str, Any] = {"transposition": 1} if options["damerau"] else {}
    costs |= {name: options[name] for name in _COSTS if options[name] is not None}
    corrector = Corrector.load(source, channel=options["channel"]) if options["channel"] else None
    distance, pieces = align(*strings, corrector=corrector, **costs)
    if as_json:
        return print_json({"distance": distance, "alignment": pieces})
    print(f"{distance:.10g}")
    for side in (0, 1):
        cells = ((piece[side] or "-", max(1, *map(_width, piece))) for piece in pieces)
        print(" ".join(text + " " * (width - _width(text)) for text, width in cells).rstrip())


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)
