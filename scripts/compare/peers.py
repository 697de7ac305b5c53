"""Other spell checkers behind one small interface, for the benchmark and for comparing accuracy.

    python -m scripts.compare.peers train-jamspell           # once: trains it on the prose that spellchan's model has
    python -m scripts.compare.peers jamspell < noisy > output  # then: spellchan evaluate SET --output output

symspellpy comes with the `benchmark` extra. JamSpell installs with `swig<4` first on PATH as `swig3.0` and
`pip install --no-build-isolation jamspell`, and needs a UTF-8 locale. Hunspell is Debian's, with hunspell-en-us.
"""

import argparse
import functools
import re
import subprocess
import sys
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import NamedTuple

CACHE = Path(__file__).resolve().parents[2] / ".cache"

_WORD = re.compile(r"[A-Za-z]+(?:'[A-Za-z]+)*")
_ANY_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")


class ComparedSystem(NamedTuple):
    correct: Callable[[str], str]
    suggest: Callable[[str], str]
    queries: Callable[[], int] = int  # of the language model, so far


def load_spellchan(cache: Path, language: str = "en") -> ComparedSystem:
    from spellchan import Corrector

    corrector = Corrector.load(language)

    def suggest(word: str) -> str:
        found = corrector.suggest(word, 1)
        return found[0].text if found else word

    return ComparedSystem(
        corrector.correct, suggest, lambda: corrector._engine.main_engine().components.decoder.queries
    )


def load_symspellpy(cache: Path) -> ComparedSystem:
    """The top suggestion for each word, within distance 2, on its own dictionary."""
    from symspellpy import SymSpell, Verbosity

    speller = SymSpell(max_dictionary_edit_distance=2)
    speller.load_dictionary(str(resources.files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)

    def suggest(word: str) -> str:
        found = speller.lookup(word.lower(), Verbosity.TOP)
        if not found or not found[0].distance:
            return word
        return str(found[0].term.capitalize() if word[0].isupper() else found[0].term)

    return ComparedSystem(lambda line: _WORD.sub(lambda word: suggest(word[0]), line), suggest)


def load_jamspell(cache: Path) -> ComparedSystem:
    import jamspell

    speller = jamspell.TSpellCorrector()
    if not speller.LoadLangModel(str(cache / "jamspell.bin")):
        sys.exit(f"there is no JamSpell model in {cache}; run python -m scripts.compare.peers train-jamspell")
    return ComparedSystem(speller.FixFragment, lambda word: next(iter(speller.GetCandidates([word.lower()], 0)), word))


def load_hunspell(cache: Path, dictionary: str = "en_US") -> ComparedSystem:
    """The first suggestion for each word that it rejects."""
    pipe = subprocess.Popen(
        ["hunspell", "-a", "-d", dictionary, "-i", "utf-8"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    answers = pipe.stdout or sys.stdin
    answers.readline()

    @functools.cache
    def suggest(word: str) -> str:
        print(f"^{word}", file=pipe.stdin, flush=True)
        lines = list(iter(answers.readline, "\n"))
        return lines[0].partition(": ")[2].split(", ")[0].strip() if len(lines) == 1 and lines[0][0] == "&" else word

    words = _WORD if dictionary.startswith("en") else _ANY_WORD
    return ComparedSystem(lambda line: words.sub(lambda word: suggest(word[0]), line), suggest)


CHECKERS: dict[str, Callable[..., ComparedSystem]] = {
    "spellchan": load_spellchan,
    "symspellpy": load_symspellpy,
    "jamspell": load_jamspell,
    "hunspell": load_hunspell,
}


def train_jamspell(cache: Path) -> None:
    import jamspell

    from scripts.model_sources.english import PROSE, prose

    text, alphabet = cache / "jamspell-prose.txt", cache / "jamspell-alphabet.txt"
    text.write_text("\n".join(line for source in PROSE for line in prose(source, cache)).replace("’", "'"), "utf-8")
    alphabet.write_text("abcdefghijklmnopqrstuvwxyz'")
    if not jamspell.TSpellCorrector().TrainLangModel(str(text), str(alphabet), str(cache / "jamspell.bin")):
        sys.exit("JamSpell could not train; it needs a UTF-8 locale")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=[*CHECKERS, "train-jamspell"])
    parser.add_argument("--cache", type=Path, default=CACHE)
    options = parser.parse_args()
    if options.action == "train-jamspell":
        return train_jamspell(options.cache)
    checker = CHECKERS[options.action](options.cache)
    for line in sys.stdin:
        print(checker.correct(line.rstrip("\n").partition("\t")[0]), flush=True)


if __name__ == "__main__":
    main()
