"""Print, as a Markdown table, the accuracy of German, French and trained models beside Hunspell's.

Each MODEL is a shipped language, or a trained model's folder inside the --data folder. Needs a UTF-8 locale, and
Debian's hunspell with the dictionaries below.
"""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

from scripts.compare.peers import CACHE, load_hunspell
from scripts.fit.datasets import Row, parse_in_data_folder, read_rows
from spellchan import Corrector
from spellchan.evaluation.metrics import Scores

SETS = {"de": ("de_DE", "de-docs.tsv"), "fr": ("fr_FR", "fr-docs.tsv"), "es": ("es_ES", "es-cows.tsv")}


def scored(correct: Callable[[str], str], rows: Sequence[Row]) -> Scores:
    scores = Scores(lambda word: True)
    for noisy, gold in rows:
        scores.add(noisy, gold, correct(noisy))
    return scores


def print_row(name: str, language: str, correct: Callable[[str], str]) -> None:
    rows, news = read_rows(Path(SETS[language][1])), read_rows(Path(f"clean-{language}-news.txt"))
    whole, odd = (scored(correct, some).figures()["correction"] for some in (rows, rows[1::2]))
    figures = [f"{figure:.1f}" for figure in (whole["f1"], odd["f1"], whole["recall"], whole["precision"])]
    figures.append(f"{scored(correct, news).figures()['broken']:.2f}")
    print(f"| {name} | {' | '.join(figures)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL")
    parser.add_argument("--hunspell", nargs="*", default=[], choices=SETS, help="the languages to run it on")
    parser.add_argument("--deep", action="store_true")
    options = parse_in_data_folder(parser)
    print("| Model | F1 | F1, odd rows | Fixed | Precision | Broken in news |\n|---|--:|--:|--:|--:|--:|")
    for model in options.models:
        corrector = Corrector.load(model, deep=options.deep)
        print_row(model, corrector.language, corrector.correct)
    for language in options.hunspell:
        print_row(f"Hunspell, {language}", language, load_hunspell(CACHE, SETS[language][0]).correct)


if __name__ == "__main__":
    main()
