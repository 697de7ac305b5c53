"""The French model: Dicollecte's dictionary in both spellings, with prose and the web's counts."""

import re
from pathlib import Path

from scripts.model_sources import french as sources
from scripts.model_sources.corpora import FRENCH_NOVELS
from scripts.model_sources.wordfreq import word_frequencies
from scripts.recipes.from_dictionary import Sources, listed_rules, rows, shipped_recipe
from spellchan.lexicon.automaton import AutomatonBuilder
from spellchan.text.accents import without_accents
from spellchan.training.from_scratch.new_language import LanguageOptions
from spellchan.training.lexicon.hunspell import HunspellDictionary
from spellchan.training.lexicon.paradigms import InflectedForm, Paradigms
from spellchan.training.recipe import Recipe

KEEP_CIRCUMFLEX = ("du", "mur", "sur")
_BEFORE_MUTE = re.compile("é(?=[^aeiouyéèê]{1,2}e[^aeiouyéèê]+[aeiouéè])")


def french(cache: Path, corpora: Path) -> Recipe:
    both, rates = sources.dictionary(sources.COMPREHENSIVE, cache), word_frequencies(cache, "fr")
    # The web's list cuts l'homme into l and homme.
    rates |= {f"{word}'": rates[word] for word in both.elisions() if word in rates}
    rates |= {word: rates[word] / 200 for word in both.elisions() if word in rates}
    options = LanguageOptions(
        max_words=55_000,
        max_attested=170_000,
        max_ngrams=1_000_000,
        variants=reformed(both, sources.dictionary(sources.CLASSICAL, cache), list(rates)),
        are_variants=differ_by_reform,
        confusions=rows("fr-confusions.txt"),
        notorious=rows("fr-notorious.txt"),
        paradigms=rows("fr-paradigms.txt"),
        typing_rules=listed_rules("fr-typing.txt"),
    )
    given = Sources("fr", sources.PROSE, sources.WEB_PAIRS, sources.PACKAGES, both, rates, FRENCH_NOVELS)
    return shipped_recipe(given, options, cache, corpora)


def differ_by_reform(one: str, other: str) -> bool:
    """Since 1990 an i or a u may go without its circumflex, except in a few short words: boîte, but not dû or sûr.

    And an é before a mute syllable may be è: évènement.
    """
    one, other = (_BEFORE_MUTE.sub("è", word.translate(str.maketrans("îû", "iu"))) for word in (one, other))
    return one == other and one not in KEEP_CIRCUMFLEX


def reformed(both: HunspellDictionary, classical: HunspellDictionary, words: list[str]) -> dict[str, str]:
    """The spellings of 1990 that differ from a traditional one only in accents, or in a doubled letter."""
    graph = AutomatonBuilder(InflectedForm.merged)
    every, old = (graph.of(Paradigms(one, graph, str.lower).branches()) for one in (both, classical))
    variants = {}
    for word in words:
        if graph.value(every, word) and not graph.value(old, word):
            spellings = (word, word.replace("èl", "ell").replace("èt", "ett"))
            twins = [twin for one in spellings for twin, _ in graph.accent_variants(old, without_accents(one))]
            if same_ending := [twin for twin in twins if twin[-2:].endswith("é") == word.endswith("é")]:
                variants[word] = min(same_ending, key=lambda twin: sum(map(str.__ne__, twin, word)))
    return variants
