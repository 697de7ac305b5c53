"""Bring the settings of a model that an earlier release trained up to date, in memory."""

import json
from pathlib import Path
from typing import Any

from spellchan.model.folder import SETTINGS, locate, shipped_languages

_ADDITIONS = Path(__file__).with_name("additions.json")
_FOR_SCANS = ("number_endings", "old_endings", "old_letters", "telling_old_ends", "after_hanging_hyphen")


def upgraded(settings: dict[str, Any]) -> dict[str, Any]:
    """Any model of a shipped language gets those of the language's settings in `additions.json` that it lacks."""
    additions: dict[str, Any] = json.loads(_ADDITIONS.read_bytes()).get(settings["language"], {})
    return additions | _with_scan_settings(settings)


def _with_scan_settings(settings: dict[str, Any]) -> dict[str, Any]:
    """Training copied the settings for scans from the shipped model, and those with no `stretches` are for a search
    that is gone. So they are copied anew; the model's own words, n-grams and rules stay.
    """
    scans = settings["channels"].get("ocr")
    if not scans or "stretches" in scans or settings.get("script", "alphabet") != "alphabet":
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
