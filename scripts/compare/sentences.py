"""Print, as a Markdown table, spellchan's accuracy on sentences beside its peers', with ablations.

Each ablation gets the judge's weights fitted anew, as the full model's were. Needs the `build` and `benchmark`
extras, and the peers that peers.py describes.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from scripts.compare.peers import CACHE, CHECKERS, ComparedSystem
from scripts.fit.datasets import read_rows, read_sets
from scripts.fit.judge import gather
from scripts.fit.weights import prior_weights
from spellchan import Corrector
from spellchan.channel.costs import pack_rules
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.evaluation.metrics import Scores
from spellchan.lm.binary import read_trie, write_trie
from spellchan.lm.scorer import NgramModel
from spellchan.model.folder import locate
from spellchan.model.model import WORD_MODEL, Model
from spellchan.training.lm.interpolation import unigram_table

TUNED_ON = Path(__file__).resolve().parents[1] / "fit" / "sets" / "keyboard.txt"
FIGURES = {
    **dict.fromkeys(("en-jfleg.tsv", "en-holbrook.tsv", "en-web.tsv", "en-github.tsv", "en-queries.tsv"), "f1"),
    "en-realword.tsv": "fixed",
    **dict.fromkeys(("clean-en-news.txt", "clean-en-biomed.txt"), "broken"),
    **dict.fromkeys(("en-words-toefl.tsv", "en-words-aspell.tsv"), "fixed"),
}


def without_context_model(model: Model) -> None:
    model.context_model = None


def without_context(model: Model) -> None:
    """Word frequencies in place of both language models."""
    table = read_trie(model.folder / WORD_MODEL)
    frequencies = dict(zip(table.vocabulary, 10**table.unigram_log10, strict=True))
    for word in frequencies.keys() & set(model.lexicon.words):
        frequencies[word] = 10 ** model.lexicon.entry(model.lexicon.words.index(word))["prior"]
    with tempfile.TemporaryDirectory() as folder:
        write_trie(unigram_table(frequencies), Path(folder, WORD_MODEL))
        model.word_model, model.context_model = NgramModel(Path(folder, WORD_MODEL).read_bytes()), None


def without_keyboard(model: Model) -> None:
    model.settings["channels"]["keyboard"]["slips"] = {"instead": 99, "along": 99}
    model.settings["keyboard"] = "none"  # so that the stored costs of real-word neighbours are not used


def with_flat_costs(model: Model) -> None:
    without_keyboard(model)
    model.channel_tables["keyboard"] = memoryview(pack_rules({}))
    settings = model.settings["channels"]["keyboard"]
    settings["plain_edits"] = dict.fromkeys(settings["plain_edits"], 2.0)


ABLATIONS = {
    "no neural context model": without_context_model,
    "no context at all": without_context,
    "no keyboard": without_keyboard,
    "flat edit costs": with_flat_costs,
}


def ablated(change: Callable[[Model], None], sets: Path, even_rows: bool = False) -> ComparedSystem:
    model, options = Model(locate("en")), Options(keyboard="qwerty")
    change(model)
    judge = model.settings["channels"]["keyboard"]["judge"]
    tuned_on = read_sets(TUNED_ON.read_text().split(), sets)
    objective = gather(model, options, {path: t._replace(step=2) if even_rows else t for path, t in tuned_on.items()})
    judge |= objective.fit(*prior_weights("en", "keyboard", judge))
    corrector = Corrector("en", Engine(model, options), options)
    return ComparedSystem(
        corrector.correct, lambda word: next((found.text for found in corrector.suggest(word, 1)), word)
    )


def row(label: str, checker: ComparedSystem, sets: Path, rows: slice = slice(None)) -> str:
    cells = [label]
    for name, figure in FIGURES.items():
        scores = Scores(lambda word: True)
        for noisy, gold in read_rows(sets / name)[rows]:
            scores.add(noisy, gold, checker.suggest(noisy) if "words" in name else checker.correct(noisy))
        cells.append(f"{scores.figures()[figure]:.{2 if figure == 'broken' else 1}f}")
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of evaluation sets (see docs/accuracy.md)")
    parser.add_argument("--cache", type=Path, default=CACHE, help="where JamSpell's model is")
    parser.add_argument("--only", choices=("spellchan", "peers", "ablations"))
    options = parser.parse_args()
    print("| |", *(f"{Path(name).stem} {figure} |" for name, figure in FIGURES.items()))
    print("|---|" + "--:|" * len(FIGURES))
    if options.only in (None, "spellchan"):
        print(row("**spellchan**", CHECKERS["spellchan"](options.cache), options.sets))
        held_out = ablated(lambda model: None, options.sets, even_rows=True)
        print(row("odd rows, fitted on the even", held_out, options.sets, slice(1, None, 2)))
    for name in list(CHECKERS)[1:] if options.only in (None, "peers") else ():
        print(row(name, CHECKERS[name](options.cache), options.sets), flush=True)
    for label, change in ABLATIONS.items() if options.only in (None, "ablations") else ():
        print(row(label, ablated(change, options.sets), options.sets), flush=True)


if __name__ == "__main__":
    main()
