"""A Hunspell dictionary of German, from lists of the forms of nouns, verbs and adjectives.

The flag W marks a word, and O what is only ever a part. B, M and E let it begin, continue and end a compound.
A adds an adjective's endings, which a stem with N must have.
"""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from scripts.model_sources import german as sources
from scripts.recipes.from_dictionary import rows

AFFIXES = """SET UTF-8
COMPOUNDBEGIN B
COMPOUNDMIDDLE M
COMPOUNDEND E
ONLYINCOMPOUND O
SFX A Y 5
SFX A 0 e/E [^e]
SFX A 0 em/E [^e]
SFX A 0 en/E [^e]
SFX A 0 er/E [^e]
SFX A 0 es/E [^e]
NEEDAFFIX N
"""
WORD = re.compile("[A-ZÄÖÜ]?[a-zäöüßé]+")
_LETTERS = "abcdefghijklmnopqrstuvwxyzäöü"
_ADJECTIVE = re.compile("(?:ig|isch|lich|bar|sam|haft|los|iv|al|ell|ent|ant|end|är|ös|t)$")
_TWO_GENITIVES = re.compile("(?<!e)[lmnr]$|[bdfghkpt]$")  # Bereichs and Bereiches; the lists often have only one
_ALWAYS_S = re.compile("(?:ung|heit|keit|schaft|ion|tät|ling|tum)$")


def write_dictionary(cache: Path, web: Mapping[str, float]) -> Path:
    entries: dict[tuple[str, bool, bool], set[str]] = {}
    newer = (*_listed_words(), *_web_words(web), *_wiktionary_words(cache))
    for text, flags in (*_nouns(cache), *_verbs(cache), *_adjectives(cache), *newer):
        if WORD.fullmatch(text):
            entries.setdefault((text, "O" in flags, "N" in flags), set()).update(flags)
    lines = [f"{text}/{''.join(sorted(flags))}\n" for (text, *_), flags in sorted(entries.items())]
    path = cache / "dictionaries" / "de.dic"
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"{len(lines)}\n{''.join(lines)}", "utf-8")
    path.with_suffix(".aff").write_text(AFFIXES, "utf-8")
    return path


def _nouns(cache: Path) -> Iterator[tuple[str, str]]:
    morphy = ((lemma, set(_forms(table)), False) for lemma, table in sources.paradigms(sources.NOUNS, cache).items())
    for lemma, forms, is_name in (*morphy, *sources.wiktionary_nouns(cache)):
        yield from ((form, "W" if is_name else "WE") for form in forms if len(form) > 1)
        if not is_name and _TWO_GENITIVES.search(lemma) and forms & (genitives := {lemma + "s", lemma + "es"}):
            yield from ((form, "OE") for form in genitives)
        if is_name:
            yield from [(lemma, "OB"), (lemma + "s", "W")] if len(lemma) > 3 and lemma[-1] not in "sxzß" else ()
        elif _ALWAYS_S.search(lemma):
            yield lemma + "s", "OBM"
        else:
            plurals = {form for form in forms if form.endswith(("en", "er", "es", "e", "s"))}
            yield from ((modifier, "OBM") for modifier in {lemma, lemma.removesuffix("e"), lemma + "s", *plurals})


def _verbs(cache: Path) -> Iterator[tuple[str, str]]:
    for lemma, table in sources.paradigms(sources.VERBS, cache).items():
        # Only the forms that prose mostly has end compounds. Each further one lets more typos pass for words.
        tenses = (table.get(tense, {}).get(number, {}) for tense in ("PRÄ", "PRT") for number in "SP")
        usual = {lemma, *(form for persons in tenses for form in _forms({"3": persons.get("3")}))}
        yield from ((form, "WE" if form in usual and len(form) > 3 else "W") for form in _forms(table))
        yield re.sub("e?n$", "", lemma), "W"
        yield from [(re.sub("e?n$", "", lemma), "OBM"), (lemma.removesuffix("n"), "OB")]
        yield from [(lemma.capitalize() + ending, "WE") for ending in ("", "s")]
        yield from ((participle, "WEA") for participle in (table.get("PA1", ""), *table.get("PA2", ())))
        particle = next((part[1] for part in table.get("PRÄ", {}).get("P", {}).values() if isinstance(part, list)), "")
        if particle and lemma.startswith(particle):
            yield from [(particle, "OB"), (f"{particle}zu{lemma[len(particle) :]}", "W")]
            yield f"{particle}zu{lemma[len(particle) :]}d", "WA"
        else:
            yield from [(f"zu{lemma}", "OE"), (f"zu{lemma}d", "OEA")]


def _adjectives(cache: Path) -> Iterator[tuple[str, str]]:
    for lemma, table in sources.paradigms(sources.ADJECTIVES, cache).items():
        forms = set(_forms(table))
        yield from ((form, "WE") for form in (lemma, *forms))
        yield lemma, "OB"
        if stem := min((form[:-1] for form in forms if form.endswith("e")), key=len, default=""):
            superlative = lemma.removesuffix("e") + ("est" if re.search("(?<!en)d$|[sßtxz]$", lemma) else "st")
            yield from [(stem + "er", "WA"), (superlative, "NA")]


def _web_words(web: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """The lists lack newer words. Adjectives and verbs in -ieren are added if the web has most of their forms."""
    for word in web:
        if "ss" in word:  # the list writes ß as ss
            continue
        if word.endswith("e") and len(word) > 7 and _ADJECTIVE.search(stem := word[:-1]):
            if sum(stem + ending in web for ending in ("", "em", "en", "er", "es")) >= 4 and _is_no_typo(word, web):
                yield stem, "WEA"
        elif word.endswith("ieren") and len(word) > 8 and (stem := word[:-2]) + "t" in web:  # noqa: SIM102
            if (stem + "te" in web or stem + "ung" in web) and _is_no_typo(word, web):
                yield from [(word, "WE"), (stem + "t", "WEA"), (word + "d", "WA"), (stem + "e", "W")]
                yield from [(stem + "bar", "WA"), (stem, "OBM")]


def _wiktionary_words(cache: Path) -> Iterator[tuple[str, str]]:
    """It has newer words and loans, such as gezippt. A short form is too often a typo of another word."""
    forms = {form for form in sources.wiktionary_forms(cache) if len(form) > 6}
    for form in forms:
        yield form, "W"
        if form.islower() and form.endswith("en") and form + "d" in forms and (third := form[:-2] + "t") in forms:
            yield from [(form, "WE"), (third, "WE")]  # a verb takes any particle


def _is_no_typo(word: str, web: Mapping[str, float]) -> bool:
    """A common misspelling has all its forms too, but is one edit from a far commoner word."""
    cuts = [(word[:at], word[at:]) for at in range(len(word))]
    near = [head + letter + tail[cut:] for head, tail in cuts for cut in (0, 1) for letter in ("", *_LETTERS)]
    near += [word.replace("ae", "ä").replace("oe", "ö").replace("ue", "ü")]
    return all(web.get(other, 0) < 8 * web[word] for other in near if not other.startswith(word[:-1]))


def _listed_words() -> Iterator[tuple[str, str]]:
    for flags, *words in rows("de-words.txt"):
        yield from ((word, flags) for word in words)


def _forms(table: Any) -> Iterator[str]:
    """A verb and its particle are written as one at the end of a clause."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _forms(value)
        elif isinstance(value, list):
            yield from value if key == "PA2" else ("".join(reversed(value)), value[0])
        elif isinstance(value, str) and key != "G":
            yield value
