"""Keep released pickles loading. A pickle names each class and function by its module, and some have since moved."""

import sys
from collections.abc import Mapping
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

# For each former module, where its names are now. The new place is imported only when a pickle asks for the name.
_MOVED = {
    "spellchan.polyglot": {"Polyglot": "spellchan.corrector:_auto"},
    "spellchan.documents.checking": {"check_text": "spellchan.documents:check_text"},
    "spellchan.documents.together": {"check_files": "spellchan.documents:check_files"},
    "spellchan.search.comparing": {"Alignment": "spellchan.search:Alignment", "align": "spellchan.search:align"},
    "spellchan.search.grams": {
        "GramIndex": "spellchan.search.kgrams:KGramIndex",
        "LetterSets": "spellchan.search.kgrams:LetterSignatures",
    },
}


def register_former_modules() -> None:
    for name in ("options", "results"):  # these two moved whole
        sys.modules[f"spellchan.{name}"] = import_module(f"spellchan.correction.{name}")
    for name, places in _MOVED.items():
        sys.modules[name] = module = ModuleType(name)
        vars(module)["__getattr__"] = partial(_resolve, places)


def _resolve(places: Mapping[str, str], name: str) -> Any:
    if name not in places:
        raise AttributeError(name)
    module, _, attribute = places[name].partition(":")
    return getattr(import_module(module), attribute)
