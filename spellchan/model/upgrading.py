"""Bring the settings of a model that an earlier release trained up to date, in memory."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spellchan.model.folder import SETTINGS, locate, shipped_languages

_ADDITIONS = Path(__file__).with_name("additions.json")
_ANY_LANGUAGE = "*"
_FOR_SCANS = ("number_endings", "old_endings", "old_letters", "telling_old_ends", "after_hanging_hyphen")


def upgraded(settings: dict[str, Any]) -> dict[str, Any]:
    """Add the settings that `additions.json` has for the model's language, or for any, unless it has its own."""
    additions = _additions()
    own: dict[str, Any] = additions.get(settings["language"], {})
    return _defaults(settings, additions) | own | _with_scan_settings(settings)


def with_defaults(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Add only the settings that are for any language. Training stores them, so that a model's owner can edit them."""
    missing = {key: value for key, value in _defaults(settings, _additions()).items() if key not in settings}
    return {**settings, **missing}


def _additions() -> dict[str, dict[str, Any]]:
    additions: dict[str, dict[str, Any]] = json.loads(_ADDITIONS.read_bytes())
    return additions


def _defaults(settings: Mapping[str, Any], additions: dict[str, dict[str, Any]]) -> dict[str, Any]:
    return additions[_ANY_LANGUAGE] if _has_alphabet(settings) else {}


def _has_alphabet(settings: Mapping[str, Any]) -> bool:
    return bool(settings.get("script", "alphabet") == "alphabet")


def _with_scan_settings(settings: dict[str, Any]) -> dict[str, Any]:
    """Replace the settings for scans by the shipped model's if they lack `stretches`, and so are for an older search.

    Training had only copied them from the shipped model. The model's own words, n-grams and rules stay.
    """
    scans = settings["channels"].get("ocr")
    if not scans or "stretches" in scans or not _has_alphabet(settings):
        return settings
    shipped = _shipped(settings["language"])
    added = {key: shipped[key] for key in _FOR_SCANS if key in shipped and shipped["language"] == settings["language"]}
    return added | settings | {"channels": settings["channels"] | {"ocr": shipped["channels"]["ocr"]}}


def second_pass_settings(settings: dict[str, Any]) -> dict[str, Any]:
    """A model from before there was a second pass takes those of its shipped language, as training would now."""
    deep: dict[str, Any] = settings.get("deep") or _shipped(settings["language"])["deep"]
    return deep


def _shipped(language: str) -> dict[str, Any]:
    folder = locate(language if language in shipped_languages() else "en")
    settings: dict[str, Any] = json.loads((folder / SETTINGS).read_bytes())
    return settings
