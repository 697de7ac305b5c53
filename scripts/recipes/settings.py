"""The settings that a shipped model is rebuilt with.

Their one source is the model's own `models/LANGUAGE/settings.json`. Maintainers edit that file, the fitting scripts
write their weights into it, and a rebuild carries it over. Only the keys in `COMPUTED` are replaced.
"""

import json
from functools import reduce
from operator import getitem
from typing import Any

from spellchan.model.folder import SETTINGS, locate

# What each recipe computes from its data, as paths into the settings. Editing these by hand lasts until the next build.
COMPUTED = {
    "de": ("endings", "foreign_words"),
    "en": ("informal", "channels.keyboard.slips", "deep.keyboard.wider.lattice.further_variants"),
    "fr": ("endings", "foreign_words"),
    "ru": ("other_layout_words", "channels.keyboard.slips"),
    "zh": (),
}


def source_settings(language: str) -> dict[str, Any]:
    """The shipped settings without the computed keys, so that the last build's data cannot affect the next."""
    settings: dict[str, Any] = json.loads((locate(language) / SETTINGS).read_bytes())
    for path in COMPUTED[language]:
        *section, key = path.split(".")
        del reduce(getitem, section, settings)[key]
    return settings
