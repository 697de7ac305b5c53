"""Where the judge's weights start from before a fit, and where they are saved after it."""

import json
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from spellchan.model.folder import SETTINGS, write_manifest
from spellchan.rescoring.candidates import GROUPS
from spellchan.training.assembly import write_settings
from spellchan.training.from_scratch.new_language import STARTING_SETTINGS

Weights = dict[str, dict[str, float]]  # by group of edits, then by feature

ANY = "any"  # in place of a language: the settings that a newly trained one starts with
PRIORS = Path(__file__).with_name("priors.json")

# In languages other than English, fitting leaves these weights as they are. Their sets are single sentences without
# OCR confidences, so they say nothing about the first two. Children's dropped endings would make the third cheap,
# which harms edited text. The sets' corrections ignore the fourth.
PINNED = ("repeats", "engine_doubt", "inflection", "noun_capital")
# The sets of the other languages have hardly any heading, or any name at the start of a sentence.
PINNED_WITH_FEW_EXAMPLES = (*PINNED, "starts_capital")


def prior_weights(language: str, channel: str, judge: Mapping[str, Any]) -> tuple[Weights, Sequence[str]]:
    """The prior mean of each weight to fit, and the features whose weights stay as they are in `judge`.

    A language with no entry in priors.json takes the fitted weights of `ANY` as its prior.
    """
    priors = json.loads(PRIORS.read_bytes()).get(language, {}).get(channel)
    pinned: Sequence[str] = PINNED if priors and language != ANY else PINNED_WITH_FEW_EXAMPLES
    pinned = () if language == "en" else pinned
    priors = priors or starting_judge(channel)
    kept = {group: {name: judge[group][name] for name in pinned if name in judge[group]} for group in GROUPS}
    return {group: priors[group] | kept[group] for group in GROUPS}, pinned


def starting_judge(channel: str) -> dict[str, Any]:
    """The judge's settings of a newly trained language."""
    judge: dict[str, Any] = json.loads(STARTING_SETTINGS.read_bytes())["channels"][channel]["judge"]
    return judge


def save_weights(folder: Path | None, section: Sequence[str], fitted: Mapping[str, Any]) -> None:
    """Update one section of the settings of the model in `folder`, or with None, of the starting settings."""
    path = folder / SETTINGS if folder else STARTING_SETTINGS
    settings = json.loads(path.read_bytes())
    reduce(getitem, section, settings).update(fitted)
    write_settings(settings, path)
    if folder:
        write_manifest(folder)
    print(json.dumps(fitted))
