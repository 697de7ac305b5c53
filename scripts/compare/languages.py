"""Print, as a Markdown table, the accuracy of each language on the odd rows of its sets, which are held out.

Each MODEL is a shipped language, or a trained model's folder inside the --data folder. Hunspell needs a UTF-8 locale,
and Debian's hunspell with the dictionaries below.
"""

import argparse
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from scripts.compare.peers import CACHE, load_hunspell
from scripts.fit.datasets import Row, parse_in_data_folder, read_rows
from spellchan import Corrector
from spellchan.evaluation.metrics import Scores
from spellchan.rescoring.scorers.caching import scores_kept

TYPED = {
    "en": ("en-jfleg",),
    "de": ("de-docs",),
    "fr": ("fr-docs",),
    "es": ("es-cows",),
    "ru": ("ru-spellrueval",),
    "zh": ("zh-cscd", "zh-queries"),
}
DICTIONARIES = {"de": "de_DE", "fr": "fr_FR", "es": "es_ES"}

CorrectMany = Callable[[Iterable[str]], Iterable[str]]


def odd_rows(name: str) -> list[Row]:
    return read_rows(Path(name))[1::2]


def scored(correct_many: CorrectMany, rows: Sequence[Row]) -> Scores:
    scores = Scores(lambda word: True)
    for (noisy, gold), output in zip(rows, correct_many(noisy for noisy, _ in rows), strict=True):
        scores.add(noisy, gold, output)
    return scores


def print_rows(name: str, language: str, correct_many: CorrectMany) -> None:
    broken = scored(correct_many, odd_rows(f"clean-{language}-news.txt")).figures()["broken"]
    for one in TYPED[language]:
        found = scored(correct_many, odd_rows(f"{one}.tsv")).figures()["correction"]
        figures = " | ".join(f"{found[key]:.1f}" for key in ("f1", "recall", "precision"))
        print(f"| {name} | {one} | {figures} | {broken:.2f} |", flush=True)


@scores_kept()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL")
    parser.add_argument("--hunspell", nargs="*", default=[], choices=DICTIONARIES, help="the languages to run it on")
    parser.add_argument("--deep", action="store_true")
    parser.add_argument("--also", action="append", default=[])
    options = parse_in_data_folder(parser)
    print("| Model | Set | F1 | Fixed | Precision | Broken in news |\n|---|---|--:|--:|--:|--:|")
    for model in options.models:
        corrector = Corrector.load(model, deep=options.deep, also=options.also)
        print_rows(model, corrector.language, corrector.correct_many)
    for language in options.hunspell:
        print_rows("Hunspell", language, partial(map, load_hunspell(CACHE, DICTIONARIES[language]).correct))


if __name__ == "__main__":
    main()
