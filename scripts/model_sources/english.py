"""The sources of the English model: word lists, misspellings, pronunciations, a trigram and prose."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from scripts.model_sources import english_prose, english_specialist
from scripts.model_sources.english_specialist import TERM_PACKAGES, medical_terms, software_terms
from scripts.model_sources.packages import Package, fetch
from scripts.model_sources.prose import prose, prose_path
from scripts.model_sources.wordfreq import WORDFREQ, word_frequencies

__all__ = [
    "PACKAGES",
    "PROSE",
    "DictionaryWord",
    "dialect_pairs",
    "dictionary_words",
    "informal_forms",
    "medical_terms",
    "misspellings",
    "pronunciations",
    "prose",
    "prose_path",
    "rare_word_confusions",
    "software_terms",
    "sphinx_model_path",
    "word_frequencies",
]

SCOWL = Package(
    "debian",
    "scowl",
    "2020.12.07-2",
    "de692546df9b169f2cbdf4d8d88111a374733a9c382b820a6f943914ca705718",
    licence="the SCOWL licence (permissive, MIT-like)",
    credit="Copyright 2000-2011 Kevin Atkinson, and the authors of the lists that SCOWL draws on",
    used="word lists by size and dialect",
)
CODESPELL = Package(
    "pypi",
    "codespell",
    "2.4.3",
    "af2505b335e8573dbd2d384d1c4ef498f4006f4ba2d6fceca01e55b91f52628a",
    licence="CC BY-SA 3.0",
    credit="the codespell contributors, building on English Wikipedia",
    used="the dictionaries of misspellings, rare words, informal forms and British spellings; none of its code",
)
CSPELL = Package(
    "npm",
    "@cspell/dict-en-common-misspellings",
    "2.2.7",
    "e38783fbee89dde352aaef088c885dacfd597539fd5ad30d3d868b72d1eb82cb",
    licence="CC BY-SA 4.0",
    credit="Street Side Software and the cspell-dicts contributors",
    used="misspellings with their corrections",
)
POCKETSPHINX = Package(
    "pypi",
    "pocketsphinx",
    "5.1.1",
    "bb8fd0fc7fb08dd8f85da21f5121f34ebf4186a5bee91ce85e2d358e69a448bf",
    licence="BSD-2-Clause",
    credit="Copyright Carnegie Mellon University and Alpha Cephei Inc.",
    used="the US English trigram and the CMU pronouncing dictionary",
)
PROSE = (*english_prose.PROSE, *english_specialist.PROSE)
PACKAGES = (
    WORDFREQ,
    SCOWL,
    CODESPELL,
    CSPELL,
    POCKETSPHINX,
    *TERM_PACKAGES,
    *dict.fromkeys(source.package for source in PROSE),
)


class DictionaryWord(NamedTuple):
    word: str
    size: int  # the smallest SCOWL size that has it: 10 is the commonest words, 60 a spell checker's, 95 everything
    dialect: str  # english (all dialects), american, british, british_z, variant_1, british_variant_1, special, ...
    category: str  # words, upper, proper-names, contractions, abbreviations; for special: hacker, roman-numerals


def dictionary_words(cache: Path) -> Iterator[DictionaryWord]:
    """Every entry of SCOWL, cased as it is written. Possessives are entries too."""
    for path in sorted((fetch(SCOWL, cache) / "usr/share/dict/scowl").iterdir()):
        dialect, _, category = path.stem.partition("-")
        size = int(path.suffix[1:])
        for word in path.read_text("utf-8").split():
            yield DictionaryWord(word, size, dialect, category)


def misspellings(cache: Path) -> Iterator[tuple[str, str, str]]:
    """(wrong, right, "codespell" or "cspell"), a row for each right form. The two lists overlap widely."""
    for wrong, right in _codespell_pairs(cache, "dictionary.txt"):
        yield wrong, right, "codespell"
    document = json.loads((fetch(CSPELL, cache) / "package/dict/dict-en.json").read_bytes())
    for dictionary in document["dictionaryDefinitions"]:
        for wrong, right in arrow_pairs(dictionary["flagWords"] + dictionary["suggestWords"]):
            yield wrong, right, "cspell"


def rare_word_confusions(cache: Path) -> Iterator[tuple[str, str]]:
    """(rare valid word, the word that was more likely meant)."""
    return _codespell_pairs(cache, "dictionary_rare.txt")


def dialect_pairs(cache: Path) -> Iterator[tuple[str, str]]:
    """(British spelling, American spelling)."""
    return _codespell_pairs(cache, "dictionary_en-GB_to_en-US.txt")


def informal_forms(cache: Path) -> Iterator[tuple[str, str]]:
    """(informal form, standard wording)."""
    return _codespell_pairs(cache, "dictionary_informal.txt")


def pronunciations(cache: Path) -> Iterator[tuple[str, tuple[str, ...]]]:
    """(lower-case word, ARPAbet phones without stress), a row for each way to say the word."""
    path = fetch(POCKETSPHINX, cache) / "pocketsphinx/model/en-us/cmudict-en-us.dict"
    for line in path.read_text("utf-8").splitlines():
        entry, *phones = line.split()
        yield entry.partition("(")[0], tuple(phones)  # a second pronunciation is listed as "word(2)"


def sphinx_model_path(cache: Path) -> Path:
    return fetch(POCKETSPHINX, cache) / "pocketsphinx/model/en-us/en-us.lm.bin"


def arrow_pairs(lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Read lines such as `ablet->able, tablet,`. A line without an arrow gives nothing."""
    for line in lines:
        wrong, _, rights = line.partition("->")
        for right in rights.split(","):
            if right.strip():
                yield wrong.strip(), right.strip()


def _codespell_pairs(cache: Path, name: str) -> Iterator[tuple[str, str]]:
    return arrow_pairs((fetch(CODESPELL, cache) / "codespell_lib/data" / name).read_text("utf-8").splitlines())
