"""The schema of a model's settings, which docs/model-format.md describes, and validation against it.

A schema is a predicate on one value, a list with the schema of all its items, a tuple with that of each item, or a dict
with that of each key. The entry `OTHERS` covers the keys that a dict does not name; without it, they pass unchecked.
A missing key passes unless it is in `_REQUIRED`.
"""

import re
from collections.abc import Callable
from typing import Any

from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lexicon.words import MAX_LENGTH

Schema = Callable[[Any], bool] | list[Any] | tuple[Any, ...] | dict[Any, Any]

OTHERS = object()
_LARGEST_NUMBER = 10_000


def _text(value: Any) -> bool:
    return isinstance(value, str)


def _letter(value: Any) -> bool:
    return _text(value) and len(value) == 1


def _number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) <= _LARGEST_NUMBER


def _positive(value: Any) -> bool:
    return _number(value) and value > 0


def _count(value: Any) -> bool:
    return isinstance(value, int) and 0 <= value <= _LARGEST_NUMBER


def _pattern(value: Any) -> bool:
    try:
        return _text(value) and bool(re.compile(value))
    except (re.error, OverflowError, RecursionError):
        return False


def _respelling(value: Any) -> bool:
    """A pattern and its replacement, in which a backslash would be read as an escape."""
    return _is_pair(value) and _pattern(value[0]) and "\\" not in value[1]


def _translation(value: Any) -> bool:
    return _is_pair(value) and len(value[0]) == len(value[1])


def _conversions(value: Any) -> bool:
    return isinstance(value, dict) and all(key and _text(to) and len(to) <= MAX_LENGTH for key, to in value.items())


def _is_pair(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(_text, value))


def _one_of(*choices: str) -> Callable[[Any], bool]:
    return lambda value: _text(value) and value in choices


_NUMBERS = {OTHERS: _number}
_COUNTS = dict.fromkeys(("most", "breadth", "side_breadth", "most_respaced", "beam_size"), _count)
_GROUPS = dict.fromkeys(("non_word", "real_word", "ending", "rule"), _NUMBERS)
_SENTENCE_LIMITS = {"reach": _count, "least_odds": _NUMBERS, "sure_odds": _number, "beside": _count}
_SECTIONS = {
    "judge": _GROUPS | {"sentence": _GROUPS | _SENTENCE_LIMITS, OTHERS: _number},
    "suggest": {"sharpness": _positive, "known_lead": _positive},
    "lattice": _NUMBERS | _COUNTS | {"further_endings": [_text], "further_variants": _text},
    OTHERS: _NUMBERS | _COUNTS,
}
_CHANNEL = _SECTIONS | {"min_confidence": _number, "usual_error_rate": _positive, "vocabulary_lead": _number}
_SECOND_PASS = {
    **dict.fromkeys(("least", "sure", "min_confidence"), _number),
    **dict.fromkeys(("window", "longer_window"), _count),
    **{key: [_text] for key in ("compares", "exempt")},
    "wider": _SECTIONS,
    "weights": {OTHERS: _NUMBERS},
}
_TEXTS = """language letters keyboard accents vowels word_joint signs surnames name_syllables after_elision
    telling_old_ends other_layout_words after_suspended_hyphen"""
_WORD_LISTS = """abbreviations after_hanging_hyphen always_capital articles clitics determiners elisions endings fillers
    folders foreign_words inflectional_endings labels letter_families number_endings number_labels particles prefixes
    standard_forms suffixes titles units verb_cues"""
_SETTINGS = {
    **dict.fromkeys(_TEXTS.split(), _text),
    **{key: [_text] for key in _WORD_LISTS.split()},
    **dict.fromkeys(("unseen_mass", "unseen_ceiling", "rarest_doubled"), _number),
    **dict.fromkeys(("twin_letters", "other_layout"), _translation),
    **{key: {OTHERS: _letter} for key in ("folds", "small_letters")},
    **{key: [_respelling] for key in ("respellings", "printed_respellings")},
    **{key: [_is_pair] for key in ("old_endings", "old_letters")},
    "script": _one_of("alphabet", "han"),
    "sound_key": _one_of(*SOUND_KEYS),
    "affixes": [(_text, _text, _pattern)],
    "loan_affixes": [(_text, _text)],
    "systematic_names": _pattern,
    "informal": {OTHERS: _text},
    **{key: [[_text]] for key in ("confused_endings", "notorious_endings")},
    "informal_rivals": {OTHERS: [_text]},
    "old_spelling": {"sign": _pattern, "words": _pattern},
    "regional": {"sign": _pattern, "letters": _is_pair},
    "conversions": _conversions,
    "inclusive": dict.fromkeys(("endings", "tail", "words"), _pattern),
    "hyphenated": [_pattern],
    "verb_probes": _is_pair,
    "acronym_articles": (_pattern, _pattern),
    "tied_adjectives": _pattern,
    "scan_rules": [(_text, _text, _positive)],
    "scan_conventions": {
        **dict.fromkeys(("possessive", "plural", "old_final_letter"), _text),
        **{
            key: [_text]
            for key in ("ordinals", "long_units", "capital_words", "misread_capitals", "misread_contractions")
        },
        "bar_may_be_word": lambda value: isinstance(value, bool),
    },
    "channels": {OTHERS: _CHANNEL},
    "deep": {"model": _text, "fitted_to": _text, "test": [_text], "keyboard": _SECOND_PASS, "ocr": _SECOND_PASS},
}
# Settings that are first read while a text is checked. Any other missing one fails when a corrector is assembled.
_REQUIRED = {
    "": ("language", "letters", "keyboard", "sound_key", "unseen_mass", "unseen_ceiling", "channels"),
    "old_spelling": ("sign", "words"),
    "regional": ("sign", "letters"),
    "inclusive": ("endings", "tail"),
    "channels": ("keyboard",),
    **dict.fromkeys(("channels.keyboard", "channels.ocr"), ("min_confidence", "suggest")),
    **dict.fromkeys(("channels.keyboard.suggest", "channels.ocr.suggest"), ("known_lead",)),
    "deep": ("model",),
    **dict.fromkeys(("deep.keyboard", "deep.ocr"), ("least", "sure", "window", "compares", "wider", "weights")),
}


def validate_settings(settings: Any) -> None:
    """Raises ValueError with the name of the first setting that is wrong."""
    _validate(settings, _SETTINGS, "")


def _validate(value: Any, schema: Schema, name: str) -> None:
    if isinstance(schema, dict) and isinstance(value, dict):
        for key in _REQUIRED.get(name, ()):
            if key not in value:
                raise ValueError(f"the setting {f'{name}.{key}'.lstrip('.')} is missing")
        for key, item in value.items():
            if item_schema := schema.get(key, schema.get(OTHERS)):
                _validate(item, item_schema, f"{name}.{key}".lstrip("."))
    elif isinstance(schema, list) and isinstance(value, list):
        for item in value:
            _validate(item, schema[0], name)
    elif isinstance(schema, tuple) and isinstance(value, list) and len(value) == len(schema):
        for item, item_schema in zip(value, schema, strict=True):
            _validate(item, item_schema, name)
    elif not (callable(schema) and schema(value)):
        raise ValueError(f"the setting {name!a} has a value of the wrong kind" if name else "it holds no settings")
