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
_OF_ENDINGS = """behind bias fit_new fit_old prior_new prior_old channel shortness capital_old acronym_like in_compound
    echo_old rare_old starts_capital"""
# Seeded typos recur, occur in code and lie near the text's own words far more often than real ones do.
_PINNED_WITH_SEEDING = ("short_repeats", "in_code", "from_text", "glued")
# German and French have enough text to be fitted on for more features than a newly trained language starts with.
_FURTHER = """english_word lone_letter noun_like name_beside capital_new rare_form rare_new notorious pair_repeats
    jargon echo_new short_text damage matched_new set_phrase noisy attested_name in_title lone_capital own_term
    short_first same_letters quoted confused_first confused_channel confused_short"""
# The sets have few loan verbs, and a word that parses as one is seldom a typo.
_OF_TERMS = {"english_beside": 0, "english_phrase": 0, "headword": 0, "lone_word": 0, "loan": -3.0}
_HYPHEN_LOST = 2.0  # they have few of those too; the fit must not take them for identifiers such as monfichier


def prior_weights(language: str, channel: str, judge: Mapping[str, Any]) -> tuple[Weights, Sequence[str]]:
    """The prior mean of each weight to fit, and the features whose weights stay as they are in `judge`.

    A language with no entry in priors.json takes the fitted weights of `ANY` as its prior.
    """
    priors = json.loads(PRIORS.read_bytes()).get(language, {}).get(channel)
    pinned: Sequence[str] = PINNED if priors and language != ANY else PINNED_WITH_FEW_EXAMPLES
    pinned = () if language == "en" else pinned
    pinned = (*pinned, "noise") if language == "zh" else pinned  # by Bayes' rule it is ln 10; one scan cannot show more
    is_seeded = language in ("de", "fr") and channel == "keyboard"
    pinned = (*pinned, *_PINNED_WITH_SEEDING) if is_seeded else pinned
    priors = priors or starting_judge(channel)
    kept = {group: {name: judge[group][name] for name in pinned if name in judge[group]} for group in GROUPS}
    means = {group: priors[group] | kept[group] for group in GROUPS}
    if channel == "keyboard" and "ending" in judge:
        # Another ending is a real-word error, until the data says otherwise.
        means["ending"] = {name: mean for name, mean in means["real_word"].items() if name in _OF_ENDINGS.split()}
    if is_seeded:
        means = {group: dict.fromkeys(_FURTHER.split(), 0.0) | own for group, own in means.items()}
        means["non_word"] |= _OF_TERMS | ({"hyphen_lost": _HYPHEN_LOST} if language == "fr" else {})
    return means, pinned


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
