"""The German model: a dictionary put together from lists of forms, with prose and the web's counts."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from scripts.model_sources import german as sources
from scripts.model_sources.corpora import GERMAN_NOVELS
from scripts.model_sources.wordfreq import word_frequencies
from scripts.recipes.english_ocr import DATA
from scripts.recipes.from_dictionary import Sources, listed_rules, respelled, rows, shipped_recipe
from scripts.recipes.german_words import write_dictionary
from spellchan.training.channel.glyph_rules import rules_from_similarity
from spellchan.training.channel.seed_rules import cheapest
from spellchan.training.from_scratch.new_language import LanguageOptions
from spellchan.training.lexicon.hunspell import HunspellDictionary
from spellchan.training.recipe import Recipe

COMMON = 3e-6  # the rarer words' variants are recognised by the `respellings` setting, but never suggested
BLACKLETTER_COST = 0.4  # added to the cost, against roman type
MAX_COST = 3.8
APART = ("er", "irgend")


def german(cache: Path, corpora: Path) -> Recipe:
    web = word_frequencies(cache, "de")
    dictionary = HunspellDictionary(write_dictionary(cache, web))
    # The web's list writes ß as ss.
    forms = {word.stem.lower() for word in dictionary.stems if "W" in word.flags}
    sharp = {form: web[plain] for form in sorted(forms) if "ß" in form and (plain := form.casefold()) in web}
    rates = web | sharp
    for form in sharp:
        if (plain := form.casefold()) not in forms:
            rates.pop(plain, None)
        elif form in set(other_spellings(plain)) and form not in {word for row in rows("de-sharp.txt") for word in row}:
            del rates[form]
    variants = respelled((word for word, rate in rates.items() if rate > COMMON and word in forms), other_spellings)
    shapes = [
        (rule, cost + BLACKLETTER_COST)
        for rule, cost in rules_from_similarity(DATA / "glyph-similarity-blackletter.tsv")
    ]
    options = LanguageOptions(
        max_words=62_000,
        max_attested=230_000,
        max_ngrams=850_000,
        variants={variant: word for variant, word in variants.items() if variant not in rates},
        are_variants=lambda one, other: one.replace("ph", "f") == other.replace("ph", "f"),
        confusions=rows("de-confusions.txt"),
        notorious=rows("de-notorious.txt"),
        paradigms=rows("de-paradigms.txt"),
        typing_rules=listed_rules("de-typing.txt"),
        scan_rules=cheapest([*(one for one in shapes if one[1] < MAX_COST), *listed_rules("de-scans.txt").items()]),
    )
    given = Sources("de", sources.PROSE, sources.WEB_PAIRS, sources.PACKAGES, dictionary, rates, GERMAN_NOVELS)
    recipe = shipped_recipe(given, options, cache, corpora)
    # The pronoun before a verb is not its prefix: er hofft. And irgend was once written apart.
    apart = [f"{head} {word[len(head) :]}" for word in recipe.parts.words for head in APART if word.startswith(head)]
    return replace(recipe, parts=replace(recipe.parts, compounds=[*recipe.parts.compounds, *apart]))


def other_spellings(word: str) -> Iterator[str]:
    """The Swiss spelling, and that from before 1996."""
    yield word.replace("ß", "ss")
    yield re.sub("ss(?=$|[^aeiouäöü])|(?<=^mi)ss", "ß", word)
