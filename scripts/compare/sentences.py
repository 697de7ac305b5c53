"""Print, as a Markdown table, spellchan's accuracy on sentences beside its peers', with ablations.

Only the odd rows are scored, which nothing is fitted on. Each ablation gets the judge's weights fitted anew, as the
full model's were. Needs the `build` and `benchmark` extras, and for the peers what peers.py describes.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from scripts.compare.peers import CACHE, CHECKERS, ComparedSystem
from scripts.fit.datasets import read_rows
from scripts.fit.english import fitted_judge, listed_sets
from spellchan import Corrector
from spellchan.channel.costs import pack_rules
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.evaluation.metrics import Scores
from spellchan.lm.binary import read_trie, write_trie
from spellchan.lm.scorer import NgramModel
from spellchan.model.folder import locate
from spellchan.model.model import WORD_MODEL, Model
from spellchan.rescoring.scorers.caching import scores_kept
from spellchan.training.lm.interpolation import unigram_table

HELD_OUT = slice(1, None, 2)
FIGURES = {
    **dict.fromkeys((f"en-{name}.tsv" for name in ("jfleg", "bea", "holbrook", "web", "github", "queries")), "f1"),
    "en-realword.tsv": "fixed",
    **dict.fromkeys(("clean-en-news.txt", "clean-en-pud.txt", "clean-en-biomed.txt"), "broken"),
    **dict.fromkeys(("en-words-toefl.tsv", "en-words-aspell.tsv"), "fixed"),
}


def without_sentence_model(model: Model) -> None:
    model.sentence_model = None


def without_neural_models(model: Model) -> None:
    model.context_model = model.sentence_model = None


def without_context(model: Model) -> None:
    """Word frequencies in place of all the language models."""
    table = read_trie(model.folder / WORD_MODEL)
    frequencies = dict(zip(table.vocabulary, 10**table.unigram_log10, strict=True))
    for word in frequencies.keys() & set(model.lexicon.words):
        frequencies[word] = 10 ** model.lexicon.entry(model.lexicon.words.index(word))["prior"]
    with tempfile.TemporaryDirectory() as folder:
        write_trie(unigram_table(frequencies), Path(folder, WORD_MODEL))
        model.word_model = NgramModel(Path(folder, WORD_MODEL).read_bytes())
    without_neural_models(model)


def without_keyboard(model: Model) -> None:
    model.settings["channels"]["keyboard"]["slips"] = {"instead": 99, "along": 99}
    model.settings["keyboard"] = "none"  # so that the stored costs of real-word neighbours are not used


def with_flat_costs(model: Model) -> None:
    without_keyboard(model)
    model.channel_tables["keyboard"] = memoryview(pack_rules({}))
    settings = model.settings["channels"]["keyboard"]
    settings["plain_edits"] = dict.fromkeys(settings["plain_edits"], 2.0)


ABLATIONS = {
    "no sentence model": without_sentence_model,
    "no neural model": without_neural_models,
    "no context at all": without_context,
    "no keyboard": without_keyboard,
    "flat edit costs": with_flat_costs,
}


def ablated(change: Callable[[Model], None], sets: Path) -> ComparedSystem:
    model, options = Model(locate("en")), Options(keyboard="qwerty")
    change(model)
    model.settings["channels"]["keyboard"]["judge"] = fitted_judge(model, options, listed_sets("keyboard", sets))
    return system(Corrector("en", Engine(model, options), options))


def system(corrector: Corrector) -> ComparedSystem:
    return ComparedSystem(
        corrector.correct, lambda word: next((found.text for found in corrector.suggest(word, 1)), word)
    )


def row(label: str, checker: ComparedSystem, sets: Path) -> str:
    cells = [label]
    for name, figure in FIGURES.items():
        scores = Scores(lambda word: True)
        for noisy, gold in read_rows(sets / name)[HELD_OUT]:
            scores.add(noisy, gold, checker.suggest(noisy) if "words" in name else checker.correct(noisy))
        cells.append(f"{scores.figures()[figure]:.{2 if figure == 'broken' else 1}f}")
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of evaluation sets (see docs/accuracy.md)")
    parser.add_argument("--cache", type=Path, default=CACHE, help="where JamSpell's model is")
    parser.add_argument("--only", choices=("spellchan", "deep", "peers", "ablations"))
    options = parser.parse_args()
    print("| |", *(f"{Path(name).stem} {figure} |" for name, figure in FIGURES.items()))
    print("|---|" + "--:|" * len(FIGURES))
    if options.only in (None, "spellchan"):
        print(row("**spellchan**", CHECKERS["spellchan"](options.cache), options.sets))
    if options.only == "deep":
        with scores_kept():
            print(row("with `--deep`", system(Corrector.load(deep=True)), options.sets))
    for name in list(CHECKERS)[1:] if options.only in (None, "peers") else ():
        print(row(name, CHECKERS[name](options.cache), options.sets), flush=True)
    for label, change in ABLATIONS.items() if options.only in (None, "ablations") else ():
        print(row(label, ablated(change, options.sets), options.sets), flush=True)


if __name__ == "__main__":
    main()
