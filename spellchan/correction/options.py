"""A corrector's options: validated, and in a form that can be compared, hashed and pickled."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

from spellchan.channel.keyboards import layouts, neighbouring_keys
from spellchan.channel.learned import LearnedChannel
from spellchan.errors import OptionError
from spellchan.model.model import Model

CHANNELS = ("keyboard", "ocr")


@dataclass(frozen=True)
class Options:
    """Their `repr` is hashed into the fingerprints that `clean` stores, so changing it makes finished files stale."""

    channel: str | LearnedChannel = "keyboard"
    words: tuple[str, ...] = ()
    min_confidence: float | None = None
    keyboard: str | None = None
    informal: bool = False
    deep: bool | str = field(default=False, repr=False)  # a fingerprint hashes that model itself, not its path

    def updated(self, **changes: Any) -> "Options":
        if "channel" in changes:
            changes["channel"] = _channel(changes["channel"])
        if "words" in changes:
            changes["words"] = _lines(changes["words"])
        if "deep" in changes:
            changes["deep"] = _deep(changes["deep"])
        confidence = changes.get("min_confidence")
        if confidence is not None and not (isinstance(confidence, Real) and 0 <= float(confidence) <= 1):
            raise OptionError(f"min_confidence is a probability: give a number from 0 to 1, not {confidence!r}")
        return replace(self, **changes)

    def with_words(self, words: Iterable[str]) -> "Options":
        return replace(self, words=self.words + _lines(words))

    def check_for(self, languages: Sequence[str]) -> None:
        """Refuse what could apply to none of several languages, without opening their models."""
        if self.keyboard:
            neighbouring_keys(self.keyboard)
        if isinstance(self.channel, LearnedChannel) and self.channel.language not in languages:
            raise OptionError(
                f"the channel was learned for {self.channel.language}, not {', '.join(languages)}; give that model too"
            )
        if isinstance(self.deep, str):
            from spellchan.rescoring.scorers.opening import open_scorer

            open_scorer(self.deep)

    def applicable_to(self, model: Model) -> "Options":
        """These options for one of several languages, without those that are meant for another.

        A learned channel is for its own language. A keyboard layout is for the languages that are typed in its
        alphabet: dvorak is for English and German, but not for Russian or Chinese.
        """
        channel, keyboard = self.channel, self.keyboard
        if isinstance(channel, LearnedChannel) and channel.language != model.settings["language"]:
            channel = "ocr"
        if keyboard and _letters(keyboard).isdisjoint(_letters(model.settings["keyboard"])):
            keyboard = None
        return replace(self, channel=channel, keyboard=keyboard)


def split_words(lines: Iterable[str]) -> tuple[list[str], dict[str, str]]:
    """Divide the lines of a word list into words to protect and corrections to force."""
    words, forced = [], {}
    for line in lines:
        wrong, tab, right = line.partition("\t")
        wrong, right = wrong.strip(), right.strip()
        if tab:
            forced[wrong] = right
        words.append(right if tab else wrong)
    return words, forced


def _letters(layout: str) -> set[str]:
    """Empty for an input method, such as pinyin."""
    return set(filter(str.isalpha, "".join(layouts().get(layout, ()))))


def _channel(channel: str | os.PathLike[str] | LearnedChannel) -> str | LearnedChannel:
    if isinstance(channel, LearnedChannel) or (isinstance(channel, str) and channel in CHANNELS):
        return channel
    if not isinstance(channel, str | os.PathLike) or not os.path.isfile(channel):
        raise OptionError(f"unknown channel {str(channel)!r}: give {' or '.join(CHANNELS)}, or a saved channel's file")
    return LearnedChannel.read(channel)


def _deep(deep: bool | str | os.PathLike[str] | None) -> bool | str:
    if deep is None or isinstance(deep, bool):
        return bool(deep)
    if not isinstance(deep, str | os.PathLike):
        raise OptionError(f"deep takes True, or a model's name or path, not {deep!r}")
    from spellchan.rescoring.scorers.opening import model_name

    return model_name(deep)


def _lines(words: Iterable[str]) -> tuple[str, ...]:
    if isinstance(words, str | bytes | os.PathLike):
        raise OptionError("words takes a list of words, not one string or a path: write words=[...]")
    lines = []
    for number, word in enumerate(words, 1):
        if not isinstance(word, str):
            raise OptionError(f"word {number} is {word!r}: words must be strings")
        line = word.removeprefix("\ufeff").strip()
        if line.count("\t") > 1:
            raise OptionError(f"line {number} of the words has more than one tab: write a word, or wrong<TAB>right")
        if line:
            lines.append(line)
    return tuple(lines)
